"""Finding a direction that separates a point from a convex set, given only its linear optima."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np

from rank1hull.errors import SolverError
from rank1hull.exact.arrays import Array
from rank1hull.limits import tracked

RESOLUTION = 1e-7
"""In a set of size 1, a point this near counts as inside: floats cannot aim a cut any finer."""

_MOST_STEPS = 20_000


def separating_directions(
    point: Array, farthest: Callable[[Array], Array], tolerance: float
) -> Iterator[Array]:
    """Yield ever better directions in which ``point`` sticks out; end when it is near enough.

    This is Wolfe's method: project on the hull of the optima so far, and add the optimum in the
    direction of the residual.
    """
    from scipy.optimize import nnls

    offsets = (farthest(point) - point)[:, None]
    target, previous = np.append(np.zeros(len(point)), 1), np.inf
    for _ in tracked(range(_MOST_STEPS), "separating"):
        # The cone over the offsets at height 1 is nearest to the target along the ray through
        # their shortest convex combination.
        matrix = np.vstack([offsets, np.ones(offsets.shape[1])])
        weights = nnls(matrix, target, maxiter=50 * matrix.shape[1])[0]
        residual = -offsets @ weights / weights.sum()
        distance = float(np.linalg.norm(residual))
        if abs(residual).max() <= max(tolerance, RESOLUTION):
            return
        direction = residual / distance
        offset = farthest(direction) - point
        clearance = -offset @ direction
        is_stuck = distance >= previous
        if clearance > max(distance / 2, tolerance * abs(direction).sum()) or is_stuck:
            yield direction
        if clearance >= distance * (1 - 1e-3) or (is_stuck and distance <= 10 * RESOLUTION):
            return
        if is_stuck:
            break
        offsets, previous = np.column_stack([offsets[:, weights > 0], offset]), distance
    raise SolverError(
        "the point is too near the boundary to tell on which side it lies; give a larger tolerance"
    )
