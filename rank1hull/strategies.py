"""Hypothesis strategies for rank-one sets, points in them, and objectives.

Every strategy shrinks to small shapes and small integers. Zero bounds, equal bounds, single rows
and repeated constraints come up often. Sets are bounded, and nonempty unless ``allow_empty``.
``shape`` is a pair, or a strategy for pairs; the default is :func:`shapes`.
"""

from __future__ import annotations

from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from hypothesis import strategies as st

from rank1hull.errors import EmptySetError, InvalidInputError
from rank1hull.exact.arrays import Array, frozen, object_array
from rank1hull.exact.linalg import primitive, unit
from rank1hull.exact.numbers import as_count, brief
from rank1hull.exact.simplex import cheapest_combination
from rank1hull.hulls.dispatch import convex_hull, maximize
from rank1hull.hulls.hull import Hull
from rank1hull.sets.families import row_set
from rank1hull.sets.rank_one_set import RankOneSet

__all__ = [
    "column_sets",
    "entrywise_sets",
    "hull_points",
    "objectives",
    "one_column_sets",
    "points",
    "polyhedral_sets",
    "row_bounds",
    "row_sets",
    "shapes",
    "single_constraint_sets",
]

Shape: TypeAlias = "tuple[int, int] | st.SearchStrategy[tuple[int, int]] | None"
Sets: TypeAlias = "st.SearchStrategy[RankOneSet]"


def _numbers(least: int, most: int) -> st.SearchStrategy[Fraction]:
    """Mostly integers, so that ties are common; at times halves, thirds or sevenths."""
    return st.builds(Fraction, st.integers(least, most), st.sampled_from([1, 1, 1, 1, 1, 2, 3, 7]))


_SIZES, _POSITIVE, _SIGNED = _numbers(0, 5), _numbers(1, 5), _numbers(-4, 4)
_GAPS = _numbers(0, 3)
_SHARES = st.sampled_from([Fraction(x) for x in ("0", "1", "1/2", "1/3", "3/4")])


def _arrays(elements: st.SearchStrategy[Any], *shape: int) -> st.SearchStrategy[Array]:
    size = int(np.prod(shape))
    return st.lists(elements, min_size=size, max_size=size).map(lambda x: object_array(x, shape))


def _shapes(shape: Shape) -> st.SearchStrategy[tuple[int, int]]:
    if shape is None:
        return shapes()
    if isinstance(shape, st.SearchStrategy):
        return shape
    if not isinstance(shape, tuple | list) or len(shape) != 2:
        raise InvalidInputError(f"shape is {brief(shape)}; give a pair, or a strategy for pairs")
    return st.just((as_count(shape[0], "shape[0]"), as_count(shape[1], "shape[1]")))


def shapes(*, min_side: int = 1, max_side: int = 3) -> st.SearchStrategy[tuple[int, int]]:
    """Pairs ``(rows, columns)``."""
    least = as_count(min_side, "min_side")
    side = st.integers(least, as_count(max_side, "max_side", least))
    return st.tuples(side, side)


def row_bounds(
    *, shape: Shape = None, total: bool | None = None, allow_empty: bool = False
) -> st.SearchStrategy[dict[str, Any]]:
    """Keyword arguments for :func:`row_set`, for claims that are formulas in the bounds.

    ``total`` says whether the total has bounds too; ``None`` gives both kinds.
    """
    return _row_bounds(_shapes(shape), total, allow_empty)


@st.composite
def _row_bounds(draw: st.DrawFn, shapes: Any, total: bool | None, allow_empty: bool) -> Any:
    rows, columns = draw(shapes)
    # Row by row, so that shrinking can drop a whole row.
    widths = _numbers(-1, 5) if allow_empty else _SIZES
    lower, gaps = np.array([draw(st.tuples(_GAPS, widths)) for _ in range(rows)]).T
    upper = lower + gaps
    bounds = {"lower": _plain(lower), "upper": _plain(upper), "columns": columns, "total": None}
    if draw(st.booleans()) if total is None else total:
        least: Any = sum(lower) + draw(_numbers(-1, 3))
        most = sum(upper) - draw(_numbers(-1, 3))
        if not allow_empty:
            least = max(min(least, sum(upper)), 0)
            most = max(most, least, sum(lower))
        bounds["total"] = tuple(_plain([least, most]))
    return bounds


def _plain(values: Any) -> list[Any]:
    """Whole numbers as ``int``, so that a counterexample prints well."""
    return [int(x) if x.denominator == 1 else x for x in values]


def row_sets(*, shape: Shape = None, total: bool | None = None, allow_empty: bool = False) -> Sets:
    """``U^row`` with ``total=False``, ``U^row+`` with ``total=True``, and by default both."""
    bounds = row_bounds(shape=shape, total=total, allow_empty=allow_empty)
    return bounds.map(lambda arguments: row_set(**arguments))


def column_sets(
    *, shape: Shape = None, total: bool | None = None, allow_empty: bool = False
) -> Sets:
    """``U^col`` and ``U^col+``, with the options of :func:`row_sets`."""
    flipped = _shapes(shape).map(lambda pair: (pair[1], pair[0]))
    return row_sets(shape=flipped, total=total, allow_empty=allow_empty).map(lambda S: S.T)


