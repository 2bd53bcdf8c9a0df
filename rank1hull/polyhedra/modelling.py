"""From sparse rows to cvxpy constraints."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from rank1hull.errors import InvalidInputError
from rank1hull.exact.numbers import brief
from rank1hull.polyhedra.system import LinearSystem


def flat_expression(value: Any, name: str, shape: tuple[int, ...]) -> Any:
    """Check that ``value`` is an affine cvxpy expression of ``shape``; flatten it row by row."""
    import cvxpy as cp

    if not isinstance(value, cp.Expression):
        try:
            value = cp.Constant(np.asarray(value, dtype=float))
        except (TypeError, ValueError):
            raise InvalidInputError(
                f"{name} is {brief(value)}; give an affine cvxpy expression of shape {shape}"
            ) from None
    fits_flat = value.size == math.prod(shape) and min(value.ndim, len(shape)) <= 1
    if value.shape != shape and not fits_flat:
        raise InvalidInputError(f"{name} has shape {value.shape}; it must have shape {shape}")
    if not value.is_affine():
        raise InvalidInputError(f"{name} is {value}; it must be an affine expression")
    return cp.reshape(value, (value.size,), order="C")


def cvxpy_constraints(system: LinearSystem, given: Sequence[Any]) -> list[Any]:
    """State ``system`` in cvxpy. The flat expressions ``given`` are its first variables."""
    import cvxpy as cp

    known = sum(expression.size for expression in given)
    binaries = np.array(system.binaries, dtype=int)
    others = np.setdiff1d(np.arange(known, system.size), binaries)
    blocks = list(given)
    if others.size:
        blocks.append(cp.Variable(others.size, nonneg=True))
    if binaries.size:
        blocks.append(cp.Variable(binaries.size, boolean=True))
    matrix, rhs, is_equation = system.matrices()
    matrix = matrix[:, np.concatenate([np.arange(known), others, binaries])]
    stacked = cp.hstack(blocks)
    constraints = [expression >= 0 for expression in given]
    if is_equation.any():
        constraints.append(matrix[is_equation] @ stacked == rhs[is_equation])
    if not is_equation.all():
        constraints.append(matrix[~is_equation] @ stacked <= rhs[~is_equation])
    return constraints
