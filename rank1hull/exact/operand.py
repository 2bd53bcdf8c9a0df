"""A point or an objective, as the user gave it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from rank1hull.errors import InvalidInputError
from rank1hull.exact.arrays import FLOAT_RANGE, Array, ArrayLike, convert, raw_array
from rank1hull.exact.linalg import dot
from rank1hull.exact.numbers import as_fraction, brief, is_float
from rank1hull.exact.surd import as_exact
from rank1hull.limits import checked, slices

DEFAULT_TOLERANCE = Fraction(1, 10**7)
"""For a point that holds floats, relative to its largest entry if that is above 1."""


class Operand:
    """A user's point or objective. A large float array is made exact only where needed."""

    def __init__(
        self, values: ArrayLike, name: str, shape: tuple[int, ...], *, rational: bool = False
    ) -> None:
        raw = raw_array(values, name)
        fits_flat = raw.size == math.prod(shape) and 1 in (raw.ndim, len(shape))
        if raw.shape != shape and not fits_flat:
            raise InvalidInputError(f"{name} has shape {raw.shape}; the set needs shape {shape}")
        raw = raw.reshape(shape)
        self.name = name
        self.has_floats = raw.dtype.kind == "f" or (
            raw.dtype == object and any(any(map(is_float, part)) for part in _parts(raw))
        )
        self._precision = Fraction(
            float(np.finfo(raw.dtype).eps) * 4 if raw.dtype.kind == "f" else 0
        )
        # Order and rounding agree with the exact values in these types, so they can wait.
        lazy = raw.dtype.kind in "iu" or raw.dtype == np.float64
        self.values = raw if lazy else convert(raw, name, as_fraction if rational else as_exact)
        self.least, self.greatest = self._extremes()

    def _extremes(self) -> tuple[Any, Any]:
        if not self.values.size:
            return Fraction(0), Fraction(0)
        if self.values.dtype == object:
            least = min(part.min() for part in _parts(self.values))
            return least, max(part.max() for part in _parts(self.values))
        ends = self.values.min(), self.values.max()
        if not np.isfinite(ends).all():
            convert(self.values, self.name)
        return as_fraction(ends[0], self.name), as_fraction(ends[1], self.name)

    @property
    def magnitude(self) -> Any:
        """The largest absolute value, exactly."""
        return max(self.greatest, -self.least)

    @cached_property
    def exact(self) -> Array:
        """Every entry as an exact number."""
        return self.exact_part(self.values)

    def exact_part(self, part: Array) -> Array:
        """Make a slice of ``values`` exact."""
        return part if part.dtype == object else convert(part, self.name)

    def inner(self, point: Array) -> Any:
        """Return the exact inner product with an exact point, skipping the point's zeros."""
        total = Fraction(0)
        for values, entries in zip(_parts(self.values), _parts(point), strict=True):
            support = np.nonzero(entries)
            total += dot(checked(self.exact_part(values[support])), entries[support])
        return total

    @cached_property
    def floats(self) -> Array | None:
        """The entries as :func:`approximate` gives them."""
        if not self.magnitude < FLOAT_RANGE:
            return None
        if self.values.dtype != object or not self.values.size:
            return np.asarray(self.values, dtype=float)
        parts = [part.astype(float) for part in _parts(self.values)]
        return np.concatenate(parts).reshape(self.values.shape)

    def tolerance(self, given: Any) -> Fraction:
        """Read a ``tolerance`` argument: how far each entry of this point may be off."""
        if given is None:
            if not self.has_floats:
                return Fraction(0)
            return max(DEFAULT_TOLERANCE, self._precision) * max(1, self.magnitude)
        tolerance = as_fraction(given, "tolerance")
        if tolerance < 0:
            raise InvalidInputError(f"tolerance is {brief(given)}; give a number of at least 0")
        return tolerance


def _parts(array: Array) -> Iterator[Array]:
    flat = array.ravel()
    return (flat[part] for part in slices(flat.size, 1))
