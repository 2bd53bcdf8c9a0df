"""Converting between relations, stored rows of sympy expressions, and rows of polynomials."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any, TypeAlias

import sympy

from rank1hull.errors import InvalidInputError
from rank1hull.symbolic.arguments import Comparison
from rank1hull.symbolic.elimination import Row, reduced, unknown_sign
from rank1hull.symbolic.signs import NEGATIVE, POSITIVE, Signs

Formulas: TypeAlias = tuple[Any, ...]
"""A row as expanded sympy expressions. Their denominators are never zero."""


def linear_row(comparison: Comparison, name: str, variables: Sequence[Any], signs: Signs) -> Row:
    """Read a relation that is linear in ``variables``."""
    if comparison.operator == "<":
        raise InvalidInputError(f"{name} is {comparison.relation}, which is strict; use <= or >=")
    nonlinear = InvalidInputError(
        f"{name} is {comparison.relation}; give a relation that is linear in {variables}"
    )
    # One by one, because a denominator can vanish from view when the sides are put over one.
    powers = comparison.relation.atoms(sympy.Pow)
    for divisor in sorted((p.base for p in powers if p.exp < 0), key=str):
        if divisor.has(*variables):
            raise nonlinear
        _firm_sign(signs.ring(divisor.as_numer_denom()[0]), name, signs)
    top, bottom = (-comparison.gap).as_numer_denom()
    sign = _firm_sign(signs.ring(bottom), name, signs)
    slopes = [sympy.expand(top.diff(x)) for x in variables]
    if any(slope.has(*variables) for slope in slopes):
        raise nonlinear
    constant = top.xreplace(dict.fromkeys(variables, sympy.S.Zero))
    return reduced(tuple(sign * signs.ring(entry) for entry in (*slopes, constant)), signs)


def as_polynomials(rows: Iterable[Formulas], signs: Signs) -> list[Row]:
    """Clear the denominators of stored rows."""
    convert, result = cache(signs.ring), []
    for row in rows:
        pairs = [tuple(map(convert, entry.as_numer_denom())) for entry in row]
        scale = signs.ring.one
        for bottom in dict.fromkeys(bottom for _, bottom in pairs):
            scale *= bottom
        scale *= _firm_sign(scale, "the system", signs)
        result.append(tuple(top * scale.exquo(bottom) for top, bottom in pairs))
    return result


def as_formulas(rows: Iterable[Row]) -> tuple[Formulas, ...]:
    """Turn rows of polynomials into rows that can be stored and pickled."""
    convert = cache(lambda entry: entry.as_expr())
    return tuple(tuple(map(convert, row)) for row in rows)


def _firm_sign(divisor: Any, name: str, signs: Signs) -> int:
    possible = signs.thorough(divisor)
    if possible not in (POSITIVE, NEGATIVE):
        raise unknown_sign(divisor, f"a denominator in {name}", signs)
    return min(possible)
