"""Theorem 4: with row and column bounds, the 2x2 hull is SOC and need not be polyhedral."""

from fractions import Fraction
from typing import Any

import numpy as np
import sympy

import rank1hull as rh
from paper_checks.check import Check
from paper_checks.solvers import route_checks
from rank1hull.exact.arrays import Array
from rank1hull.exact.display import text_matrix

EXAMPLE = rh.row_set([0, 1], [1, 1], 2) & rh.column_set([0, 1], [1, 1], 2)


def printed(a: Any) -> Array:
    return np.array([[a, a**2 / (1 - a)], [1 - a, a]])


def corrected(a: Any) -> Array:
    return printed(a)[:, ::-1]


def explain(a: Fraction) -> str:
    W = printed(a)
    return f"counterexample: a = {a}\nin {text_matrix(W)} column 1 sums to {W[:, 1].sum()}, not 1"


def is_exposed(a: Fraction) -> bool:
    """The corrected point is where the exact optimizer lands along the curve's normal."""
    slope = 1 / (1 - a) ** 2 - 1
    best = rh.minimize(EXAMPLE, [[1, -slope], [0, 0]])
    return corrected(a) in EXAMPLE and np.array_equal(best.point, corrected(a))


def has_infinitely_many_extreme_points(S: rh.RankOneSet) -> bool:
    """The set is one curve, and each tangent leaves all the rest of it strictly on one side."""
    a, b, x, y, z = sympy.symbols("a b x y z")
    W = sympy.Matrix([[x, a], [y, z]])
    (only,) = sympy.solve([sum(W[1, :]) - 1, sum(W[:, 1]) - 1, W.det()], [x, y, z], dict=True)
    height = only[x]
    gap = height - height.subs(a, b) - height.diff(a).subs(a, b) * (a - b)
    return (
        sympy.simplify(W.subs(only) - sympy.Matrix(corrected(a))).is_zero_matrix
        and sympy.solveset(height + a <= 1, a, sympy.Interval.Ropen(0, 1))
        == sympy.Interval(0, sympy.S.Half)
        and sympy.cancel(gap - (a - b) ** 2 / ((1 - a) * (1 - b) ** 2)) == 0
        and not rh.convex_hull(S).is_polyhedral
    )


CHECKS = [
    *route_checks("Theorem 4, row and column bounds", rh.strategies.row_column_sets(shape=(2, 2))),
    Check(
        "Theorem 4, example: the printed points are in the set",
        lambda a: printed(a) in EXAMPLE,
        [Fraction(k, 4) for k in (2, 1, 0, 3)],
        "false as printed",
        explain=explain,
    ),
    Check(
        "Theorem 4, example: columns swapped and a <= 1/2, they are extreme",
        is_exposed,
        [Fraction(k, 24) for k in range(13)],
        "holds as corrected",
    ),
    Check(
        "Theorem 4, example: the hull is not polyhedral",
        has_infinitely_many_extreme_points,
        [EXAMPLE],
        "proved symbolically",
    ),
]
