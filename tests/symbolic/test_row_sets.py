import dataclasses
import itertools
import pickle
import random
from fractions import Fraction

import pytest
import sympy

import rank1hull as rh
from paper_checks import propositions_2_3_symbolic
from rank1hull import symbolic

a, b = sympy.symbols("a b")


def generic(shape, has_total, **signs):
    lower, upper = (sympy.symbols(f"{name}:{shape[0]}", **signs) for name in "lu")
    total = sympy.symbols("L U", **signs) if has_total else None
    return symbolic.row_set(lower, upper, shape[1], total)


def numeric_cases(shape, has_total, least, count):
    """Few distinct numbers, so that zeros, ties, equal bounds and empty sets are all common."""
    rng = random.Random(0)
    for _ in range(count):
        pairs = [sorted(Fraction(rng.randint(least, 3), 2) for _ in "lu") for _ in range(shape[0])]
        values = {f"{n}{i}": pair[k] for i, pair in enumerate(pairs) for k, n in enumerate("lu")}
        total = None
        if has_total:
            total = sorted(Fraction(rng.randint(least, 3 * shape[0]), 2) for _ in "LU")
            values |= dict(zip("LU", total, strict=True))
        yield values, rh.row_set(*zip(*pairs, strict=True), shape[1], total)


def listed(points):
    return sorted(point.tolist() for point in points)


@pytest.mark.parametrize("signs", [{}, {"positive": True}])
@pytest.mark.parametrize("has_total", [False, True])
@pytest.mark.parametrize("shape", [(1, 1), (1, 3), (3, 1), (2, 2), (2, 3), (3, 2)])
def test_numbers_give_the_numeric_results(shape, has_total, signs):
    S = generic(shape, has_total, **signs)
    hull, points, formulation = S.hull(), S.extreme_points(), S.extended_formulation()
    for values, numeric in numeric_cases(shape, has_total, len(signs), 10):
        assert S.substitute(values) == numeric
        assert hull.substitute(values) == rh.convex_hull(numeric).polyhedron()
        assert listed(points.substitute(values)) == listed(rh.extreme_points(numeric).points)
        lifted = formulation.substitute(values)
        assert lifted.project(range(len(hull.variables))) == rh.convex_hull(numeric).polyhedron()


@pytest.mark.parametrize(
    "bounds",
    [
        lambda a, b: ([0, a], [b, a], (a, a + b)),
        lambda a, b: ([a, 0], [None, b], (None, 2 * a + 1)),
        lambda a, b: ([0, 0], [0, a * b], (b, None)),
        lambda a, b: ([a, -1], [a + b, 0.5], (1, 1)),
        lambda a, b: ([0, b - a], [(b - a) ** 2, b], None),
    ],
)
def test_bounds_may_be_numbers_polynomials_or_absent(bounds):
    lower, upper, total = bounds(a, b)
    S = symbolic.row_set(lower, upper, 2, total, assume=[a >= 0, a <= b])
    hull, points = S.hull(), S.extreme_points()
    for x, y in itertools.combinations_with_replacement([0, 1, 2], 2):
        lower, upper, total = bounds(x, y)
        numeric = rh.row_set(lower, upper, 2, total)
        assert hull.substitute({a: x, b: y}) == rh.convex_hull(numeric).polyhedron()
        assert listed(points.substitute({a: x, b: y})) == listed(rh.extreme_points(numeric).points)


def test_family_names_agree_with_the_closed_form():
    values = {"l0": 1, "l1": 2, "u0": 5, "u1": 7, "L": 5, "U": 9}
    S, named = generic((2, 2), True), set()
    numbers = {symbol: values[symbol.name] for symbol in S.parameters}
    for name, family in S.hull().families.items():
        for relation in family:
            slack = (relation.gts - relation.lts).subs(numbers)
            constant = slack.subs(dict.fromkeys(S.variables, 0))
            named.add((name, rh.Inequality([-slack.diff(x) for x in S.variables], constant)))
    facets = rh.convex_hull(rh.row_set([1, 2], [5, 7], 2, (5, 9))).facets()
    assert {(facet.family, facet) for facet in facets} <= named


