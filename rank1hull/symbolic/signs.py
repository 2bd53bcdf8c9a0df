"""Proving the sign of a polynomial in the parameters.

An answer is a set that holds every sign the polynomial can take under the assumptions. It may
hold more: the rules are sound, and complete only when everything is linear.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

import sympy

from rank1hull.exact.linalg import primitive, unit
from rank1hull.exact.simplex import cheapest_combination
from rank1hull.symbolic.arguments import Comparison

Polynomial: TypeAlias = Any
"""An element of :attr:`Signs.ring`. These are far faster than sympy expressions."""

Possible: TypeAlias = frozenset[int]
_Fact: TypeAlias = tuple[Polynomial, bool]
"""A polynomial that is nonnegative, and whether it is positive."""

ZERO, POSITIVE, NEGATIVE = frozenset({0}), frozenset({1}), frozenset({-1})
NONNEGATIVE, NONPOSITIVE, ANY = ZERO | POSITIVE, ZERO | NEGATIVE, ZERO | POSITIVE | NEGATIVE

_MOST_PRODUCTS = 400


class Signs:
    """The polynomials in some parameters, and what the assumptions prove about their signs."""

    def __init__(self, parameters: Sequence[Any], comparisons: Iterable[Comparison]) -> None:
        self.ring = sympy.ring(list(parameters) or [sympy.Dummy()], sympy.QQ)[0]
        self._facts: list[_Fact] = [(self.ring.one, True)]
        for comparison in comparisons:
            gap = self.ring(comparison.gap)
            self._facts.append((gap, comparison.operator == "<"))
            if comparison.operator == "==":
                self._facts.append((-gap, False))
        self._quick: dict[Polynomial, Possible] = {}
        self._thorough: dict[Polynomial, Possible] = {}
        self._of_symbols = [_by_combination(x, self._facts) for x in self.ring.gens]

    @property
    def nonnegatives(self) -> list[Polynomial]:
        """The number 1 and the polynomials that are assumed nonnegative."""
        return [fact for fact, _ in self._facts]

    def is_contradictory(self) -> bool:
        """Tell whether the assumptions add up to ``0 > 0``."""
        return _is_combination(self.ring.zero, self._facts, is_strict=True)

    def quick(self, p: Polynomial) -> Possible:
        """Use the signs of the terms, and sums of assumptions times one monomial."""
        if p not in self._quick:
            possible = _sum(_product([self._monomial(m), _number(c)]) for m, c in p.items())
            if len(possible) > 1:
                shared = tuple(map(min, zip(*p, strict=True)))
                rest = p.quo_term((shared, self.ring.domain.one))
                possible &= _by_combination(p, self._facts)
                if any(shared):
                    possible &= _product([self._monomial(shared), self.quick(rest)])
            self._quick[p] = possible
        return self._quick[p]

    def thorough(self, p: Polynomial) -> Possible:
        """Use the factors of ``p`` too, and sums of products of assumptions (Handelman)."""
        if p not in self._thorough:
            possible = self.quick(p)
            if len(possible) > 1 and len(p) > 1:
                number, factors = p.factor_list()
                powers = [_power(self._by_products(f), k) for f, k in factors]
                possible &= _product([_number(number), *powers])
            if possible == ANY:
                possible = self._by_products(p)
            self._thorough[p] = possible
        return self._thorough[p]

    def _monomial(self, exponents: Sequence[int]) -> Possible:
        return _product(_power(s, k) for s, k in zip(self._of_symbols, exponents, strict=True) if k)

    def _by_products(self, p: Polynomial) -> Possible:
        possible, degree = self.quick(p), _degree(p)
        if len(possible) == 1 or degree < 2:
            return possible
        own = [x for x in self.ring.gens if p.degree(x) > 0]
        facts = [(x * x, False) for x in own]
        facts += [fact for fact in self._facts if any(fact[0].degree(x) > 0 for x in own)]
        products = dict.fromkeys([*self._facts, *facts])
        for count in range(2, degree + 1):
            if len(products) + math.comb(len(facts) + count - 1, count) > _MOST_PRODUCTS:
                break
            for chosen in itertools.combinations_with_replacement(facts, count):
                factors, strict = zip(*chosen, strict=True)
                if sum(map(_degree, factors)) <= degree:
                    products[math.prod(factors), all(strict)] = None
        return possible & _by_combination(p, list(products))


def fraction(number: Any) -> Fraction:
    """Convert a coefficient of a polynomial."""
    return Fraction(int(number.numerator), int(number.denominator))


def _degree(p: Polynomial) -> int:
    return max(map(sum, p), default=0)


def _number(number: Any) -> Possible:
    return POSITIVE if number > 0 else NEGATIVE


def _power(base: Possible, exponent: int) -> Possible:
    return frozenset(sign**exponent for sign in base)


def _product(factors: Iterable[Possible]) -> Possible:
    result = POSITIVE
    for factor in factors:
        result = frozenset(a * b for a in result for b in factor)
    return result


def _sum(terms: Iterable[Possible]) -> Possible:
    result = ZERO
    for term in terms:
        result = frozenset(
            s for a in result for b in term for s in (ANY if a * b < 0 else [a or b])
        )
    return result


def _by_combination(p: Polynomial, facts: Sequence[_Fact]) -> Possible:
    """Try to write ``p``, and ``-p``, as a nonnegative combination of the facts."""
    possible = ANY
    if set(p) <= {monomial for fact, _ in facts for monomial in fact}:
        for sign in (1, -1):
            if _is_combination(sign * p, facts, is_strict=False):
                is_strict = _is_combination(sign * p, facts, is_strict=True)
                possible &= {sign} if is_strict else {sign, 0}
    return possible


def _is_combination(p: Polynomial, facts: Sequence[_Fact], *, is_strict: bool) -> bool:
    """Tell whether the facts add up to ``p >= 0``, or to ``p > 0`` if ``is_strict``."""
    monomials = sorted(set(p).union(*(fact for fact, _ in facts)))

    def column(q: Polynomial, mark: bool) -> tuple[int, ...]:
        return primitive([*(fraction(q[m]) if m in q else 0 for m in monomials), int(mark)])

    columns = [column(fact, is_strict and is_positive) for fact, is_positive in facts]
    if is_strict:
        # A multiple of p is a combination in which the positive facts have some weight.
        columns.append(column(-p, False))
    target = unit(len(monomials) + 1, len(monomials)) if is_strict else column(p, False)
    return cheapest_combination(columns, target).status == "optimal"
