"""The best plan that can be put together from the groups of many: a set-partitioning problem."""

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

import zoneframe as zf

Pool = dict[bytes, float]
"""The cost of each legal group that a search has met, by the bytes of its sorted areas."""

_MOST_PROGRAMS = 40
_MOST_ENTRIES = 1_000_000
"""Of all linear programs together."""
_WHOLE = 1e-6


def recombined(
    pool: Pool, size: int, groups: int, to_beat: float, should_stop: Callable[[], bool]
) -> zf.Ints | None:
    """A cheaper plan, if a short depth-first branch and bound finds one.

    The groups must be interchangeable.
    """
    members = [np.frombuffer(key, dtype=np.int64) for key in pool]
    costs = np.array(list(pool.values())) * groups / to_beat
    cover = _cover(members, size)
    needs = np.append(np.ones(cover.shape[0] - 1), groups)
    bar, best, entries = groups * (1 - 1e-9), None, 0
    branches = [np.arange(len(members))]
    for _ in range(_MOST_PROGRAMS):
        if not branches or entries > _MOST_ENTRIES or should_stop():
            break
        columns = branches.pop()
        part = cover[:, columns]
        entries += part.nnz
        relaxed = linprog(costs[columns], A_eq=part, b_eq=needs, method="highs-ds")
        if not relaxed.success or relaxed.fun >= bar:
            continue
        shares = np.where(relaxed.x < 1 - _WHOLE, relaxed.x, 0)
        if shares.max() < _WHOLE:
            bar, best = relaxed.fun * (1 - 1e-9), columns[relaxed.x > 0.5]
            continue
        hopeful = relaxed.fun + relaxed.lower.marginals < bar
        itself = np.arange(len(columns)) == shares.argmax()
        overlaps = (part[:-1].T @ (part[:-1] @ itself.astype(float))) > 0
        branches += [columns[hopeful & ~itself], columns[(hopeful & ~overlaps) | itself]]
    if best is None:
        return None
    labels = np.empty(size, dtype=np.int64)
    for group, column in enumerate(best):
        labels[members[column]] = group
    return labels


def _cover(members: list[zf.Ints], size: int) -> sparse.csc_array:
    """A column for each group. Areas that are never parted share a row; the last row counts."""
    starts = np.cumsum([0, *map(len, members)])
    rows = sparse.csc_array(
        (np.ones(starts[-1]), np.concatenate(members), starts), shape=(size, len(members))
    ).tocsr()
    distinct = {
        each.tobytes(): a for a, each in enumerate(np.split(rows.indices, rows.indptr[1:-1]))
    }
    count = sparse.csr_array(np.ones((1, len(members))))
    return sparse.csc_array(sparse.vstack([rows[list(distinct.values())], count]))
