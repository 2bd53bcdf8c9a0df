"""Which known result describes the hull of a set."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal, TypeAlias

from rank1hull.exact.arrays import Array
from rank1hull.sets.bounds import FREE
from rank1hull.sets.constraints import Constraints
from rank1hull.sets.factoring import Factored, Layout, entry_bounds, factor

Kind: TypeAlias = Literal["single_constraint", "one_column", "one_row", "entrywise", "general"]


@dataclass(frozen=True)
class Structure:
    """Which result applies to a set, and why.

    ``kind`` is a fixed word for programs; ``result`` and ``reason`` are for people.
    """

    kind: Kind
    result: str
    reason: str
    _factored: Factored | None = field(default=None, compare=False)
    _entry_bounds: Array | None = field(default=None, compare=False)

    def __str__(self) -> str:
        return f"{self.result}: {self.reason}"

    def __repr__(self) -> str:
        return f"<{self}>"


def detect(constraints: Constraints, first: Layout) -> Structure:
    """Find the most specific structure. Where both layouts factor, ``first`` is used."""
    second = Layout.PLAIN if first is Layout.TRANSPOSED else Layout.TRANSPOSED
    factored = factor(constraints, first) or factor(constraints, second)
    if factored is None:
        factored = factor(constraints, Layout.FLAT)
    if factored is not None:
        return _describe(factored)
    upper = entry_bounds(constraints)
    if upper is not None:
        reason = "the only constraints are W[i,j] <= a[i] b[j]"
        return Structure("entrywise", "Boolean quadric polytope", reason, _entry_bounds=upper)
    reason = "extreme points may have several nonzero rows and columns"
    return Structure("general", "No known hull", reason)


def _describe(factored: Factored) -> Structure:
    box = factored.box
    directions = sum(x != FREE for x in (*box.entries, box.total))
    directions += len({frozenset(_ray(terms)) for terms, _ in factored.extra})
    if directions <= 1:
        reason = "all constraints are multiples of one matrix"
        return Structure("single_constraint", "Proposition 1", reason, factored)
    plain = factored.layout is Layout.PLAIN
    line, cross = ("row", "column") if plain else ("column", "row")
    if factored.extra or set(factored.beta) != {1}:
        result = "Theorem 1"
        reason = f"the {line}s of all constraint matrices are multiples of one vector"
    elif box.total == FREE:
        result, reason = "Proposition 2", f"only {line} sums are bounded"
    else:
        result, reason = "Proposition 3", f"only {line} sums and the total are bounded"
    return Structure(
        "one_column" if plain else "one_row",
        result if plain else f"{result}, transposed",
        f"{reason}, so an extreme point has at most one nonzero {cross}",
        factored,
    )


def _ray(terms: tuple[tuple[int, int], ...]) -> list[tuple[int, Fraction]]:
    return [(index, Fraction(value, terms[0][1])) for index, value in terms]