def test_a_hull_with_denominators_can_be_projected_further():
    S = generic((2, 2), False, positive=True)
    shadow = S.hull().eliminate(S.variables[1, 1])
    for values, numeric in numeric_cases((2, 2), False, 1, 5):
        assert shadow.substitute(values) == rh.convex_hull(numeric).polyhedron().project(range(3))


def test_assumptions_settle_the_conditions_of_points():
    S = symbolic.row_set([0, 0], [a, b], 2, (0, 1), assume=[a > 1, b > 1])
    formulas = {f.column: f.conditions for f in S.extreme_points().formulas}
    assert formulas == {(0, 0): (), (1, 0): (), (0, 1): ()}


def test_objects_are_immutable_picklable_and_typeset():
    S = generic((2, 2), True, positive=True)
    points = S.extreme_points()
    for value in (S, S.extended_formulation(), S.hull(), points, points.formulas[0]):
        copy = pickle.loads(pickle.dumps(value))
        assert (copy, hash(copy), repr(copy)) == (value, hash(value), repr(value))
        assert r"l_{0}" in value._repr_latex_() and "[" not in value._repr_latex_()
        with pytest.raises(dataclasses.FrozenInstanceError):
            value.shape = (1, 1)


def test_repr_is_short_and_print_is_complete():
    hull = generic((2, 3), True).hull()
    assert repr(hull).count("and 15 more") == hull._repr_latex_().count("and 15 more") == 2
    assert all(str(f) in str(hull) for f in hull.inequalities)
    assert hull.latex().count(r"\\") == 27 + 27 + 4 * 6


def test_the_paper_check_notices_a_missing_family(monkeypatch):
    module = propositions_2_3_symbolic
    assert module.derivation_gives_the_statement((2, 2), has_total=True)
    full = module.statement
    monkeypatch.setattr(module, "statement", lambda *x: (f for f in full(*x) if "sh" not in f[0]))
    assert not module.derivation_gives_the_statement((2, 2), has_total=True)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        (([0], [a, b], 2), rh.InvalidInputError, "one length"),
        (([0], ["a + 1"], 2), rh.InvalidInputError, r"upper\[0\]"),
        (([0], [sympy.sqrt(a)], 2), rh.InvalidInputError, "sums and products"),
        (([0], [1 / a], 2), rh.InvalidInputError, "sums and products"),
        (([0], [a], 0), rh.InvalidInputError, "columns"),
        (([0], [a], 2, a), rh.InvalidInputError, "pair"),
        (([a + 1], [a], 2), rh.InvalidInputError, "no values meet"),
        (([0], [sympy.Symbol("t[0]")], 2), rh.InvalidInputError, "two symbols"),
        (([a], [sympy.oo], 2), rh.UnboundedError, "no upper bound"),
        (([0], [a], 10**9), rh.TooLargeError, "entries"),
    ],
)
def test_bad_sets_are_refused(arguments, error, message):
    with pytest.raises(error, match=message):
        symbolic.row_set(*arguments)


def test_long_work_is_refused_or_stopped():
    with pytest.raises(rh.TooLargeError, match="convex_hull"):
        generic((3, 9), True).hull()
    with pytest.raises(rh.TooLargeError, match="formulas"):
        symbolic.row_set([0] * 20, [a] * 20, 1).extreme_points()
    with pytest.raises(rh.TimeLimitError):
        generic((3, 4), True).hull(time_limit=0.01)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"l0": 2, "u0": 1}, "l0 <= u0 fails at l0 = 2, u0 = 1"),
        ({"l0": 0, "u0": 1}, "l0 > 0 fails"),
        ({"l0": 1, "u0": 1.5}, "u0 is integer"),
        ({"l0": 1}, "lacks u0"),
        ({"l0": 1, "u0": 1, "U": 1}, "key 'U'"),
        ({"l0": 1, "u0": a}, "value of u0"),
        ([1, 2], "give a dict"),
    ],
)
def test_bad_numbers_are_refused(values, message):
    S = generic((1, 2), False, positive=True, integer=True)
    for value in (S, S.hull(), S.extreme_points()):
        with pytest.raises(rh.InvalidInputError, match=message):
            value.substitute(values)
