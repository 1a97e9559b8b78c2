"""Array types, and converters that make checked, read-only copies."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from zoneframe.errors import InputError

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

HOURS_PER_YEAR = 8760.0


def read_only(values: ArrayLike, dtype: Any) -> NDArray[Any]:
    array = np.array(values, dtype=dtype, order="C")
    array.flags.writeable = False
    return array


def floats(values: ArrayLike) -> Floats:
    return read_only(values, np.float64)


def optional_floats(values: ArrayLike | None) -> Floats | None:
    return None if values is None else floats(values)


def ints(values: ArrayLike) -> Ints:
    given = np.asarray(values)
    if given.dtype.kind == "f" and (given != np.round(given)).any():
        raise InputError(f"Expected whole numbers, but got {given.tolist()}.")
    return read_only(given, np.int64)


def bools(values: ArrayLike) -> Bools:
    return read_only(values, np.bool_)


def as_tuple(entries: Iterable[Any]) -> tuple[Any, ...]:
    """`tuple`, in a form that type checkers accept as a converter."""
    return tuple(entries)


def settle(owner: object, name: str, shape: tuple[int, ...], *, spread: bool = False) -> None:
    """Check that a field holds finite amounts of 0 or more in `shape`, or None.

    With `spread`, a single number is repeated to fill the shape.
    """
    array = getattr(owner, name)
    if array is None:
        return
    if spread and array.ndim == 0:
        array = read_only(np.full(shape, array), array.dtype)
        object.__setattr__(owner, name, array)
    place = f"{type(owner).__name__}.{name}"
    if array.shape != shape:
        raise InputError(f"{place} has shape {array.shape}; expected {shape}.")
    if array.size and not (array.min() >= 0 and array.max() < np.inf):
        bad = array[~(np.isfinite(array) & (array >= 0))][0]
        raise InputError(f"{place} holds {bad}; expected finite numbers of 0 or more.")
