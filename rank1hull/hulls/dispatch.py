"""The questions that users ask of a set, and the one place that picks a hull to answer them."""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from rank1hull.errors import InvalidInputError, UnboundedError, UnsupportedStructureError
from rank1hull.exact.arrays import ArrayLike, Operand
from rank1hull.exact.linalg import unit
from rank1hull.exact.numbers import brief
from rank1hull.hulls.empty import EmptyHull
from rank1hull.hulls.entrywise import EntrywiseHull
from rank1hull.hulls.formulations import hull_system
from rank1hull.hulls.hull import Hull
from rank1hull.hulls.one_column.hull import OneColumnHull, base_of
from rank1hull.hulls.results import ExtremePoints, Optimum
from rank1hull.limits import deadline, require_room
from rank1hull.polyhedra.inequality import variable_names
from rank1hull.polyhedra.polyhedron import Polyhedron
from rank1hull.sets.factoring import Factored, Layout
from rank1hull.sets.rank_one_set import RankOneSet


def as_set(value: RankOneSet | Hull, name: str = "S") -> RankOneSet:
    """Check that an argument is a set, or the hull of one."""
    if isinstance(value, Hull):
        return value.set
    if not isinstance(value, RankOneSet):
        raise InvalidInputError(
            f"{name} is {brief(value)}; give a set from RankOneSet, row_set or column_set"
        )
    return value


def convex_hull(S: RankOneSet | Hull) -> Hull:
    """Return the convex hull of a bounded set. Its methods do the work, on demand.

    An empty set has an empty hull. An unbounded one raises :class:`UnboundedError`.

    >>> from rank1hull import row_set
    >>> hull = convex_hull(row_set([1, 2], [5, 7], columns=2, total=(5, 9)))
    >>> hull.dimension, hull.count_facets()
    (4, 22)
    """
    if isinstance(S, Hull):
        return S
    structure = as_set(S).structure
    if structure._factored is not None:
        return _factored_hull(S, structure._factored)
    if structure._entry_bounds is not None:
        return EntrywiseHull(S, structure._entry_bounds)
    raise UnsupportedStructureError(f"{S!r} has no supported hull: {structure.reason}")


def _factored_hull(S: RankOneSet, factored: Factored) -> Hull:
    base = base_of(factored)
    if min(factored.beta) > 0:
        if base.is_empty:
            return EmptyHull(S)
        if base.is_bounded:
            return OneColumnHull(S, base)
    elif base.is_empty and _column_alone(S, factored, min(factored.beta)).is_empty:
        return EmptyHull(S)
    # If beta is not positive, some y >= 0 has beta.y = 0, and x y' can be added to any point.
    raise UnboundedError(
        f"{S!r} is unbounded; bound it, for instance by intersecting it with "
        "row_set(0, upper, columns) or giving a total"
    )


def _column_alone(S: RankOneSet, factored: Factored, weight: int) -> Polyhedron:
    """Return the members that are zero outside one column with this ``beta_j``."""
    j, height = factored.beta.index(weight), factored.shape[0]
    rows = [(*factored.layout.view(f.coefficients)[:, j], f.rhs) for f in S.inequalities()]
    rows += [unit(height + 1, i, -1) for i in range(height)]
    return Polyhedron._of_rows(rows, [], variable_names((height,)))


def extreme_points(S: RankOneSet | Hull, *, time_limit: float | None = None) -> ExtremePoints:
    """Return the extreme points of the hull of ``S``, exactly.

    >>> from rank1hull import row_set
    >>> [point.astype(int).tolist() for point in extreme_points(row_set([1], [2], 2)).points]
    [[[1, 0]], [[0, 1]], [[2, 0]], [[0, 2]]]
    """
    with deadline(time_limit):
        return convex_hull(S)._extreme_points()


def maximize(S: RankOneSet | Hull, C: ArrayLike, *, time_limit: float | None = None) -> Optimum:
    """Maximize ``<C, W>`` over ``S``. An empty set raises :class:`EmptySetError`.

    >>> from rank1hull import row_set
    >>> maximize(row_set([0, 1], [2, "3/2"], columns=2), [[1, 0], [1, 2]])
    Optimum(value=7/2, point=[[2, 0], [3/2, 0]])
    """
    return _optimize(S, C, 1, time_limit)


def minimize(S: RankOneSet | Hull, C: ArrayLike, *, time_limit: float | None = None) -> Optimum:
    """Minimize ``<C, W>`` over ``S``, as :func:`maximize` maximizes.

    >>> from rank1hull import row_set
    >>> minimize(row_set([0, 1], [2, "3/2"], columns=2), [[1, 0], [1, 2]]).value
    Fraction(1, 1)
    """
    return _optimize(S, C, -1, time_limit)


def _optimize(S: RankOneSet | Hull, C: ArrayLike, sign: int, time_limit: float | None) -> Optimum:
    with deadline(time_limit):
        objective = Operand(C, "C", as_set(S).shape)
        point = convex_hull(S)._argmax(objective, sign)
        support = np.nonzero(point)
        value = (objective.exact_part(objective.values[support]) * point[support]).sum()
        return Optimum(value + Fraction(0), point)


def extended_formulation(S: RankOneSet | Hull, *, engine: str | None = None) -> Polyhedron:
    """Return the compact formulation of Theorem 1(iii), whose projection on ``W`` is the hull.

    Its coordinates are ``W`` row by row, and then ``t``: the share of each column, or of each
    row for a transposed structure.

    >>> from rank1hull import row_set
    >>> extended_formulation(row_set([1], [2], columns=2)).names
    ('W[0,0]', 'W[0,1]', 't[0]', 't[1]')
    """
    S = as_set(S)
    factored = S.structure._factored
    if factored is None or factored.layout is Layout.FLAT:
        raise UnsupportedStructureError(
            f"only sets of Theorem 1 have a compact extended formulation, and this one is "
            f"{S.structure!r}; use convex_hull(S).constraints(X) or .polyhedron()"
        )
    is_empty = convex_hull(S).is_empty
    height, width = factored.shape
    size = (height + 1) * width
    rows = size + width * len(factored.rows())
    require_room(rows, size, "dense rows", "convex_hull(S).constraints(X) is sparse")
    inequalities, equations = hull_system(S.shape, factored).dense()
    names = (*variable_names(S.shape), *(f"t[{j}]" for j in range(width)))
    inequalities += [[0] * size + [-1]] * is_empty
    return Polyhedron._of_rows(inequalities, equations, names, engine)
