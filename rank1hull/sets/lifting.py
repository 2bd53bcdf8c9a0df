"""A box-constrained QCQP as a linear objective over a rank-one set."""

from __future__ import annotations

import itertools
from collections.abc import Iterable
from typing import Any

import numpy as np

from rank1hull.errors import InvalidInputError
from rank1hull.exact.arrays import Array, ArrayLike, convert, exact_array, frozen, raw_vector, zeros
from rank1hull.exact.numbers import as_bound, brief
from rank1hull.limits import require_room
from rank1hull.sets.rank_one_set import RankOneSet


def lift_qcqp(
    Q: ArrayLike, a: ArrayLike, constraints: Iterable[tuple[ArrayLike, ArrayLike, Any]] = ()
) -> tuple[RankOneSet, Array]:
    """Lift ``x'Qx + a'x`` on ``[0, 1]^n``, with ``x'Q_k x + a_k'x <= b_k``, to a set and objective.

    ``constraints`` holds the triples ``(Q_k, a_k, b_k)``. The members of the set are the matrices
    ``(1, x)(1, x)'``, so ``x`` is ``W[0, 1:]``. Symmetry and ``W <= 1`` are implied, and stated
    for the sake of the relaxations.

    >>> from rank1hull import minimize
    >>> minimize(*lift_qcqp([[3]], [-2]))
    Optimum(value=-1/3, point=[[1, 1/3], [1/3, 1/9]])
    """
    objective = _lifted(Q, a, "Q", "a")
    size = len(objective)
    require_room(2 * size**2, 4 * size**2, "constraints in the lifting", "use fewer variables")
    units = np.eye(size**2, dtype=int).reshape(size, size, size, size)
    A = [-units[0, 0], *units.reshape(-1, size, size)]
    A += [units[i, j] - units[j, i] for i, j in itertools.permutations(range(size), 2)]
    b: list[Any] = [-1] + [1] * size**2 + [0] * (size**2 - size)
    if not isinstance(constraints, Iterable):
        raise InvalidInputError(f"constraints is {brief(constraints)}; give triples (Q, a, b)")
    for k, triple in enumerate(constraints):
        if not isinstance(triple, tuple | list) or len(triple) != 3:
            raise InvalidInputError(f"constraints[{k}] is {brief(triple)}; give a triple (Q, a, b)")
        A.append(
            _lifted(triple[0], triple[1], f"constraints[{k}][0]", f"constraints[{k}][1]", size - 1)
        )
        b.append(as_bound(triple[2], f"constraints[{k}][2]", upper=True))
    return RankOneSet(A, b), objective


def _lifted(Q: ArrayLike, a: ArrayLike, first: str, second: str, n: int | None = None) -> Array:
    quadratic, linear = exact_array(Q, first), convert(raw_vector(a, second), second)
    n = n or len(linear)
    if quadratic.shape != (n, n) or linear.shape != (n,) or not n:
        raise InvalidInputError(
            f"{first} has shape {quadratic.shape} and {second} has shape {linear.shape}; "
            "give an n by n matrix and n numbers, with one n throughout"
        )
    matrix = zeros((n + 1, n + 1))
    matrix[1:, 1:], matrix[0, 1:] = quadratic, linear
    return frozen(matrix)
