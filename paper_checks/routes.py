"""Independent ways to the hull of a Theorem 1 set."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import numpy as np
from hypothesis import strategies as st

import rank1hull as rh
from rank1hull.exact.arrays import Array


def by_vertices(S: rh.RankOneSet) -> rh.Polyhedron:
    """Theorem 1(ii): an engine's hull of the members that have one nonzero column."""
    (rows, columns), inequalities, found = S.shape, S.inequalities(), []
    for j in range(columns):
        A = [*(f.coefficients[:, j] for f in inequalities), *-np.eye(rows, dtype=int)]
        column = rh.Polyhedron.from_inequalities(A, [f.rhs for f in inequalities] + [0] * rows)
        found += [np.outer(v, np.eye(columns, dtype=int)[j]) for v in column.vertices()]
    return rh.Polyhedron.from_points(np.reshape(found, (-1, rows, columns)))


def by_elimination(S: rh.RankOneSet) -> rh.Polyhedron:
    """Theorem 1(iii): cdd's Fourier-Motzkin elimination of ``t``."""
    return rh.extended_formulation(S).project(range(S.shape[0] * S.shape[1]), "fourier_motzkin")


def is_closed_form(S: rh.RankOneSet, polyhedron: rh.Polyhedron) -> bool:
    """Tell whether the closed form lists exactly the facets and equations of ``polyhedron``."""
    hull = rh.convex_hull(S)
    facets = hull.facets()
    return (
        set(facets) == set(polyhedron.facets())
        and len(facets) == len(polyhedron.facets()) == hull.count_facets()
        and hull.equations() == polyhedron.equations()
    )


def described_by(inequalities: Iterable[rh.Inequality]) -> rh.Polyhedron:
    """Return the polyhedron of a list of inequalities."""
    A, b = zip(*((f.coefficients, f.rhs) for f in inequalities), strict=True)
    return rh.Polyhedron.from_inequalities(A, b)


def with_point(S: rh.RankOneSet) -> st.SearchStrategy[tuple[rh.RankOneSet, Array]]:
    """Pair a set with one of its members."""
    return st.tuples(st.just(S), rh.strategies.points(S))


def with_nearby_point(bounds: dict[str, Any]) -> st.SearchStrategy[tuple[dict[str, Any], Array]]:
    """Pair row bounds with a point in their hull or close to it."""
    S = rh.row_set(**bounds)
    steps = st.sampled_from([Fraction(0), Fraction(1, 50), Fraction(1, 4)])
    nearby = st.builds(
        lambda point, step, direction: abs(point + step * direction),
        rh.strategies.hull_points(S),
        steps,
        rh.strategies.objectives(S),
    )
    return st.tuples(st.just(bounds), nearby)
