import itertools
import random

import pytest
import sympy

import rank1hull as rh
from rank1hull.symbolic import elimination, linear_system
from rank1hull.symbolic.assumptions import Assumptions

x, y, s, t = sympy.symbols("x y s t")
a, b = sympy.symbols("a b")
GRID = [{a: p, b: q} for p, q in itertools.combinations_with_replacement([0, 1, 2], 2)]


def random_rows(rng, size):
    """Rows whose coefficients vanish at some points of the grid, inside a box."""
    choices = [0, 0, 0, 1, -1, 2, -1, a, -a, b, -b, b - a, a - b]
    rows = [[*rng.choices(choices, k=size), rng.choice([0, 1, a, b - 1])] for _ in range(5)]
    box = [[sign * (i == k) for i in range(size)] + [2] for k in range(size) for sign in (1, -1)]
    return sympy.Matrix(rows + box)


def test_projections_are_right_at_every_value():
    variables, answered = sympy.Matrix([x, y, s, t]), 0
    for seed in range(60):
        rng = random.Random(seed)
        rows, fixed = random_rows(rng, 4), rng.randrange(2)
        sides = zip(rows[:, :-1] * variables, rows[:, -1], strict=True)
        relations = [(sympy.Eq if i < fixed else sympy.Le)(*p) for i, p in enumerate(sides)]
        try:
            shadow = linear_system(relations, variables, [a >= 0, a <= b]).eliminate([t, s])
        except rh.InvalidInputError as error:
            assert "cannot decide" in str(error)
            continue
        answered += 1
        for values in GRID:
            at = rows.xreplace(values)
            equations = (at[:1, :-1], at[:1, -1]) if fixed else None
            whole = rh.Polyhedron.from_inequalities(at[:, :-1], at[:, -1], equations)
            assert shadow.substitute(values) == whole.project([0, 1], "vertices"), (seed, values)
    assert answered >= 15


def test_proved_signs_hold_at_every_value():
    rng, decided = random.Random(0), 0
    signs = Assumptions.read([a >= 0, a <= b, b < 3], (), ()).signs()
    factors = [1, -1, a, b, b - a, 3 - a, a - 1, b - 2 * a, a + 1, b - 3]
    for _ in range(150):
        p = sum(rng.choice(factors) * rng.choice(factors) for _ in range(rng.randint(1, 2)))
        possible = signs.thorough(signs.ring(p))
        assert {sympy.sign(sympy.S.One * p).subs(values) for values in GRID} <= possible, p
        decided += len(possible) < 3
    assert decided > 50


@pytest.mark.parametrize(
    ("coefficient", "assume"),
    [
        (b - a, [a < b]),
        (b**2 - a**2, [a >= 0, a < b]),
        (a**2 + 1, []),
        (a * b, [a * b > 0]),
        (a * b - 1, [a > 1, b >= 1]),
        (a, [sympy.Eq(a, b), b > 2]),
        (1 / (b - a), [a < b]),
        (-a / b, [a > 0, b < 0]),
        (sympy.Symbol("p", positive=True) + 0.5, []),
    ],
)
def test_positive_coefficients_are_recognised(coefficient, assume):
    system = linear_system([x <= coefficient * t, t <= 0], [x, t], assume)
    (relation,) = system.eliminate(t).inequalities
    assert (relation.lts, relation.gts) == (x, 0)


def test_the_missing_assumption_is_asked_for_and_then_suffices():
    system = linear_system([x <= (a - b) * t, t <= 1, t >= 0], [x, t])
    with pytest.raises(rh.InvalidInputError, match=r"sign of a - b.*assume=\[a - b > 0\] or"):
        system.eliminate(t)
    assert system.eliminate(t, a - b > 0).inequalities == (b + x <= a,)
    assert system.eliminate(t, a - b < 0).inequalities == (x <= 0,)


@pytest.mark.parametrize("relation", [a * t <= x, sympy.Eq(a * t, x)])
def test_a_coefficient_that_may_vanish_is_not_taken_as_positive(relation):
    with pytest.raises(rh.InvalidInputError, match=r"assume=\[a > 0\],"):
        linear_system([relation], [x, t], a >= 0).eliminate(t)


def test_only_rows_that_are_always_redundant_go():
    rows = [x <= a, x <= b, y <= 1, x + y <= a + 1]
    assert linear_system(rows, [x, y]).eliminate([]).inequalities == tuple(rows[:3])
    assert linear_system(rows, [x, y], b <= a).eliminate([]).inequalities == tuple(rows[1:3])
    scaled = [a * x <= a, x <= 1]
    assert linear_system(scaled, [x], a >= 0).eliminate([]).inequalities == (x <= 1,)


def test_eliminating_everything_leaves_the_condition_for_feasibility():
    condition = linear_system([a <= x, x <= b], [x]).eliminate(x)
    assert condition.inequalities == (a <= b,)
    assert condition.substitute({a: 2, b: 1}).is_empty
    assert not condition.substitute({a: 1, b: 1}).is_empty


def test_the_declared_sign_of_a_variable_is_a_row():
    z = sympy.Symbol("z", nonnegative=True)
    assert linear_system([z >= 0, z <= x], [x, z]).eliminate(z).inequalities == (x >= 0,)


def test_a_blow_up_is_stopped(monkeypatch):
    monkeypatch.setattr(elimination, "MAX_ROWS", 10)
    rows = [sign * t <= k * x + k**2 * y + 1 for k in range(4) for sign in (2, -1)]
    with pytest.raises(rh.TooLargeError, match="more than 10"):
        linear_system(rows, [x, y, t]).eliminate(t)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((["x <= 1"], [x]), "sympy relation"),
        (([x == 1], [x]), "sympy.Eq"),
        (([x < 1], [x]), "strict"),
        (([x * y <= 1], [x, y]), "linear"),
        (([1 / x <= 1], [x]), "linear"),
        (([sympy.sqrt(2) * x <= 1], [x]), "rational numbers"),
        (([x / a <= 1], [x]), "sign of a, a denominator"),
        (([x / (1 / a + 1) <= 1], [x], a >= 0), "a denominator"),
        (([x <= 1], ["x"]), "sympy symbols"),
        (([x <= 1], [x, x]), "two symbols"),
        (([x <= 1], [x, sympy.Symbol("n", integer=True)]), "closed interval"),
        (([x <= a], [x], sympy.Symbol("a", real=True) > 0), "two symbols"),
        (([x <= a], [x], x > 0), "only parameters"),
        (([x <= a], [x], [a > b, b >= a]), "no values meet"),
        (([x <= a], [x], sympy.Ne(a, 0)), "sympy relation"),
    ],
)
def test_bad_systems_are_refused(arguments, message):
    with pytest.raises(rh.InvalidInputError, match=message):
        linear_system(*arguments)


def test_only_variables_can_be_eliminated():
    with pytest.raises(rh.InvalidInputError, match="variables holds a"):
        linear_system([x <= a], [x]).eliminate(a)
