"""The observed means that a fit must match, each with its sampling error."""

from collections.abc import Sequence

import attrs
import numpy as np

from zoneframe.evaluation.calibration.cells import ANY, Cell, Parts
from zoneframe.evaluation.calibration.measures import mostly_handling
from zoneframe.evaluation.posted import Posted
from zoneframe.evaluation.spread import FEWEST_CALLS, real_trips
from zoneframe.model.arrays import Bools, Floats, Ints
from zoneframe.model.records.log import CallLog
from zoneframe.model.records.observed import ObservedMeans

_FEWEST_IN_A_CELL = 10
_SURELY_OVER = 3
"""A call with no time of clearing is taken to be over after this many usual lengths."""


@attrs.frozen(eq=False)
class Means:
    """Observed means, and how the model's parts add up to each."""

    weights: Floats
    """By mean and part."""
    values: Floats
    variances: Floats

    def __len__(self) -> int:
        return len(self.values)


@attrs.frozen(eq=False, kw_only=True)
class Figure:
    """What is known of the wait, or of travel."""

    city: Means
    """A single mean, of all the calls observed."""
    details: Means
    """By zone or post, and by shift."""
    priorities: Means
    """One for each priority, or only the city's where they are not told apart."""


@attrs.frozen(eq=False, kw_only=True)
class Evidence:
    wait: Figure | None
    travel: Figure | None
    quiet: Means | None = None
    """The wait of calls that found no other call open in their zone."""
    queued: Means | None = None
    """The share of calls that waited beyond a fixed handling time."""
    floors: Floats | None = None
    """For each of `wait.priorities`, a wait that is mostly handling."""


def from_table(rows: Sequence[ObservedMeans], today: Posted, parts: Parts) -> Evidence:
    names = list(today.members), [s.name for s in today.demand.shifts], [*today.demand.priorities]

    def figure(name: str) -> Figure | None:
        known = {
            Cell(
                *(
                    ANY if key is None else ids.index(key)
                    for key, ids in zip(keys, names, strict=True)
                )
            ): value
            for row in rows
            if (value := getattr(row, name)) is not None and row.zone in (None, *today.members)
            for keys in [(row.zone, row.shift, row.priority)]
        }
        cells = _finest([cell for cell in known if parts.weights([cell]).any()])
        if not cells:
            return None
        weights, values = parts.weights(cells), np.array([known[cell] for cell in cells])
        calls = (weights > 0) @ parts.calls

        def pooled(groups: Floats) -> Means:
            groups = groups * calls / (groups @ calls)[:, None]
            return Means(groups @ weights, groups @ values, np.zeros(len(groups)))

        city, levels = pooled(np.ones((1, len(cells)))), np.array([c.priority for c in cells])
        each = levels == np.arange(len(names[2]))[:, None]
        return Figure(
            city=city,
            details=Means(weights, values, np.zeros(len(cells))),
            priorities=pooled(each) if len(each) and each.any(axis=1).all() else city,
        )

    return Evidence(wait=figure("wait_minutes"), travel=figure("travel_minutes"))


def _finest(cells: list[Cell]) -> list[Cell]:
    """Without the totals, whose calls other rows count again."""
    keys = np.array([attrs.astuple(cell) for cell in cells]).reshape(-1, 4)
    return [
        cell
        for cell, key in zip(cells, keys, strict=True)
        if ((key == ANY) | (key == keys)).all(axis=1).sum() == 1
    ]


def from_log(log: CallLog, today: Posted, parts: Parts, fixed_handling: Floats | None) -> Evidence:
    """`fixed_handling` is each call's handling time, where the log shows that it never varies."""
    zones = np.full(len(today.city.beats), ANY)
    for at, members in enumerate(today.members.values()):
        zones[members] = at
    calls = _Calls(log, zones[log.beat], parts, today)
    wait = calls.figure(log.wait_minutes)
    if wait is None:
        return Evidence(wait=None, travel=calls.figure(real_trips(log)))
    known = (log.wait_minutes >= 0) & (calls.zones != ANY)
    groups = [known & (log.priority == level) for level in range(len(wait.priorities))]
    groups = [
        group if len(groups) > 1 and group.sum() >= FEWEST_CALLS else known for group in groups
    ]
    queued = None
    if fixed_handling is not None:
        queued = calls.overall(np.where(known, log.wait_minutes > fixed_handling + 1 / 30, np.nan))
    return Evidence(
        wait=wait,
        travel=calls.figure(real_trips(log)),
        quiet=calls.overall(np.where(calls.found_quiet(), log.wait_minutes, np.nan), sample=True),
        queued=queued,
        floors=np.array([mostly_handling(log.wait_minutes[group]) for group in groups]),
    )


