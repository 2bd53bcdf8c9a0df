"""The paper's formulations, each written once as sparse rows.

Exact polyhedra, cvxpy constraints, symbolic systems and pooling models are all built from these.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from rank1hull.exact.arrays import Array
from rank1hull.polyhedra.system import LinearSystem, total
from rank1hull.sets.bounds import Row
from rank1hull.sets.factoring import Factored


def add_hull(
    system: LinearSystem,
    matrix: Array,
    ratios: Array,
    rows: Iterable[Row],
    beta: Sequence[Any] | None = None,
) -> None:
    """Add Theorem 1(iii): ``beta[j] * column j`` lies in ``t[j] * P``, and ``t`` sums to 1.

    ``matrix`` and ``ratios`` hold the indices of ``W`` and ``t``, and ``rows`` describe ``P``.
    """
    system.equal(total(ratios), 1)
    rows = [(terms, -rhs) for terms, rhs in rows]
    for j, (column, ratio) in enumerate(zip(matrix.T.tolist(), ratios.tolist(), strict=True)):
        weight = 1 if beta is None else beta[j]
        for terms, share in rows:
            system.at_most([*[(column[i], a * weight) for i, a in terms], (ratio, share)])


def hull_system(shape: tuple[int, int], factored: Factored) -> LinearSystem:
    """Return the extended formulation of a factored set: ``W`` row by row, then ``t``."""
    system = LinearSystem()
    matrix = factored.layout.view(system.variables(*shape))
    ratios = system.variables(len(factored.beta))
    add_hull(system, matrix, ratios, factored.rows(), factored.beta)
    return system