def single_constraint_sets(*, shape: Shape = None, allow_empty: bool = False) -> Sets:
    """Sets of Proposition 1: one constraint, with positive coefficients."""
    matrices = _shapes(shape).flatmap(lambda pair: _arrays(_POSITIVE, 1, *pair))
    return st.builds(RankOneSet, matrices, st.tuples(_numbers(-1, 5) if allow_empty else _SIZES))


def one_column_sets(*, shape: Shape = None, allow_empty: bool = False) -> Sets:
    """Sets of Theorem 1: constraints ``alpha^k beta'``, with ``beta`` positive."""
    return _one_column_sets(_shapes(shape), allow_empty)


@st.composite
def _one_column_sets(draw: st.DrawFn, shapes: Any, allow_empty: bool) -> RankOneSet:
    rows, columns = draw(shapes)
    beta = draw(_arrays(_POSITIVE, columns))
    alphas = [draw(_arrays(_POSITIVE, rows)), *draw(st.lists(_arrays(_SIGNED, rows), max_size=3))]
    return _around_a_point(draw, [np.outer(alpha, beta) for alpha in alphas], allow_empty)


def _around_a_point(draw: st.DrawFn, matrices: list[Array], allow_empty: bool) -> RankOneSet:
    """Choose right-hand sides that one rank-one matrix satisfies, some of them from both sides."""
    member = np.outer(*(draw(_arrays(_GAPS, side)) for side in matrices[0].shape))
    matrices = matrices + [-2 * matrix for matrix in matrices if draw(st.booleans())]
    slacks = draw(_arrays(_numbers(-2, 4) if allow_empty else _SIZES, len(matrices)))
    return RankOneSet(matrices, [(matrix * member).sum() for matrix in matrices] + slacks)


def entrywise_sets(*, shape: Shape = None) -> Sets:
    """Sets ``W_ij <= a_i b_j``."""

    def build(a: Array, b: Array) -> RankOneSet:
        upper = np.outer(a, b)
        return RankOneSet(np.eye(upper.size, dtype=int).reshape(-1, *upper.shape), upper.ravel())

    return _shapes(shape).flatmap(
        lambda pair: st.builds(build, *(_arrays(_SIZES, n) for n in pair))
    )


def polyhedral_sets(*, shape: Shape = None, allow_empty: bool = False) -> Sets:
    """Sets of all the families above."""
    flipped = _shapes(shape).map(lambda pair: (pair[1], pair[0]))
    return st.one_of(
        row_sets(shape=shape, allow_empty=allow_empty),
        column_sets(shape=shape, allow_empty=allow_empty),
        single_constraint_sets(shape=shape, allow_empty=allow_empty),
        one_column_sets(shape=shape, allow_empty=allow_empty),
        one_column_sets(shape=flipped, allow_empty=allow_empty).map(lambda S: S.T),
        entrywise_sets(shape=shape),
    )


def objectives(shape: Any) -> st.SearchStrategy[Array]:
    """Matrices of small numbers of either sign, for a shape or for a set."""
    pairs = _shapes(shape.shape if isinstance(shape, RankOneSet | Hull) else shape)
    return pairs.flatmap(lambda pair: _arrays(_SIGNED, *pair))


def points(S: RankOneSet) -> st.SearchStrategy[Array]:
    """Exact members of a nonempty set: extreme points, and points in between."""
    hull = convex_hull(S)
    if hull.is_empty:
        raise EmptySetError(f"{S!r} is empty, so it has no points; filter such sets out first")
    return _points(hull)


@st.composite
def _points(draw: st.DrawFn, hull: Hull) -> Array:
    """Start at an optimum ``x y'``. With one factor fixed the other ranges over a polytope."""
    point = maximize(hull, draw(objectives(hull))).point
    for S in (hull.set, hull.set.T):
        if point.any() and all(isinstance(x, Fraction) for x in point.flat):
            x = point.sum(axis=1)
            rows = [primitive([*(x @ f.coefficients), f.rhs]) for f in S.inequalities()]
            rows += [unit(S.shape[1] + 1, j, -1) for j in range(S.shape[1])]
            direction = draw(_arrays(_SIGNED, S.shape[1])).tolist()
            dual = cheapest_combination([r[:-1] for r in rows], direction, [r[-1] for r in rows])
            point = point + draw(_SHARES) * (np.outer(x, np.array(dual.prices)) - point)
        point = point.T
    return frozen(point)


def hull_points(S: RankOneSet) -> st.SearchStrategy[Array]:
    """Exact members of the hull of a nonempty set: combinations of up to four of its points."""

    def mix(parts: list[tuple[Array, int]]) -> Array:
        rational = [(p, w) for p, w in parts if all(isinstance(x, Fraction) for x in p.flat)]
        weighted = [point * weight for point, weight in rational or parts[:1]]
        return frozen(sum(weighted[1:], weighted[0]) / sum(w for _, w in rational or parts[:1]))

    return st.lists(st.tuples(points(S), st.integers(1, 3)), min_size=1, max_size=4).map(mix)
