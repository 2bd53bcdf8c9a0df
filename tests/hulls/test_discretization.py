from fractions import Fraction

import cvxpy as cp
import numpy as np
import pytest

import rank1hull as rh
from paper_checks.solvers import by_highs, in_paper_milp, paper_milp

BOUNDS = [([0, 0], [3, 3]), ([1, 2], [4, 5]), ([2, 0, 1], [2, 0, 4])]


def nearby_points(lower, upper, steps, count):
    """Rank-one points on the grid of ratios and off it, some with weight moved within a row."""
    rng = np.random.default_rng(0)
    for k in range(count):
        r = np.array(
            [
                l + Fraction(int(rng.integers(5)), 4) * (u - l)
                for l, u in zip(lower, upper, strict=True)
            ]
        )
        cells = steps if k % 2 else 5 * steps
        t = Fraction(int(rng.integers(cells + 1)), cells)
        W = np.outer(r, [t, 1 - t])
        if k % 3:
            W[0] += np.array([1, -1]) * Fraction(int(rng.integers(-6, 7)), 8 * steps)
        yield W


@pytest.mark.parametrize("kind", ["outer", "inner"])
@pytest.mark.parametrize(("bounds", "levels"), list(zip(BOUNDS, (1, 2, 3), strict=True)))
def test_membership_equals_feasibility_of_both_milps(bounds, levels, kind):
    S, verdicts = rh.row_set(*bounds, 2), set()
    D, flipped = rh.discretize(S, levels, kind), rh.discretize(S.T, levels, kind)
    X, given = cp.Variable(S.shape), cp.Parameter(S.shape)
    models = [paper_milp(X, *bounds, levels, kind), D.constraints(X), flipped.constraints(X.T)]
    problems = [cp.Problem(cp.Minimize(0), [given == X, *model]) for model in models]
    for W in nearby_points(*bounds, 2**levels - (kind == "inner"), 24):
        given.value = W.astype(float)
        found = {problem.solve(cp.HIGHS, warm_start=False) == 0 for problem in problems}
        assert found == {W in D, W.T in flipped, given.value in D}
        assert len(found) == 1
        verdicts |= found
    assert verdicts == {True, False}


def test_the_outer_set_shrinks_to_the_set():
    S, W = rh.row_set([0, 0], [2, 2], 2), np.array([[4, 6], [3, 7]]) * Fraction(1, 10)
    verdicts = [W in rh.discretize(S, levels) for levels in range(1, 6)]
    assert verdicts == [in_paper_milp(W, [0, 0], [2, 2], h, "outer") for h in range(1, 6)]
    assert verdicts[0] and not verdicts[-1]


@pytest.mark.parametrize("by", ["rows", "columns"])
def test_the_two_kinds_enclose_the_optimum(by):
    S, X = rh.row_set([1, 0], [1, 1], 2) & rh.column_set([1, 0], [1, 1], 2), cp.Variable((2, 2))
    outer, inner = (
        -by_highs(-cp.trace(X), rh.discretize(S, 4, kind, by).constraints(X))
        for kind in ("outer", "inner")
    )
    assert 0.8 < outer <= 2 * 2**0.5 - 2 <= inner
    # The trace is 1 / t - 2 + 2t in the share t of the first column, and 11/15 is the best step.
    assert inner == pytest.approx(15 / 11 - 2 + 22 / 15)
    assert rh.minimize(S, np.eye(2)).point in rh.discretize(S, 40, "outer", by)


def test_the_ratios_are_the_shares_of_the_columns():
    X, t = cp.Variable((2, 2)), cp.Variable(2)
    D = rh.discretize(rh.row_set([1, 2], [1, 2], 2), 2, "inner")
    assert by_highs(X[1, 0], [*D.constraints(X, t), t[0] <= 0.6]) == pytest.approx(2 / 3)


def test_a_missing_bound_comes_from_the_total():
    D, X = rh.discretize(rh.row_set([0, 1], [None, 2], 2, total=(0, 5))), cp.Variable((2, 2))
    assert by_highs(X[0, 0], D.constraints(X)) == pytest.approx(4)


ROWS = rh.row_set(0, [1, 1], 2)


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ((ROWS, 0), rh.InvalidInputError, "levels"),
        ((ROWS, 51), rh.TooLargeError, "levels"),
        ((ROWS, 2, "middle"), rh.InvalidInputError, "kind"),
        ((ROWS, 2, "outer", "cells"), rh.InvalidInputError, "by"),
        ((ROWS & ROWS.T,), rh.InvalidInputError, "by='rows'"),
        ((rh.row_set(0, [1, None], 2),), rh.UnboundedError, "upper bound"),
    ],
)
def test_bad_calls(arguments, error, words):
    with pytest.raises(error, match=words):
        rh.discretize(*arguments)
