"""The separation routines of Propositions 2 and 3: each column picks its worst bound."""

from fractions import Fraction
from typing import Any

import rank1hull as rh
from paper_checks import statements
from paper_checks.check import Check
from paper_checks.routes import by_vertices, with_nearby_point
from rank1hull.exact.arrays import Array


def routine_finds_a_violation(bounds: dict[str, Any], W: Array, sign: int) -> bool:
    """The appendix's routine for the upper family (``sign`` 1) or the lower one (-1)."""
    limits = bounds["upper"] if sign > 0 else bounds["lower"]
    ratios = [row / Fraction(limit) for row, limit in zip(W, limits, strict=True) if limit > 0]
    if bounds["total"] and bounds["total"][sign > 0] > 0:
        ratios.append(W.sum(axis=0) / Fraction(bounds["total"][sign > 0]))
    worst = [max(sign * ratio[j] for ratio in ratios) for j in range(W.shape[1]) if ratios]
    return bool(worst) and sum(worst) > sign


def separation_agrees_with_enumeration(case: tuple[dict[str, Any], Array]) -> bool:
    bounds, W = case
    violated = [f for f in statements.inequalities(**bounds) if W not in f]
    for sign in (1, -1):
        if routine_finds_a_violation(bounds, W, sign) != any(sign * f.rhs > 0 for f in violated):
            return False
    S = rh.row_set(**bounds)
    cut, polytope = rh.convex_hull(S).separate(W), by_vertices(S)
    if cut is None:
        return not violated and W in polytope
    return bool(violated) and W not in cut and all(v in cut for v in polytope.vertices())


CHECKS = [
    Check(
        f"Proposition {number}, separation: routine = enumeration = separate",
        separation_agrees_with_enumeration,
        rh.strategies.row_bounds(total=total)
        .filter(statements.meets_assumptions)
        .flatmap(with_nearby_point),
    )
    for number, total in ((2, False), (3, True))
]
