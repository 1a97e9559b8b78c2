"""A problem's rules, sorted by how a move of one area changes them."""

from typing import Self

import attrs
import numpy as np

import zoneframe as zf


@attrs.frozen(eq=False)
class SharedRow:
    """A row that reads several groups, such as a limit on the calls that move."""

    areas: zf.Ints
    groups: zf.Ints
    values: zf.Floats
    low: float
    high: float


@attrs.frozen(eq=False, kw_only=True)
class Limits:
    loads: zf.Floats
    """By load and area: an amount that each group adds up, such as its calls."""
    low: zf.Floats
    """By load and group."""
    high: zf.Floats
    allowed: zf.Bools
    """By area and group."""
    rows: tuple[SharedRow, ...] = ()
    spans: tuple[zf.SpanLimit, ...] = ()
    cuts: tuple[zf.Cuts, ...] = ()

    @property
    def are_local(self) -> bool:
        """Whether each group obeys them or not on its own, whatever the others hold."""
        return not (self.rows or self.cuts)

    @property
    def are_anonymous(self) -> bool:
        """Whether the groups are interchangeable."""
        alike = (self.low == self.low[:, :1]) & (self.high == self.high[:, :1])
        return bool(not self.rows and alike.all() and self.allowed.all())

    @property
    def balanced(self) -> zf.Bools:
        """Which loads spread over the city and are limited in every group, as calls are."""
        limited = (self.low.min(axis=1) > 0) | (self.high.max(axis=1) < self.loads.sum(axis=1))
        spread = np.count_nonzero(self.loads, axis=1) > self.allowed.shape[1]
        return np.asarray(limited & spread & (self.loads.min(axis=1) >= 0))

    @property
    def bonds(self) -> list[zf.Ints]:
        """Sets of areas that must share a group: those of a pair's load that must cancel out."""
        cancel = ((self.low == 0) & (self.high == 0)).all(axis=1) & (self.loads.sum(axis=1) == 0)
        bonds: list[zf.Ints] = []
        for pair in map(np.flatnonzero, self.loads[cancel]):
            if len(pair) == 2:
                joined = [bond for bond in bonds if np.isin(pair, bond).any()]
                bonds = [bond for bond in bonds if not np.isin(pair, bond).any()]
                bonds.append(np.unique(np.concatenate([pair, *joined])))
        return bonds

    def within(self, areas: zf.Ints, groups: zf.Ints) -> Self:
        """Local limits, for some of the groups and the areas that they hold."""
        assert self.are_local
        return attrs.evolve(
            self,
            loads=self.loads[:, areas],
            low=self.low[:, groups],
            high=self.high[:, groups],
            allowed=self.allowed[np.ix_(areas, groups)],
            spans=tuple(
                zf.SpanLimit(each.span[np.ix_(areas, areas)], each.limit, each.allowance[areas])
                for each in self.spans
            ),
        )


def limits_of(rules: zf.Rules, current: zf.Ints | None, areas: int, groups: int) -> Limits:
    """Rows that add up the same amounts, each over one group, become one load."""
    ranges: dict[bytes, zf.Floats] = {}
    shared = []
    for row in rules.rows:
        cells = _cells(row)
        if len(np.unique(cells.groups)) != 1:
            shared.append(cells)
            continue
        amounts = np.bincount(cells.areas, cells.values, areas).tobytes()
        ends = ranges.setdefault(amounts, np.tile([-np.inf, np.inf], (groups, 1)))[cells.groups[0]]
        ends[:] = max(ends[0], row.low), min(ends[1], row.high)
    if current is not None and rules.max_moves is not None and rules.max_moves < areas:
        stay = np.flatnonzero(current < groups)
        least = areas - rules.max_moves
        shared.append(SharedRow(stay, current[stay], np.ones(len(stay)), least, np.inf))
    table = np.reshape(list(ranges.values()), (-1, groups, 2))
    return Limits(
        loads=np.reshape([np.frombuffer(amounts) for amounts in ranges], (-1, areas)),
        low=table[..., 0],
        high=table[..., 1],
        allowed=np.ones((areas, groups), dtype=bool) if rules.allowed is None else rules.allowed,
        rows=tuple(_shortened(row, areas, groups) for row in shared),
        spans=rules.spans,
        cuts=rules.cuts,
    )


def _cells(row: zf.Row) -> SharedRow:
    terms = row.coefficients
    if isinstance(terms, zf.ZoneTotal):
        areas = np.arange(len(terms))
        return SharedRow(areas, np.full_like(areas, terms.zone), terms.per_beat, row.low, row.high)
    cells = np.array(list(terms), dtype=np.int64).reshape(-1, 2)
    values = np.array(list(terms.values()), dtype=float)
    return SharedRow(cells[:, 0], cells[:, 1], values, row.low, row.high)


def _shortened(row: SharedRow, areas: int, groups: int) -> SharedRow:
    """The same row with fewer terms, less what an area adds in most groups.

    An area lies in exactly one group, so that part is a constant.
    """
    if len(row.values) <= areas:
        return row
    table = np.zeros((areas, groups))
    table[row.areas, row.groups] = row.values
    usual = np.partition(table, groups // 2, axis=1)[:, groups // 2]
    table -= usual[:, None]
    area, group = np.nonzero(table)
    return SharedRow(area, group, table[area, group], row.low - usual.sum(), row.high - usual.sum())
