"""Copies what a value holds, so that a change in it can be found and named."""

import contextlib
from collections.abc import Iterator, Mapping

import attrs
import numpy as np

from zoneframe.errors import InputError
from zoneframe.model.evaluation import Evaluation
from zoneframe.optimise.problem import PosedProblem

_PROPERTIES = {
    Evaluation: ("labels", "assignment", "zones", "beats", "city", "demand"),
    PosedProblem: ("start", "current", "city", "demand", "rules"),
}


@contextlib.contextmanager
def unchanged(**inputs: object) -> Iterator[None]:
    """Fail if the block changes any of the `inputs`."""
    before = _snapshot(inputs)
    yield
    if place := _first_difference(before, _snapshot(inputs)):
        raise InputError(f"it changed {place}, which others read too. Work on a copy.")


def require_same(name: str, first: object, second: object, remedy: str) -> None:
    """Fail unless two answers are equal to the last bit."""
    if place := _first_difference(_snapshot({name: first}), _snapshot({name: second})):
        raise InputError(f"two calls with equal inputs differ in {place}. {remedy}")


def _snapshot(values: Mapping[str, object]) -> dict[str, object]:
    return dict(leaf for name, value in values.items() for leaf in _leaves(name, value))


def _first_difference(first: Mapping[str, object], second: Mapping[str, object]) -> str | None:
    return next(
        (place for place in {**first, **second} if first.get(place) != second.get(place)), None
    )


def _leaves(place: str, value: object) -> Iterator[tuple[str, object]]:
    kind = type(value)
    if isinstance(value, np.ndarray):
        yield place, (value.shape, value.tobytes())
    elif isinstance(value, Mapping | list | tuple):
        for key, entry in value.items() if isinstance(value, Mapping) else enumerate(value):
            yield from _leaves(f"{place}[{key!r}]", entry)
    elif callable(value):
        return  # equal functions cannot be told from unequal ones
    elif attrs.has(kind):
        for name in _PROPERTIES.get(kind) or attrs.fields_dict(kind):
            yield from _leaves(f"{place}.{name}", getattr(value, name))
    else:
        yield place, repr(value)
