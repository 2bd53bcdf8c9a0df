"""Proposition 2: the hull of ``U^row``. The appendix labels it "prop3"."""

from typing import Any

import rank1hull as rh
from paper_checks import statements
from paper_checks.check import Check
from paper_checks.routes import by_elimination, by_vertices, described_by, is_closed_form

BOUNDS = rh.strategies.row_bounds(total=False)


def formulation_projects_to_the_hull(bounds: dict[str, Any]) -> bool:
    S = rh.row_set(**bounds)
    projection = by_elimination(S)
    return projection == by_vertices(S) and is_closed_form(S, projection)


def inequalities_describe_the_hull(bounds: dict[str, Any]) -> bool:
    S, stated = rh.row_set(**bounds), described_by(statements.inequalities(**bounds))
    return stated == by_vertices(S) and is_closed_form(S, stated)


CHECKS = [
    Check(
        "Proposition 2(ii), row bounds: Fourier-Motzkin = vertices = closed form",
        formulation_projects_to_the_hull,
        BOUNDS,
        needs_cdd=True,
    ),
    Check(
        "Proposition 2(iii): inequalities = vertices = closed form",
        inequalities_describe_the_hull,
        BOUNDS.filter(statements.meets_assumptions),
    ),
]
