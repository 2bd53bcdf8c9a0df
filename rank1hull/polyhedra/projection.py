"""Eliminating variables from a system of inequalities.

Both methods take the cone of the inequalities and the cone of the points. The points serve only
to prune: a row stays if the set of points on which it is tight is maximal.
"""

from __future__ import annotations

from collections.abc import Sequence

from rank1hull.exact.linalg import Span, Vector, products, unit
from rank1hull.limits import checked, require_room, tracked
from rank1hull.polyhedra import engines
from rank1hull.polyhedra.cone import Cone


def fourier_motzkin(inequalities: Cone, points: Cone, keep: Sequence[int]) -> Cone:
    """Eliminate one variable at a time with cdd, pruning after each step."""
    system, columns = _substitute(inequalities, points, keep)
    for _ in tracked(range(len(columns) - len(keep)), "Fourier-Motzkin"):
        dropped = [at for at, column in enumerate(columns) if column not in keep]
        position = min(checked(dropped), key=lambda at: _pairs(system.rays, at))
        require_room(
            _pairs(system.rays, position),
            10 * len(columns),  # cdd holds each entry as a GMP fraction
            "rows in the next Fourier-Motzkin step",
            "try method='vertices'",
        )
        rest = [at for at in range(len(columns)) if at != position]
        rows = system.select([*rest, position]).rays
        columns = [columns[at] for at in rest]
        combined = engines.eliminate_last(rows) if rows else []
        system = Cone(len(rest), tuple(map(tuple, combined)), system.select(rest).lines)
        system = system.minimal_by_incidence(points.select(columns))
    return system


def block_elimination(inequalities: Cone, points: Cone, keep: Sequence[int], engine: str) -> Cone:
    """Eliminate all variables at once: list the extreme ways to cancel them."""
    system, columns = _substitute(inequalities, points, keep)
    count, dropped = len(system.rays), len(columns) - len(keep)
    by_column = list(zip(*system.rays, strict=True))
    rows: Sequence[Vector] = []
    if count:
        require_room(count, count, "rows to combine", "try method='vertices'")
        signs = [unit(count, row) for row in checked(range(count))]
        multipliers = Cone.of(count, signs, by_column[:dropped]).polar(engine).rays
        rows = products(multipliers, by_column[dropped:], count).tolist()
    projected = Cone.of(len(keep), rows, [line[dropped:] for line in system.lines])
    return projected.minimal_by_incidence(points.select(keep))


def _pairs(rows: Sequence[Vector], position: int) -> int:
    return sum(row[position] > 0 for row in rows) * sum(row[position] < 0 for row in rows)


def _substitute(inequalities: Cone, points: Cone, keep: Sequence[int]) -> tuple[Cone, list[int]]:
    """Remove the variables that equations, implicit ones too, determine.

    Return the system and its columns, the kept ones last. No equation that is left involves a
    variable to eliminate.
    """
    order = [column for column in range(points.size) if column not in keep] + list(keep)
    dropped = points.size - len(keep)
    system = inequalities.minimal_by_incidence(points).select(order)
    # In echelon form an equation has its pivot in a dropped column if it involves one at all,
    # and every other row is zero there.
    solved = Span(line[:dropped] for line in system.lines).pivots
    free = [at for at in range(points.size) if at not in solved]
    lines = tuple(line for line in system.lines if not any(line[:dropped]))
    return Cone(points.size, system.rays, lines).select(free), [order[at] for at in free]
