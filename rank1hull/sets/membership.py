"""Is a matrix in a set? Nonnegative, within the constraints, and of rank at most one."""

from __future__ import annotations

from typing import Any

import numpy as np

from rank1hull.exact.arrays import EPSILON, Array, Operand
from rank1hull.sets.bounds import Interval
from rank1hull.sets.constraints import Constraints


def is_member(constraints: Constraints, point: Operand, tolerance: Any) -> bool:
    """Tell whether each condition can be met by moving entries by at most ``tolerance``."""
    if point.least < -tolerance:
        return False
    if any(f._is_violated(point.exact, tolerance) for f in constraints.others):
        return False
    largest = float(point.magnitude) if point.floats is not None else 0.0
    if point.floats is not None and tolerance < 1e75 and largest > 1e-75:
        # Rounding shifts each test by less than this change of the tolerance does.
        margin = 16 * (sum(constraints.shape) + 8) * EPSILON * (largest + float(tolerance))
        if tolerance > margin:
            if _fits(constraints, point.floats, float(tolerance) - margin):
                return True
            if not _fits(constraints, point.floats, float(tolerance) + margin):
                return False
    return _fits(constraints, point.exact, tolerance)


def _fits(constraints: Constraints, matrix: Array, tolerance: Any) -> bool:
    height, width = matrix.shape
    row_sums, column_sums = matrix.sum(axis=1), matrix.sum(axis=0)
    sums = (
        (constraints.rows, row_sums.tolist(), width),
        (constraints.columns, column_sums.tolist(), height),
        ([constraints.total], [sum(row_sums.tolist())], height * width),
    )
    for intervals, values, count in sums:
        pairs = zip(intervals, values, strict=True)
        if not all(_within(interval, value, count * tolerance) for interval, value in pairs):
            return False
    # The minors through the largest entry vanish exactly when the rank is at most one.
    sizes = abs(matrix)
    i, j = divmod(int(sizes.argmax()), width)
    minors = abs(matrix * matrix[i, j] - np.outer(matrix[:, j], matrix[i]))
    if not tolerance:
        return not minors.any()
    factors = sizes + sizes[i, j] + sizes[:, j, None] + sizes[i]
    return bool((minors <= tolerance * (factors + 2 * tolerance)).all())


def _within(interval: Interval, value: Any, slack: Any) -> bool:
    below = interval.upper is None or value - slack <= interval.upper
    return below and value + slack >= interval.lower and not interval.is_empty