@attrs.frozen(eq=False)
class _Calls:
    log: CallLog
    zones: Ints
    """Each call's zone, or `ANY` for one in a zone that is left out."""
    parts: Parts
    today: Posted

    def figure(self, minutes: Floats) -> Figure | None:
        if (city := self.overall(minutes)) is None:
            return None
        posts, shifts = self.parts.post_of, self.today.demand.shifts
        cells = [Cell(post=post) for post in range(posts.max() + 1)]
        details = [self._means(minutes, posts[self.log.beat], cells)]
        if len(shifts) > 1:
            shift = np.argmax([each.hours for each in shifts], axis=0)[self.log.hour_of_week]
            details.append(self._means(minutes, shift, [Cell(shift=s) for s in range(len(shifts))]))
        cells = [Cell(priority=level) for level in range(len(self.today.demand.priorities))]
        priorities = self._means(minutes, self.log.priority, cells, city) if cells else city
        columns = zip(*(attrs.astuple(each, recurse=False) for each in details), strict=True)
        return Figure(
            city=city, details=Means(*map(np.concatenate, columns)), priorities=priorities
        )

    def overall(self, values: Floats, *, sample: bool = False) -> Means | None:
        """The mean of the values that are known. The model's zones count by all their calls, or
        for a `sample` that favours some zones, by their calls in it."""
        known = (values >= 0) & (self.zones != ANY)
        if known.sum() < FEWEST_CALLS:
            return None
        shares = np.bincount(self.zones[known], minlength=len(self.today.members)) / known.sum()
        if not sample:
            shares = np.bincount(self.parts.keys[0], self.parts.calls) * (shares > 0)
        weights = shares @ self.parts.weights([Cell(zone) for zone in range(len(shares))])
        means = self._means(values, np.zeros(len(values), np.int64), [Cell()])
        return attrs.evolve(means, weights=weights[None] / weights.sum())

    def found_quiet(self) -> Bools:
        log = self.log
        start = (log.received - log.received[0]) / np.timedelta64(1, "m")
        usual = self.today.demand.on_scene_minutes[log.beat] + np.nan_to_num(log.travel_minutes)
        busy = np.where(log.busy_minutes >= 0, log.busy_minutes, _SURELY_OVER * usual)
        end = start + np.nan_to_num(log.wait_minutes) + np.fmax(busy, log.backup_minutes)
        quiet = np.zeros(len(log), dtype=bool)
        for zone in range(len(self.today.members)):
            own = np.flatnonzero(self.zones == zone)
            quiet[own[1:]] = start[own[1:]] > np.maximum.accumulate(end[own])[:-1]
        return quiet

    def _means(
        self, values: Floats, groups: Ints, cells: list[Cell], prior: Means | None = None
    ) -> Means:
        """Cells with few calls are left out, or else take the mean of `prior`.

        One call's wait resembles the next's, so variances come from whole days.
        """
        known = (values >= 0) & (groups >= 0) & (self.zones != ANY)
        days = self.log.received[known].astype("datetime64[D]").astype(np.int64)
        values, groups, size = values[known], groups[known], len(cells)
        counts = np.bincount(groups, minlength=size)
        means = np.bincount(groups, values, size) / np.maximum(counts, 1)
        blocks, block = np.unique(days * size + groups, return_inverse=True)
        squares = np.bincount(blocks % size, np.bincount(block, values - means[groups]) ** 2, size)
        # A cell that happened to have no long wait would otherwise seem the surest.
        per_call = (squares / np.maximum(counts, 1) + squares.sum() / max(len(values), 1)) / 2
        variances, weights = per_call / np.maximum(counts, 1), self.parts.weights(cells)
        kept = (counts >= _FEWEST_IN_A_CELL) & weights.any(axis=1)
        if prior is None:
            return Means(weights[kept], means[kept], variances[kept])
        weights = np.where(kept[:, None], weights, prior.weights)
        return Means(weights, np.where(kept, means, prior.values), variances)
