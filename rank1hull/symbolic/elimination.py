"""Fourier-Motzkin elimination that is right for every value of the parameters.

A row holds a polynomial for each variable and then a constant, and says that their sum, with the
variables put in, is at most 0 (or is 0, for an equation).

Each inequality carries a label: a set of input rows, as bits. Fix any values of the parameters.
After k steps the projection is described by the extreme rays y of the cone of multipliers that
cancel the k variables, and each has at most k + 1 nonzero entries (Chernikov). Every step keeps
this true: for each such y with a nonzero row, some kept row is a positive multiple of that row,
with a label inside the support of y. So a larger label can be dropped. Any other pruning between
steps would break the argument, and waits until the end.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, TypeAlias

from rank1hull.errors import InvalidInputError, TooLargeError
from rank1hull.exact.linalg import negated
from rank1hull.limits import check_time, tracked
from rank1hull.symbolic.signs import (
    ANY,
    NEGATIVE,
    NONNEGATIVE,
    NONPOSITIVE,
    POSITIVE,
    ZERO,
    Polynomial,
    Signs,
)

Row: TypeAlias = tuple[Polynomial, ...]

MAX_ROWS = 5_000
"""The most inequalities that one step may produce."""


def eliminate(
    inequalities: Sequence[Row],
    equations: Sequence[Row],
    variables: Mapping[int, Any],
    signs: Signs,
) -> tuple[list[Row], list[Row]]:
    """Return the inequalities and equations of the projection along ``variables``, by position."""
    left = dict(variables)
    while pivots := [
        (row, k)
        for k in left
        for row in equations
        if signs.thorough(row[k]) in (POSITIVE, NEGATIVE)
    ]:
        row, k = pivots[0]
        pivot = row if signs.thorough(row[k]) == POSITIVE else negated(row)
        inequalities, equations = (
            [reduced(_added(pivot[k], r, -r[k], pivot), signs) if r[k] else r for r in rows]
            for rows in (inequalities, equations)
        )
        del left[k]
    unsolved = [row for row in equations if any(row[k] for k in left)]
    halves = [*inequalities, *unsolved, *map(negated, unsolved)]
    labelled = _merged(((row, 1 << index) for index, row in enumerate(halves)), signs)
    for done, (k, variable) in enumerate(left.items()):
        labelled = _merged(_step(labelled, k, variable, done + 2, signs), signs)
    kept = (reduced(row, signs) for row in equations if any(row) and row not in unsolved)
    return list(labelled), list(dict.fromkeys(kept))


def reduced(row: Row, signs: Signs) -> Row:
    """Divide a nonzero row by a common factor that is positive for all parameters."""
    entries = sorted(filter(None, row), key=len)
    if not entries:
        return row
    common = entries[0]
    for entry in entries[1:]:
        common = common if common.is_ground else common.gcd(entry)
    if not common.is_ground and signs.quick(common) in (POSITIVE, NEGATIVE):
        common *= min(signs.quick(common))
        row = tuple(entry and entry.exquo(common) for entry in row)
    numbers = [number for entry in row for number in entry.values()]
    content = signs.ring.domain(
        math.gcd(*(int(x.numerator) for x in numbers)),
        math.lcm(*(int(x.denominator) for x in numbers)),
    )
    return row if content == 1 else tuple(entry.quo_ground(content) for entry in row)


def unknown_sign(p: Polynomial, role: str, signs: Signs) -> InvalidInputError:
    """Return the error that asks for the assumption which makes ``p`` positive or negative."""
    expression, possible = p.as_expr(), signs.thorough(p)
    if expression.could_extract_minus_sign():
        expression, possible = -expression, frozenset(-sign for sign in possible)
    pairs = ((1, ">"), (-1, "<"))
    options = " or ".join(f"assume=[{expression} {s} 0]" for sign, s in pairs if sign in possible)
    if not options:
        return InvalidInputError(f"{expression}, {role}, is 0 under the assumptions; remove it")
    doubt = "the sign of" if possible == ANY else "whether 0 is a value of"
    return InvalidInputError(
        f"cannot decide {doubt} {expression}, {role}; add {options}, "
        "or declare signs on the symbols, as in sympy.Symbol(name, positive=True)"
    )


def _step(
    labelled: Mapping[Row, int], k: int, variable: Any, largest: int, signs: Signs
) -> Iterator[tuple[Row, int]]:
    role = f"which multiplies {variable}"
    above: list[Row] = []
    below: list[Row] = []
    for row, label in tracked(labelled.items(), f"signs of {variable}"):
        possible = signs.thorough(row[k])
        if possible == ZERO:
            yield (*row[:k], signs.ring.zero, *row[k + 1 :]), label
        elif possible <= NONNEGATIVE:
            above.append(row)
        elif possible <= NONPOSITIVE:
            below.append(row)
        else:
            raise unknown_sign(row[k], role, signs)
    # Where its coefficient vanishes, a row must survive as it is. Its sum with a row whose
    # opposite coefficient never vanishes is then a positive multiple of it, so takes its label.
    for side, opposite in ((above, below), (below, above)):
        firm = next((row for row in opposite if 0 not in signs.thorough(row[k])), None)
        for row in side:
            if 0 in signs.thorough(row[k]):
                if firm is None:
                    raise unknown_sign(row[k], role, signs)
                first, second = (row, firm) if side is above else (firm, row)
                yield _cancelled(first, second, k, signs), labelled[row]
    labels = [labelled[row] for row in below]
    for first in tracked(above, f"eliminating {variable}"):
        own = labelled[first]
        for second, label in zip(below, labels, strict=True):
            if (own | label).bit_count() <= largest:
                yield _cancelled(first, second, k, signs), own | label


def _cancelled(above: Row, below: Row, k: int, signs: Signs) -> Row:
    """Add nonnegative multiples of two rows, as small as can be proved so, to cancel entry k."""
    a, b = above[k], -below[k]
    _, p, q = a.cofactors(b)
    for x, y in ((p, q), (-p, -q)):
        if signs.thorough(x) | signs.thorough(y) <= NONNEGATIVE:
            return _added(y, above, x, below)
    return _added(b, above, a, below)


def _merged(rows: Iterable[tuple[Row, int]], signs: Signs) -> dict[Row, int]:
    """Keep one copy of each row, with a label inside the labels of all its copies."""
    labelled: dict[Row, int] = {}
    for row, label in rows:
        check_time()
        if any(row):
            key = reduced(row, signs)
            labelled[key] = labelled.get(key, label) & label
        if len(labelled) > MAX_ROWS:
            raise TooLargeError(
                f"the elimination needs more than {MAX_ROWS:,} symbolic inequalities; "
                "eliminate fewer variables at once, or substitute numbers and use project"
            )
    return labelled


def _added(a: Polynomial, first: Row, b: Polynomial, second: Row) -> Row:
    return tuple(a * x + b * y for x, y in zip(first, second, strict=True))
