import itertools
from fractions import Fraction

import numpy as np
import pytest

import rank1hull as rh
from paper_checks.solvers import by_clarabel

GRID = [Fraction(k, 2) for k in range(-1, 4)]


@pytest.mark.parametrize("seed", range(3))
def test_the_lifting_keeps_feasibility_and_values(seed):
    rng = np.random.default_rng(seed)
    (Q, Q1), (a, a1) = rng.integers(-4, 5, (2, 2, 2)), rng.integers(-4, 5, (2, 2))
    S, C = rh.lift_qcqp(Q, a, [(Q1, a1, "1/2")])
    for x in map(np.array, itertools.product(GRID, repeat=2)):
        W = np.outer([1, *x], [1, *x])
        assert (W in S) == (0 <= min(x) <= max(x) <= 1 and x @ Q1 @ x + a1 @ x <= Fraction(1, 2))
        assert (C * W).sum() == x @ Q @ x + a @ x


def test_other_rank_one_matrices_are_left_out():
    S, _ = rh.lift_qcqp(np.eye(2), [0, 0])
    assert np.outer([1, 1, 0], [1, 0, 1]) not in S and np.zeros((3, 3)) not in S


def test_one_variable_is_solved_exactly():
    best = rh.maximize(*rh.lift_qcqp([[0]], [1], [([[2]], [0], 1)]))
    assert best.is_exact and best.value == rh.Surd(0, "1/2", 2)


def test_a_product_on_a_disc():
    pytest.importorskip("pyscipopt")
    S, C = rh.lift_qcqp([[0, 1], [0, 0]], [0, 0], [(np.eye(2), [0, 0], 1)])
    best = rh.maximize(S, C)
    assert best.value == pytest.approx(0.5, abs=1e-5)
    assert best.point[0, 1:] == pytest.approx([0.5**0.5] * 2, abs=1e-2)
    assert 0.5 - 1e-6 <= by_clarabel(rh.relaxation(S), C) < 0.9


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (([[1, 2]], [1, 2]), "Q has shape"),
        (([[1]], [1, 2]), "a has shape"),
        (([[1]], [1], 3), "constraints is 3"),
        (([[1]], [1], [([[1]], [1])]), "triple"),
        (([[1]], [1], [(np.eye(2), [1, 1], 0)]), r"constraints\[0\]\[0\]"),
        (([[1]], [1], [([[1]], [1], "many")]), r"constraints\[0\]\[2\]"),
    ],
)
def test_bad_calls(arguments, words):
    with pytest.raises(rh.InvalidInputError, match=words):
        rh.lift_qcqp(*arguments)
