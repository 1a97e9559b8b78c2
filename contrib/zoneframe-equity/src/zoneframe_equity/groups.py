"""How much each beat counts for each group, from the columns of the beats file."""

import math
from collections.abc import Sequence
from numbers import Real
from typing import Any

import numpy as np

import zoneframe as zf


def neighbourhoods(city: zf.City, column: str) -> zf.Bools:
    """By neighbourhood and beat: whether the beat lies in it."""
    names = _column(city, column)
    for beat, name in zip(city.beats, names, strict=True):
        if name is None:
            raise zf.InputError(f'beat {beat} has no "{column}". Fill it in, in the beats file.')
    return np.array([[name == group for name in names] for group in dict.fromkeys(names)])


def residents(city: zf.City, column: str) -> zf.Floats:
    """A population group's count in each beat."""
    counts = _column(city, column)
    for beat, count in zip(city.beats, counts, strict=True):
        if not (isinstance(count, Real) and 0 <= float(count) < math.inf):
            shown = "empty" if count is None else repr(count)
            raise zf.InputError(
                f'"{column}" of beat {beat} is {shown}; expected a column of counts, each 0 or '
                "more. Correct the beats file."
            )
    if not any(counts):
        raise zf.InputError(f'"{column}" is 0 in every beat. Remove it from groups.')
    return np.array(counts, dtype=float)


def _column(city: zf.City, name: str) -> Sequence[Any]:
    by_folded = {key.casefold(): values for key, values in city.attributes.items()}
    values = city.attributes.get(name, by_folded.get(name.casefold()))
    if values is None:
        known = ", ".join(city.attributes) or "only the id"
        raise zf.InputError(f'the beats file has no column "{name}". It has: {known}.')
    return values
