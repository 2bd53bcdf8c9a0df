"""Polynomials of degree at most two, as their rational coefficients from the constant up."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, TypeAlias

from rank1hull.exact.linalg import primitive
from rank1hull.exact.surd import Exact, Surd

Quadratic: TypeAlias = Sequence[Any]
Range: TypeAlias = "tuple[Exact, Exact]"


def evaluate(p: Quadratic, x: Any) -> Any:
    """Return ``p(x)``."""
    return p[0] + x * (p[1] + x * p[2])


def roots(p: Quadratic) -> list[Exact]:
    """Return the real roots in order, a double one twice; none if ``p`` is constant."""
    c, b, a = primitive(p)
    if not a:
        return [Fraction(-c, b)] if b else []
    if (discriminant := b * b - 4 * a * c) < 0:
        return []
    centre, radius = Fraction(-b, 2 * a), Surd(0, Fraction(1, 2 * abs(a)), discriminant)
    return [centre - radius, centre + radius]


def where_nonnegative(p: Quadratic, ranges: Sequence[Range]) -> list[Range]:
    """Cut closed ranges down to where ``p >= 0``. A range may shrink to a single point."""
    zeros = roots(p)
    lead = p[2] or p[1] or p[0]
    if not zeros or (lead > 0 and len(zeros) == 2 and zeros[0] == zeros[1]):
        return list(ranges) if lead >= 0 else []
    parts = []
    for low, high in ranges:
        if len(zeros) == 1:
            parts.append((max(low, zeros[0]), high) if lead > 0 else (low, min(high, zeros[0])))
        elif lead > 0:
            parts += [(low, min(high, zeros[0])), (max(low, zeros[1]), high)]
        else:
            parts.append((max(low, zeros[0]), min(high, zeros[1])))
    return [(low, high) for low, high in parts if low <= high]


def maximize_ratio(p: Quadratic, q: Quadratic, low: Exact, high: Exact) -> tuple[Exact, Exact]:
    """Return the largest ``p/q`` on a range where ``q > 0``, and where it is attained.

    >>> maximize_ratio([-2, 0, -1], [0, 1, 0], Fraction(1), Fraction(2))
    (-2*sqrt(2), sqrt(2))
    """
    slope = p[1] * q[0] - p[0] * q[1], 2 * (p[2] * q[0] - p[0] * q[2]), p[2] * q[1] - p[1] * q[2]
    places = [low, high, *(x for x in roots(slope) if low < x < high)]
    return max(((evaluate(p, x) / evaluate(q, x), x) for x in places), key=lambda pair: pair[0])
