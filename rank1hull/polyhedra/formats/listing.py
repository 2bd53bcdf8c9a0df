"""What a polyhedron's file holds, whatever its format."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from rank1hull.exact.linalg import Rational, Vector
from rank1hull.exact.numbers import number_text
from rank1hull.limits import MAX_ENTRIES
from rank1hull.polyhedra.textfiles import TextFile

MAX_DIMENSION = 100_000
"""The most coordinates that a file may declare."""

_SMALL_INTEGER = re.compile(r"[+-]?[0-9]{1,18}")


@dataclass(frozen=True)
class Listing:
    """One description of a polyhedron, in the integer vectors of :class:`Polyhedron`.

    ``rows`` are points and rays if ``by_points``, and otherwise inequalities. ``linear`` are
    lines or equations. There are ``count`` rows, which a writer goes through once.
    """

    by_points: bool
    dimension: int
    rows: Iterable[Vector]
    count: int
    linear: Sequence[Vector] = ()


def read_numbers(file: TextFile, line: int, words: Iterable[str]) -> list[Rational]:
    """Read the entries on one line. Most are small integers, which need no fraction."""
    return [
        int(word) if _SMALL_INTEGER.fullmatch(word) else file.number(word, line, "an entry")
        for word in words
    ]


def require_size(file: TextFile, line: int, rows: int, dimension: int) -> None:
    """Refuse a matrix that would not fit in memory, before it is built."""
    if rows * (dimension + 1) > MAX_ENTRIES:
        raise file.error(
            line,
            f"{rows:,} rows of {dimension + 1:,} numbers are too many; at most {MAX_ENTRIES:,} "
            "numbers are read",
        )


def warn(file: TextFile, line: int, message: str) -> None:
    """Point out a line that can be read, but may not say what its author meant."""
    warnings.warn_explicit(message, UserWarning, str(file.path), line)


def entries_text(entries: Sequence[int], denominator: int = 1) -> str:
    """Write ``entries / denominator``, separated by spaces."""
    if denominator == 1 and max(map(abs, entries), default=0) < 2**63:
        return " ".join(map(str, entries))
    return " ".join(number_text(Fraction(x, denominator)) for x in entries)
