"""Gives the kit's cities what a plugin's tests ask for."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import cycle, islice
from typing import Any

import attrs
import numpy as np

from zoneframe.model.geography.city import City
from zoneframe.model.records.history import History

Columns = Iterable[str] | Mapping[str, Sequence[Any] | None]


def with_columns(city: City, columns: Columns) -> City:
    """A column's values are repeated over the beats. A name alone gets whole numbers."""
    size, given = len(city.beats), columns if isinstance(columns, Mapping) else {}
    added = {
        name: tuple(islice(cycle(given.get(name) or _amounts(name, size).tolist()), size))
        for name in _names(columns)
    }
    return attrs.evolve(city, attributes={**city.attributes, **added}) if added else city


def with_covariates(history: History, names: Iterable[str]) -> History:
    added = {name: {0: 1.0 * _amounts(name, history.rates.shape[1])} for name in _names(names)}
    return attrs.evolve(history, covariates={**history.covariates, **added})


def furnished(
    case: Any, city: Callable[[City], City], history: Callable[[History], History]
) -> Any:
    """A case of any suite, with its city and its history changed."""
    if isinstance(case, tuple):
        return tuple(furnished(each, city, history) for each in case)
    for name, change in (("city", city), ("history", history)):
        old = getattr(case, name, None)
        if old is not None and (new := change(old)) is not old:
            case = attrs.evolve(case, **{name: new})
    return case


def _names(names: Iterable[str]) -> Iterable[str]:
    return [names] if isinstance(names, str) else names


def _amounts(name: str, size: int) -> Any:
    return np.random.default_rng([size, *name.encode()]).integers(100, 3000, size)
