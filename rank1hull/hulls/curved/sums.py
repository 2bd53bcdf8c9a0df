"""Bounds on row sums, column sums and the total, at any shape: Theorem 4 and beyond.

A member is ``r c' / s``, with row sums r, column sums c and total s. In an extreme point both r
and c follow a pattern. Conversely, the members that follow two given patterns fill a face of the
linear constraints, so the extreme points of that one curve are extreme in the whole hull.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from rank1hull.errors import TooLargeError
from rank1hull.exact.arrays import Array, frozen, zeros
from rank1hull.exact.linalg import Vector, clear_denominators, primitive, unit
from rank1hull.exact.operand import Operand
from rank1hull.hulls.curved.arc import Arc
from rank1hull.hulls.curved.hull import CurvedHull
from rank1hull.hulls.curved.patterns import Side, line_through, read_sides
from rank1hull.hulls.curved.sums_search import best_sums
from rank1hull.hulls.empty import EmptyHull
from rank1hull.hulls.hull import Hull
from rank1hull.hulls.linear import unbounded_error
from rank1hull.hulls.results import ExtremePoints
from rank1hull.limits import describe_count, most_items, tracked
from rank1hull.sets.rank_one_set import RankOneSet

_MOST_PATTERNS = 5_000_000
_MOST_PAIRS = 200_000
_MOST_FOR_EQUATIONS = 2500
_FEW = 7000


def row_column_hull(S: RankOneSet) -> Hull:
    """Return the hull of a set with only row, column and total bounds."""
    sides = read_sides(S._constraints)
    if sides is None:
        raise unbounded_error(S)
    return EmptyHull(S) if sides[0].least > sides[0].most else RowColumnHull(S, *sides)


class RowColumnHull(CurvedHull):
    """The hull over two sides, whose integers are ``scale`` times the true bounds."""

    def __init__(self, rank_one_set: RankOneSet, rows: Side, columns: Side, scale: int) -> None:
        super().__init__(rank_one_set)
        self._rows, self._columns, self._scale = rows, columns, scale

    @property
    def _is_small(self) -> bool:
        return self._rows.count * self._columns.count <= _FEW

    @property
    def is_polyhedral(self) -> bool:
        rows = self._rows
        return not (rows.least < rows.most and rows.is_curved and self._columns.is_curved)

    def _matrix(self, r: Iterable[Any], c: Iterable[Any], s: Any) -> Array:
        left, right = (np.array(list(v), dtype=object) for v in (r, c))
        return frozen(
            np.outer(left, right / (Fraction(self._scale) * s)) if s else zeros(self.shape)
        )

    def _pairs(self) -> Iterator[tuple[int, int]]:
        """Return the pairs of patterns whose ranges meet, refusing too many."""
        advice = "maximize(S, C) and separate(W) go much further"
        _require_few_patterns(max(self._rows.count, self._columns.count), advice)
        most = min(_MOST_PAIRS, most_items(8 * math.prod(self.shape)))
        refusal = TooLargeError(
            f"this hull has more than {most:,} candidate arcs, the most that are listed; {advice}"
        )
        if self._rows.has_more_patterns(most) or self._columns.has_more_patterns(most):
            raise refusal  # every pattern meets one of the other side
        rows, columns = self._rows.patterns, self._columns.patterns
        started = np.searchsorted(np.sort(columns.low), rows.high, side="right")
        count = int((started - np.searchsorted(np.sort(columns.high), rows.low)).sum())
        if count > most:
            raise refusal
        pairs = (
            (p, int(q))
            for p in range(len(rows.low))
            for q in np.flatnonzero((columns.low <= rows.high[p]) & (columns.high >= rows.low[p]))
        )
        return tracked(pairs, "arcs", count)

    def _list(self) -> ExtremePoints:
        arcs, ends, on_arcs = [], set(), set()
        for p, q in self._pairs():
            rows, columns = self._rows.patterns, self._columns.patterns
            x, y = self._rows.line(p), self._columns.line(q)
            low = int(max(rows.low[p], columns.low[q]))
            high = int(min(rows.high[p], columns.high[q]))
            keys = {(s, _at(x, s), _at(y, s)) for s in (low, high)}
            ends |= keys
            if low < high and any(x[0]) and any(y[0]):  # with a zero offset it is a segment
                arcs.append(Arc(x, y, (0, self._scale, 0), Fraction(low), Fraction(high)))
                on_arcs |= keys
        points = (self._matrix(r, c, s) for s, r, c in tracked(sorted(ends - on_arcs), "points"))
        return ExtremePoints(tuple(points), tuple(arcs))

    def _spanning_vectors(self) -> Iterable[Vector]:
        """The span of ``(r c', s)`` is quadratic in s, so three totals in general position do."""
        if math.prod(self.shape) > _MOST_FOR_EQUATIONS:
            raise TooLargeError(f"the affine hull is found for up to {_MOST_FOR_EQUATIONS} entries")
        least, most = self._rows.least, self._rows.most
        if not most:
            yield unit(math.prod(self.shape) + 1, math.prod(self.shape))
            return
        for s in {least + Fraction(k, 4) * (most - least) for k in (1, 2, 3)}:
            (r, moves), (c, shifts) = _affine_frame(self._rows, s), _affine_frame(self._columns, s)
            pairs = [(u, v) for u in moves for v in (*shifts, c)] + [(r, v) for v in shifts]
            yield from (primitive([*np.outer(u, v).flat, 0]) for u, v in tracked(pairs, "span"))
            yield primitive([*np.outer(r, c).flat, s * self._scale])

    def _argmax(self, objective: Operand, sign: int) -> Array:
        _require_few_patterns(min(self._rows.count, self._columns.count), "use a smaller set")
        integers = clear_denominators((sign * objective.exact).flat)[0]
        rewards = np.array(integers, dtype=object).reshape(self.shape)
        if self._rows.count <= self._columns.count:
            return self._matrix(*best_sums(self._rows, self._columns, rewards))
        c, r, s = best_sums(self._columns, self._rows, rewards.T)
        return self._matrix(r, c, s)


def _at(line: tuple[Vector, Vector], s: Any) -> tuple[Any, ...]:
    return tuple(a + s * b for a, b in zip(*line, strict=True))


def _affine_frame(side: Side, s: Fraction) -> tuple[Array, list[Array]]:
    """Return a point of the affine hull of the sums with total ``s``, and its directions."""
    for bounds in (side.lower, side.upper):
        if sum(bounds) == s:
            return np.array(bounds, dtype=object), []
    first, *others = side.moving
    identity = np.eye(len(side.lower), dtype=object)
    point = np.array(_at(line_through(side.lower, first), s), dtype=object)
    return point, [identity[k] - identity[first] for k in others]


def _require_few_patterns(count: int, advice: str) -> None:
    if count > _MOST_PATTERNS:
        raise TooLargeError(
            f"a side has {describe_count(count)} patterns of bounds, and at most "
            f"{_MOST_PATTERNS:,} are tried (the problem is NP-hard); {advice}"
        )
