"""Theorem 1: constraints ``alpha^k beta'`` give a polytope whose vertices have one column."""

import rank1hull as rh
from paper_checks.check import Check
from paper_checks.routes import by_elimination, by_vertices, is_closed_form, with_point
from rank1hull.exact.arrays import Array

SETS = rh.strategies.one_column_sets()


def members_lie_in_the_polytope(case: tuple[rh.RankOneSet, Array]) -> bool:
    S, W = case
    return W in S and W in by_vertices(S)


def extreme_points_have_one_column(S: rh.RankOneSet) -> bool:
    polytope = by_vertices(S)
    listed = sorted(tuple(point.flat) for point in rh.extreme_points(S).points)
    return listed == [tuple(v) for v in polytope.vertices()] and is_closed_form(S, polytope)


def formulation_projects_to_the_hull(S: rh.RankOneSet) -> bool:
    return is_closed_form(S, by_elimination(S))


CHECKS = [
    Check(
        "Theorem 1(i), rank-one constraints: the set lies in the polytope",
        members_lie_in_the_polytope,
        SETS.flatmap(with_point),
    ),
    Check("Theorem 1(ii): vertices = closed form", extreme_points_have_one_column, SETS),
    Check(
        "Theorem 1(iii), with W >= 0: Fourier-Motzkin = closed form",
        formulation_projects_to_the_hull,
        SETS,
        needs_cdd=True,
    ),
]
