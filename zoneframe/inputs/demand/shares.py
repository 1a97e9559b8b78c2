"""How each beat's calls divide among priorities or shifts."""

from collections.abc import Callable, Mapping

import numpy as np

from zoneframe.errors import InputError
from zoneframe.model.arrays import Floats

Columns = Callable[[list[str], bool], Floats]
"""From the names of columns to their values, by column and beat. With True, each row's values
are first turned into shares of their sum."""


def shares_of(
    given: Mapping[str, float | str | None], columns: Columns, key: str
) -> dict[str, Floats]:
    """Shares that add up to 1 in every beat. One entry may be None, and takes the rest.

    Columns alone may hold counts. Beside a number they are shares, or percentages.
    """
    fixed = {name: share for name, share in given.items() if isinstance(share, float)}
    named = {name: share for name, share in given.items() if isinstance(share, str)}
    rest = [name for name, share in given.items() if share is None]
    if len(rest) > 1:
        raise InputError(f"{key}: {' and '.join(rest)} have no share. Give all but one a share.")
    if any(not 0 <= share <= 100 for share in fixed.values()):
        raise InputError(f"{key}: a share is not between 0 and 1. Change the value.")
    values = columns(list(named.values()), not fixed and not rest) if named else ()
    found = dict(zip(named, values, strict=True))
    table = np.array(np.broadcast_arrays(*(found | fixed).values(), 0.0)[:-1] or [0.0])
    if found:
        unknown = np.isnan(table).any(axis=0)
        if unknown.all():
            raise InputError(f"{key}: no beat has a value in all of its columns. Fill them.")
        table[:, unknown] = table[:, ~unknown].mean(axis=1, keepdims=True)
    if fixed or rest:
        table = table / (100 if table.max() > 1 else 1)
        total = table.sum(axis=0)
        if (off := (total > 1.011) | ((total < 0.989) & (not rest))).any():
            raise InputError(
                f"{key}: the shares add up to {np.ravel(total)[np.argmax(off)]:.4g}; expected 1. "
                "Change the values."
            )
    shares = dict(zip(found | fixed, table, strict=False))
    shares |= {name: np.maximum(1 - table.sum(axis=0), 0) for name in rest}
    return {name: np.asarray(shares[name] / sum(shares.values())) for name in given}
