"""One side of a set with row and column bounds: the vectors of sums with a given total ``s``.

A vertex of ``{l <= r <= u, sum r = s}`` has every coordinate at a bound but one, which is free.
That choice is a *pattern*. Along it ``r = offset + s * e_free``, over a range of ``s``.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rank1hull.exact.arrays import Array
from rank1hull.exact.linalg import Vector, clear_denominators, unit
from rank1hull.limits import tracked
from rank1hull.sets.constraints import Constraints


@dataclass(frozen=True)
class Patterns:
    """Parallel arrays: the free coordinate, those at their upper bound, and the range of ``s``."""

    free: Array
    raised: Array
    """Bit k is set if the k-th of :attr:`Side.moving` is at its upper bound."""
    low: Array
    high: Array


@dataclass(frozen=True)
class Side:
    """Integer bounds on the row sums, or the column sums, and the range of the total."""

    lower: Vector
    upper: Vector
    least: int
    most: int

    @cached_property
    def moving(self) -> list[int]:
        """The coordinates whose bounds differ; if none do, any one."""
        return [k for k, l in enumerate(self.lower) if l != self.upper[k]] or [0]

    @property
    def count(self) -> int:
        """The number of patterns, before those with an empty range are dropped."""
        return len(self.moving) << (len(self.moving) - 1)

    @property
    def is_curved(self) -> bool:
        """Whether, just below the greatest total, some vertex has two nonzero coordinates."""
        open_bounds = [u for u in self.upper if u]
        return len(open_bounds) > 1 and (any(self.lower) or min(open_bounds) < self.most)

    @cached_property
    def patterns(self) -> Patterns:
        """The patterns that some total admits."""
        return Patterns(*map(np.concatenate, zip(*self._by_free_coordinate(), strict=True)))

    def has_more_patterns(self, most: int) -> bool:
        """Tell whether :attr:`patterns` would be longer than ``most``, without building it."""
        counts = itertools.accumulate(len(part[0]) for part in self._by_free_coordinate())
        return self.count > most and any(count > most for count in counts)

    def _by_free_coordinate(self) -> Iterator[tuple[Array, Array, Array, Array]]:
        widths = [self.upper[k] - self.lower[k] for k in self.moving]
        sums = np.array([sum(self.lower)], dtype=np.int64 if sum(self.upper) < 2**53 else object)
        for width in widths:
            sums = np.concatenate([sums, sums + width])
        masks = np.arange(len(sums))
        for bit, width in enumerate(tracked(widths, "patterns")):
            keep = (masks >> bit & 1 == 0) & (sums <= self.most) & (sums + width >= self.least)
            low, high = (
                np.maximum(sums[keep], self.least),
                np.minimum(sums[keep] + width, self.most),
            )
            yield np.full(len(low), self.moving[bit]), masks[keep], low, high

    def line(self, index: int) -> tuple[Vector, Vector]:
        """Return the offset and the direction of a pattern."""
        free, raised = int(self.patterns.free[index]), int(self.patterns.raised[index])
        values = list(self.lower)
        for bit, k in enumerate(self.moving):
            if raised >> bit & 1:
                values[k] = self.upper[k]
        return line_through(values, free)


def line_through(values: Sequence[int], free: int) -> tuple[Vector, Vector]:
    """Return the line ``offset + s * e_free`` through ``values``, whose points sum to ``s``."""
    offset = (*values[:free], values[free] - sum(values), *values[free + 1 :])
    return offset, unit(len(values), free)


def read_sides(constraints: Constraints) -> tuple[Side, Side, int] | None:
    """Return the rows and the columns in integers, and their denominator; ``None`` if unbounded.

    No bounds may cross. If the set is empty all the same, then ``least > most``.
    """
    groups = constraints.rows, constraints.columns, (constraints.total,)
    scale = clear_denominators(x for group in groups for pair in group for x in pair if x)[1]
    least = max(sum(int(x.lower * scale) for x in group) for group in groups)
    tops = [sum(x.upper for x in g) for g in groups if all(x.upper is not None for x in g)]
    if not tops:
        return None
    most = int(min(tops) * scale)
    rows, columns = (
        Side(
            tuple(int(x.lower * scale) for x in group),
            tuple(most if x.upper is None else min(most, int(x.upper * scale)) for x in group),
            least,
            most,
        )
        for group in groups[:2]
    )
    return rows, columns, scale
