"""Proposition 3: the hull of ``U^row+``. The appendix labels it "prop4"."""

from typing import Any

import rank1hull as rh
from paper_checks import statements
from paper_checks.check import Check
from paper_checks.proposition_2_row_bounds import (
    formulation_projects_to_the_hull,
    inequalities_describe_the_hull,
)
from paper_checks.routes import by_vertices, described_by
from rank1hull.exact.display import text_matrix

BOUNDS = rh.strategies.row_bounds(total=True)
TRUE_MATRICES = rh.strategies.row_bounds(total=True, shape=rh.strategies.shapes(min_side=2))


def is_beyond_dispute(bounds: dict[str, Any]) -> bool:
    """All that the paper assumes, and no family of inequalities is ill-defined."""
    (L, U), upper = bounds["total"], bounds["upper"]
    return 0 < min(upper) <= max(upper) <= U <= sum(upper) and L > 0 and max(bounds["lower"]) > 0


def printed(bounds: dict[str, Any]) -> rh.Polyhedron:
    return described_by(statements.inequalities(**bounds, as_printed=True))


def printed_inequalities_describe_the_hull(bounds: dict[str, Any]) -> bool:
    return printed(bounds) == by_vertices(rh.row_set(**bounds))


def explain(bounds: dict[str, Any]) -> str:
    S, stated = rh.row_set(**bounds), printed(bounds)
    for point in rh.extreme_points(S).points:
        if point not in stated:
            return f"counterexample: {S!r}\nthe printed system cuts off {text_matrix(point)}"
    extra = next(v for v in stated.vertices() if v not in by_vertices(S)).reshape(S.shape)
    return f"counterexample: {S!r}\nthe printed system admits {text_matrix(extra)}, not in the hull"


CHECKS = [
    Check(
        "Proposition 3(i), row and total bounds: Fourier-Motzkin = vertices",
        formulation_projects_to_the_hull,
        BOUNDS,
        needs_cdd=True,
    ),
    Check(
        "Proposition 3(ii): printed inequalities = vertices",
        printed_inequalities_describe_the_hull,
        TRUE_MATRICES.filter(is_beyond_dispute),
        "false as printed",
        explain=explain,
    ),
    Check(
        "Proposition 3(ii): corrected inequalities = vertices = closed form",
        inequalities_describe_the_hull,
        BOUNDS.filter(statements.meets_assumptions),
        "holds as corrected",
    ),
]
