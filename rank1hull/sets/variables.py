"""The entries of ``W`` as sympy symbols."""

from __future__ import annotations

from typing import Any

from rank1hull.polyhedra.inequality import variable_names


def matrix_symbols(shape: tuple[int, int]) -> Any:
    """Return the sympy matrix of the symbols ``W[i,j]``, the same for every set of this shape."""
    import sympy

    return sympy.ImmutableMatrix(
        *shape, [sympy.Symbol(n, real=True) for n in variable_names(shape)]
    )
