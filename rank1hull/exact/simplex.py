"""An exact simplex method for small linear programs.

The engines have their own, but PPL's gives no dual values, and the two break ties differently.
Certificates need the duals, and no result may depend on the engine.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

import numpy as np

from rank1hull.exact.linalg import Rational, clear_denominators
from rank1hull.limits import checked, slices, tracked


@dataclass(frozen=True)
class Combination:
    """The outcome of :func:`cheapest_combination`.

    When optimal, ``weights`` attain ``value``, and ``prices . column <= cost`` for every column
    with ``prices . target == value``. When infeasible, ``prices . column <= 0`` for every column
    and ``prices . target > 0``.
    """

    status: Literal["optimal", "infeasible", "unbounded"]
    weights: tuple[Fraction, ...] = ()
    prices: tuple[Fraction, ...] = ()
    value: Fraction = Fraction(0)


def cheapest_combination(
    columns: Sequence[Sequence[int]],
    target: Sequence[Rational],
    costs: Sequence[int] | None = None,
) -> Combination:
    """Write ``target`` as a nonnegative combination of ``columns``, at least cost.

    >>> cheapest_combination([(1, 0), (0, 1), (1, 1)], (2, 1), costs=(1, 1, 1)).weights
    (Fraction(1, 1), Fraction(0, 1), Fraction(1, 1))
    """
    rhs, scale = clear_denominators(target)
    tableau = _Tableau(columns, rhs, costs or [0] * len(columns))
    tableau.optimize(_SHORTFALL)
    if tableau.cells[_SHORTFALL, -1]:
        return Combination("infeasible", prices=tableau.prices(_SHORTFALL))
    tableau.expel_artificials()
    if not tableau.optimize(_COST):
        return Combination("unbounded")
    scale *= tableau.denominator
    weights = [Fraction(0)] * len(columns)
    for row, column in enumerate(tableau.basis):
        if column < len(columns):
            weights[column] = Fraction(tableau.cells[row, -1], scale)
    value = Fraction(-tableau.cells[_COST, -1], scale)
    return Combination("optimal", tuple(weights), tableau.prices(_COST), value)


_COST, _SHORTFALL = -2, -1


class _Tableau:
    """Integers over one common denominator, so that a pivot needs no gcd (Bareiss)."""

    def __init__(
        self, columns: Sequence[Sequence[int]], rhs: list[int], costs: Sequence[int]
    ) -> None:
        m, n = len(rhs), len(columns)
        self.width, self.denominator = n, 1
        self.signs = [-1 if b < 0 else 1 for b in rhs]
        self.basis = list(range(n, n + m))
        cells = np.zeros((m + 2, n + m + 1), dtype=object)
        cells[:m, -1] = [abs(b) for b in rhs]
        cells[_SHORTFALL, -1] = -sum(map(abs, rhs))
        signs, body = np.array(self.signs, dtype=object), cells[:, :n]
        for part in slices(n, m):
            block = np.array(columns[part], dtype=object).reshape(len(columns[part]), m) * signs
            body[:m, part], body[_SHORTFALL, part] = block.T, -block.sum(axis=1)
        cells[range(m), self.basis] = 1
        cells[_COST, :n] = costs
        self.cells = cells

    def optimize(self, objective: int) -> bool:
        """Pivot until the given row is optimal; return ``False`` if it is unbounded."""
        stalled = 0
        for _ in tracked(itertools.count() if self.width else (), "linear programming"):
            reduced = self.cells[objective, : self.width]
            # Steepest first; Bland's rule, which cannot cycle, once that stops making progress.
            bland = stalled > len(self.basis)
            column = int(np.argmax(reduced < 0) if bland else np.argmin(reduced))
            if reduced[column] >= 0 or (objective == _SHORTFALL and not self.cells[-1, -1]):
                break
            entries, rhs = self.cells[:-2, column].tolist(), self.cells[:-2, -1].tolist()
            rows = [row for row, entry in enumerate(entries) if entry > 0]
            if not rows:
                return False
            row = min(checked(rows), key=lambda r: (Fraction(rhs[r], entries[r]), self.basis[r]))
            stalled = 0 if rhs[row] else stalled + 1
            self._pivot(row, column)
        return True

    def expel_artificials(self) -> None:
        """Pivot out the artificial variables, which are all zero, where a column allows it."""
        for row, column in enumerate(self.basis):
            if column >= self.width:
                nonzero = np.flatnonzero(self.cells[row, : self.width])
                if nonzero.size:
                    self._pivot(row, int(nonzero[0]))

    def prices(self, objective: int) -> tuple[Fraction, ...]:
        """Read the dual values off the artificial columns."""
        cost = self.denominator if objective == _SHORTFALL else 0
        reduced = self.cells[objective, self.width : -1]
        return tuple(
            Fraction(sign * (cost - x), self.denominator)
            for sign, x in zip(self.signs, reduced, strict=True)
        )

    def _pivot(self, row: int, column: int) -> None:
        kept = self.cells[row] if self.cells[row, column] > 0 else -self.cells[row]
        pivot, cells = kept[column], np.empty_like(self.cells)
        length = 1 + max(pivot, self.denominator).bit_length() // 256
        for part in slices(len(kept), len(cells) * length**2):
            block = self.cells[:, part] * pivot - np.outer(self.cells[:, column], kept[part])
            cells[:, part] = block if self.denominator == 1 else block // self.denominator
        cells[row] = kept
        self.cells, self.denominator, self.basis[row] = cells, pivot, column
