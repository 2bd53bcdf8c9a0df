"""Dropping inequalities that the others imply for every value of the parameters.

A row goes only when it is shown to be a nonnegative combination of rows that are still there, so
the set never changes. Some redundant rows may stay.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import cache

from rank1hull.exact.linalg import primitive
from rank1hull.exact.simplex import cheapest_combination
from rank1hull.limits import tracked
from rank1hull.symbolic.elimination import Row
from rank1hull.symbolic.signs import (
    NONNEGATIVE,
    NONPOSITIVE,
    POSITIVE,
    ZERO,
    Polynomial,
    Signs,
    fraction,
)

_MOST_SUMMANDS = 200


def prune(rows: Sequence[Row], signs: Signs) -> list[Row]:
    """Return those of ``rows`` that were not proved redundant, in their order."""
    return _without_sums(_without_dominated(rows, signs), signs) if rows else []


def sign_variable(row: Row) -> int | None:
    """Return the position of the variable ``x`` if the reduced row says ``x >= 0``."""
    support = [k for k, entry in enumerate(row) if entry]
    return support[0] if len(support) == 1 and not row[-1] and row[support[0]] == -1 else None


def _without_dominated(rows: Sequence[Row], signs: Signs) -> list[Row]:
    """Drop each row that follows from the rows ``x >= 0`` and a multiple of at most one other."""
    # The constant multiplies 1, which is as nonnegative as any variable.
    nonnegative = {len(rows[0]) - 1, *map(sign_variable, rows)}
    harmless = [NONPOSITIVE if k in nonnegative else ZERO for k in range(len(rows[0]))]

    def excess(row: Row, sign: int) -> int:
        """Mark, as bits, the entries of ``sign * row`` that the rows ``x >= 0`` do not cover."""
        return sum(1 << k for k, a in enumerate(row) if not signs.quick(a * sign) <= harmless[k])

    @cache
    def quotient(a: Polynomial, b: Polynomial) -> tuple[Polynomial, Polynomial] | None:
        _, p, q = a.cofactors(b)
        pairs = ((p, q), (-p, -q))
        proved = (x for x in pairs if signs.quick(x[0]) <= NONNEGATIVE)
        return next((x for x in proved if signs.quick(x[1]) == POSITIVE), None)

    @cache
    def is_covered(a: Polynomial, b: Polynomial, p: Polynomial, q: Polynomial, k: int) -> bool:
        return signs.quick(q * a - p * b) <= harmless[k]

    def follows(row: Row, other: Row) -> bool:
        pairs = list(zip(row, other, strict=True))
        multiples = dict.fromkeys(quotient(a, b) for a, b in pairs if a and b)
        return any(
            all(is_covered(a, b, *multiple, k) for k, (a, b) in enumerate(pairs))
            for multiple in multiples
            if multiple
        )

    kept = {}
    for index, row in enumerate(tracked(rows, "reading signs")):
        rising, falling = excess(row, 1), excess(row, -1)
        if rising or sign_variable(row) is not None:
            kept[index] = rising, falling
    for index in tracked(list(kept)[::-1], "pruning"):
        row, (rising, falling) = rows[index], kept[index]
        # The other row must supply all that rises here, and fall nowhere that this one does not.
        if rising and any(
            follows(row, rows[other])
            for other, (up, down) in kept.items()
            if not rising & ~up and not down & ~falling and other != index
        ):
            del kept[index]
    return [rows[index] for index in kept]


def _terms(row: Row) -> dict[tuple[int, tuple[int, ...]], Fraction]:
    return {(k, power): fraction(c) for k, entry in enumerate(row) for power, c in entry.items()}


def _without_sums(rows: Sequence[Row], signs: Signs) -> list[Row]:
    """Drop each row that is a sum of others and of assumptions, with numbers as multipliers."""
    if not rows:
        return []
    terms = list(map(_terms, rows))
    zeros = (signs.ring.zero,) * (len(rows[0]) - 1)
    kept = {index: {monomial for _, monomial in own} for index, own in enumerate(terms)}
    for index in tracked(range(len(rows) - 1, -1, -1), "pruning sums"):
        # Rows with other monomials would have to cancel them, which is rare and slow to find.
        constant = {*rows[index][-1], signs.ring.zero_monom}
        facts = [fact for fact in signs.nonnegatives if not constant.isdisjoint(fact)]
        allowed = kept[index].union(*facts)
        others = [terms[i] for i, own in kept.items() if i != index and own <= allowed]
        summands = [*others[:_MOST_SUMMANDS], *(_terms((*zeros, -fact)) for fact in facts)]
        places = sorted(set().union(*summands))
        if set(terms[index]) <= set(places):
            *columns, target = (
                primitive([own.get(place, 0) for place in places])
                for own in (*summands, terms[index])
            )
            if cheapest_combination(columns, target).status == "optimal":
                del kept[index]
    return [rows[index] for index in kept]
