"""Bounds on the sums of a nonnegative matrix."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

ZERO = Fraction(0)

Row: TypeAlias = tuple[tuple[tuple[int, Any], ...], Any]
"""A sparse inequality on a vector: its (index, coefficient) terms, and its right-hand side."""


def dense_row(row: Row, size: int) -> list[Any]:
    """Return the coefficients of a sparse row, and then its right-hand side."""
    dense = [0] * size + [row[1]]
    for index, value in row[0]:
        dense[index] = value
    return dense


def sparse_row(dense: Sequence[Any]) -> Row:
    """Undo :func:`dense_row`."""
    return tuple((index, a) for index, a in enumerate(dense[:-1]) if a), dense[-1]


class Interval(NamedTuple):
    """The range of a nonnegative quantity. An ``upper`` of ``None`` is no bound."""

    lower: Any = ZERO
    upper: Any = None

    def __and__(self, other: Interval) -> Interval:
        uppers = [u for u in (self.upper, other.upper) if u is not None]
        return Interval(max(self.lower, other.lower), min(uppers, default=None))

    @property
    def is_empty(self) -> bool:
        """Whether the bounds cross."""
        return self.upper is not None and self.upper < self.lower

    @classmethod
    def from_inequality(cls, coefficient: Any, rhs: Any) -> Interval:
        """Return the ``x >= 0`` with ``coefficient * x <= rhs``; the coefficient is not 0."""
        bound = Fraction(rhs, coefficient)
        return cls(ZERO, bound) if coefficient > 0 else cls(max(bound, ZERO), None)

    def rows(self, indices: Sequence[int]) -> Iterator[Row]:
        """Yield the inequalities that keep the sum over ``indices`` in this range."""
        if self.upper is not None:
            yield tuple([(index, 1) for index in indices]), self.upper
        if self.lower != 0:
            yield tuple([(index, -1) for index in indices]), -self.lower


FREE = Interval()
IMPOSSIBLE = Interval(ZERO, Fraction(-1))


@dataclass(frozen=True)
class Box:
    """The vectors ``g >= 0`` with each entry, and the sum of all, in a range.

    The bounds may be fractions, floats or symbols.
    """

    entries: tuple[Interval, ...]
    total: Interval = FREE

    def rows(self) -> Iterator[Row]:
        """Yield the inequalities, other than ``g >= 0``."""
        for index, entry in enumerate(self.entries):
            yield from entry.rows([index])
        yield from self.total.rows(range(len(self.entries)))
