"""The outer and inner discretizations of Propositions 4 and 5."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from rank1hull.errors import InvalidInputError, TooLargeError, UnboundedError
from rank1hull.exact.arrays import Array, ArrayLike
from rank1hull.exact.numbers import as_choice, as_count
from rank1hull.exact.operand import Operand
from rank1hull.hulls.dispatch import as_set
from rank1hull.hulls.formulations import add_constraints, add_discretization
from rank1hull.polyhedra.modelling import cvxpy_constraints, flat_expression
from rank1hull.polyhedra.system import LinearSystem
from rank1hull.sets.bounds import FREE, Interval
from rank1hull.sets.factoring import Layout
from rank1hull.sets.membership import meets_constraints
from rank1hull.sets.rank_one_set import RankOneSet

_MOST_LEVELS = 50


@dataclass(frozen=True)
class Discretization:
    """A mixed-integer set that contains ``set`` (``kind`` "outer") or lies in it ("inner")."""

    set: RankOneSet
    levels: int
    kind: str
    by: str
    _bounds: tuple[Interval, ...]

    @property
    def _layout(self) -> Layout:
        return Layout.PLAIN if self.by == "rows" else Layout.TRANSPOSED

    @property
    def _steps(self) -> int:
        """The ratios are multiples of one over this, plus a remainder in an outer set."""
        return 2**self.levels - (self.kind == "inner")

    def contains(self, point: ArrayLike, tolerance: Any = None) -> bool:
        """Tell whether ``point`` is in the set; ``tolerance`` is as for :class:`RankOneSet`."""
        operand = Operand(point, "point", self.set.shape)
        slack = operand.tolerance(tolerance)
        if not meets_constraints(self.set._constraints, operand, slack):
            return False
        view = self._layout.view(operand.exact)
        sums, slack = view.sum(axis=1), slack * (1 + 2 * view.shape[1])
        if sums.sum() <= 0:
            return True
        for column in view.T:
            # Every row's share lies in the cell, so the column's share does too.
            nearest = math.floor(column.sum() / sums.sum() * self._steps)
            cells = range(max(nearest - 1, 0), min(nearest + 2, 2**self.levels))
            rests = (column - sums * Fraction(cell, self._steps) for cell in cells)
            if not any(self._admits(rest, sums, slack) for rest in rests):
                return False
        return True

    def _admits(self, rest: Array, sums: Array, slack: Fraction) -> bool:
        """Tell whether one remainder of the ratio accounts for what the digits leave."""
        width = Fraction(1, self._steps) if self.kind == "outer" else Fraction(0)
        low, high = Fraction(0), width
        for coefficient, rhs in self._envelopes(rest, sums, width):
            if coefficient > 0:
                high = min(high, (rhs + slack) / coefficient)
            elif coefficient < 0:
                low = max(low, (rhs + slack) / coefficient)
            elif rhs + slack < 0:
                return False
        return low <= high

    def _envelopes(self, rest: Array, sums: Array, width: Fraction) -> Iterator[tuple[Any, Any]]:
        """Yield McCormick's envelopes as ``coefficient * remainder <= rhs``."""
        for product, r, (l, u) in zip(rest, sums, self._bounds, strict=True):
            yield from ((l, product), (-u, -product))
            yield from ((u, product + width * (u - r)), (-l, width * (r - l) - product))

    def __contains__(self, point: ArrayLike) -> bool:
        return self.contains(point)

    def constraints(self, X: Any, ratios: Any = None) -> list[Any]:
        """Return mixed-integer cvxpy constraints which say that ``X`` lies in the set.

        Pass the same ``ratios`` here and to the hull's ``constraints`` to share ``t``, which is
        tighter than using both apart.
        """
        system, given = LinearSystem(), [flat_expression(X, "X", self.set.shape)]
        matrix = system.variables(*self.set.shape)
        view = self._layout.view(matrix)
        shares = system.variables(view.shape[1])
        if ratios is not None:
            given.append(flat_expression(ratios, "ratios", shares.shape))
        add_discretization(
            system, view, shares, self._bounds, self.levels, is_outer=self.kind == "outer"
        )
        add_constraints(system, matrix, self.set._constraints)
        return cvxpy_constraints(system, given)

    def __repr__(self) -> str:
        return f"<{self.kind} discretization by {self.by}, {self.levels} levels, of {self.set!r}>"


def discretize(
    S: RankOneSet, levels: int = 3, kind: str = "outer", by: str | None = None
) -> Discretization:
    """Write the share ``t_j`` of each column in binary, to ``levels`` digits.

    ``kind="outer"`` gives a mixed-integer set around ``S`` (Proposition 4), ``"inner"`` one
    within it (Proposition 5). ``by="rows"`` uses the bounds on the row sums; ``"columns"`` is the
    transpose. It is needed only if ``S`` has both. All constraints of ``S`` are kept.

    >>> from rank1hull import row_set
    >>> S = row_set([0, 0], [3, 3], columns=2)
    >>> [[1, 2], [1, 2]] in discretize(S, 2, "inner"), [[1, 1], [1, 1]] in discretize(S, 2, "inner")
    (True, False)
    """
    S, kind = as_set(S), as_choice(kind, "kind", ("outer", "inner"))
    if (levels := as_count(levels, "levels")) > _MOST_LEVELS:
        raise TooLargeError(f"levels is {levels}; a solver's floats hold at most {_MOST_LEVELS}")
    constraints = S._constraints
    if by is None:
        if constraints.bounds_rows and constraints.bounds_columns:
            raise InvalidInputError("S bounds both rows and columns; give by='rows' or 'columns'")
        is_flipped = S._layout is Layout.TRANSPOSED and not constraints.bounds_rows
        by = "columns" if constraints.bounds_columns or is_flipped else "rows"
    sides = constraints.rows, constraints.columns
    own, other = sides if as_choice(by, "by", ("rows", "columns")) == "rows" else sides[::-1]
    # Keep the bounds as given, as the paper does. Only a missing one is taken from the total.
    cap = constraints.total
    if all(x.upper is not None for x in other):
        cap &= Interval(upper=sum(x.upper for x in other))
    cap = cap if len(own) == 1 else FREE._replace(upper=cap.upper)
    bounds = tuple(x & cap if x.upper is None else x for x in own)
    if any(x.upper is None for x in bounds):
        raise UnboundedError(
            f"discretizing by {by} needs an upper bound on each of their sums, or on the total, "
            f"and {S!r} lacks one; add it"
        )
    return Discretization(S, levels, kind, by, bounds)
