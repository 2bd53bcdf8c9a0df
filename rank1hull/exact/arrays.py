"""Reading arrays of numbers exactly, whatever holds them."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Set
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from rank1hull.errors import InvalidInputError
from rank1hull.exact.numbers import as_fraction, brief, is_float
from rank1hull.limits import check_time

Array: TypeAlias = NDArray[Any]
ArrayLike: TypeAlias = Any
"""Nested lists, a NumPy or SciPy array or a sympy matrix, holding any kind of number."""

EPSILON = 2.0**-52
DEFAULT_TOLERANCE = Fraction(1, 10**7)
"""For a point that holds floats, relative to its largest entry if that is above 1."""

# Products of up to three such numbers, and their sums, cannot overflow.
_FLOAT_RANGE = 1e75


def object_array(entries: Iterable[Any], shape: tuple[int, ...]) -> Array:
    """Return a read-only object array of ``entries``, laid out row by row."""
    return frozen(np.fromiter(entries, dtype=object, count=math.prod(shape)).reshape(shape))


def frozen(array: Array) -> Array:
    """Make ``array`` read-only and return it."""
    array.flags.writeable = False
    return array


def zeros(shape: tuple[int, ...]) -> Array:
    """Return a writable array of exact zeros."""
    return np.full(shape, Fraction(0), dtype=object)


def raw_array(values: ArrayLike, name: str) -> Array:
    """Return ``values`` as an array, each number still of the type it came in."""
    if hasattr(values, "toarray"):
        values = values.toarray()
    elif getattr(values, "is_Matrix", False):
        values = values.tolist()
    if isinstance(values, np.ndarray) or hasattr(values, "to_numpy"):
        array = np.asarray(values)
        if array.dtype != object or not (array.ndim and array.size and _is_nested(array.flat[0])):
            return array
    if isinstance(values, Mapping | Set):
        raise InvalidInputError(f"{name} is {brief(values)}; give its numbers in order, in a list")
    if not _is_nested(values):
        return object_array([values], ())
    items = list(values)
    if not any(map(_is_nested, items)):
        return object_array(items, (len(items),))
    parts = [raw_array(item, f"{name}[{index}]") for index, item in enumerate(items)]
    for index, part in enumerate(parts):
        if part.shape != parts[0].shape:
            raise InvalidInputError(
                f"{name}[{index}] has shape {part.shape} but {name}[0] has shape "
                f"{parts[0].shape}; give them all one shape"
            )
    return object_array((x for part in parts for x in part.flat), (len(parts), *parts[0].shape))


def _is_nested(value: Any) -> bool:
    if isinstance(value, int | float | Fraction | str | bytes):
        return False
    if isinstance(value, np.ndarray):
        return value.ndim > 0
    return isinstance(value, Iterable) or getattr(value, "is_Matrix", False) is True


def raw_vector(values: ArrayLike, name: str) -> Array:
    """Return a flat list, or a matrix of one row or column, as a raw vector."""
    array = raw_array(values, name)
    if array.ndim != 1 and not (array.ndim == 2 and 1 in array.shape):
        raise InvalidInputError(f"{name} has shape {array.shape}; give a flat list of numbers")
    return array.ravel()


def convert(array: Array, name: str, read: Callable[[Any, str], Any] = as_fraction) -> Array:
    """Read every entry of a raw array, naming the position of one that is refused."""
    flat, entries = array.ravel(), []
    try:
        for start in range(0, flat.size, 20_000):
            check_time()
            block = flat[start : start + 20_000]
            plain = block.dtype.kind in "iub" or block.dtype == np.float64
            entries += [read(x, name) for x in (block.tolist() if plain else block)]
    except InvalidInputError:
        for index in np.ndindex(array.shape):
            read(array[index], f"{name}[{', '.join(map(str, index))}]" if index else name)
        raise
    return object_array(entries, array.shape)


def exact_array(values: ArrayLike, name: str) -> Array:
    """Read ``values`` as an object array of fractions."""
    return convert(raw_array(values, name), name)


def approximate(array: Array) -> Array | None:
    """Round an array to floats for screening, or return ``None`` if it is out of safe range.

    Each float is within a relative ``EPSILON`` of its number, or within 1e-300 of it.
    """
    try:
        floats = np.asarray(array, dtype=float)
    except OverflowError:
        return None
    return floats if magnitude(floats) < _FLOAT_RANGE else None


def magnitude(array: Array) -> Any:
    """Return the largest absolute value in ``array``, or 0 if it is empty."""
    return max(array.max(), -array.min()) if array.size else 0


class Operand:
    """A user's point or objective. A large float array is made exact only where needed."""

    def __init__(self, values: ArrayLike, name: str, shape: tuple[int, ...]) -> None:
        raw = raw_array(values, name)
        fits_flat = raw.size == math.prod(shape) and 1 in (raw.ndim, len(shape))
        if raw.shape != shape and not fits_flat:
            raise InvalidInputError(f"{name} has shape {raw.shape}; the set needs shape {shape}")
        raw = raw.reshape(shape)
        self.name = name
        self.has_floats = raw.dtype.kind == "f" or (
            raw.dtype == object and any(map(is_float, raw.flat))
        )
        # Order and rounding agree with the exact values in these types, so they can wait.
        lazy = raw.dtype.kind in "iu" or raw.dtype == np.float64
        self.values = raw if lazy else convert(raw, name)
        self.least, self.greatest = self._extremes()

    def _extremes(self) -> tuple[Any, Any]:
        if not self.values.size:
            return Fraction(0), Fraction(0)
        ends = self.values.min(), self.values.max()
        if self.values.dtype == object:
            return ends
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

    @cached_property
    def floats(self) -> Array | None:
        """The entries as :func:`approximate` gives them."""
        return np.asarray(self.values, dtype=float) if self.magnitude < _FLOAT_RANGE else None

    def tolerance(self, given: Any) -> Fraction:
        """Read a ``tolerance`` argument: how far each entry of this point may be off."""
        if given is None:
            if not self.has_floats:
                return Fraction(0)
            return DEFAULT_TOLERANCE * max(1, self.magnitude)
        tolerance = as_fraction(given, "tolerance")
        if tolerance < 0:
            raise InvalidInputError(f"tolerance is {brief(given)}; give a number of at least 0")
        return tolerance
