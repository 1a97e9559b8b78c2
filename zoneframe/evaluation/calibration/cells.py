"""Groups of calls whose mean times are known, and the model's figures for the same groups."""

from collections.abc import Sequence

import attrs
import numpy as np

from zoneframe.evaluation.posted import Posted
from zoneframe.model.arrays import Floats, Ints
from zoneframe.model.metrics import ZoneMetrics
from zoneframe.model.zone import Zone
from zoneframe.toolkit.requests import Requests

ANY = -1


@attrs.frozen
class Cell:
    """The calls of a zone, shift and priority, or of a post: each by position, or `ANY`."""

    zone: int = ANY
    shift: int = ANY
    priority: int = ANY
    post: int = ANY


@attrs.frozen(eq=False)
class Parts:
    """Today's calls in the smallest groups that the model gives figures for.

    Each zone in each shift has a part for each priority, and then one for each post. A cell's
    mean is a weighted sum of the one kind or the other.
    """

    zones: list[Zone]
    """Zone by zone, and shift by shift."""
    post_of: Ints
    """Each place's post, numbered through the city, or `ANY` outside the zones."""
    keys: Ints
    """A row for each field of `Cell`, and a column for each part."""
    calls: Floats
    priority_mix: Floats
    """By part and priority."""

    @classmethod
    def of(cls, today: Posted) -> "Parts":
        post_of = np.full(len(today.city.beats), ANY)
        times = [shift.time_share for shift in today.demand.shifts] or [1.0]
        zones, keys, calls, mixes = [], [], [], []
        for at, (members, shifts) in enumerate(
            zip(today.members.values(), today.zones().values(), strict=True)
        ):
            fullest = attrs.evolve(shifts[0], units=today.units[:, members].max(axis=0))
            own, first = Requests.of(fullest).post_of, int(post_of.max()) + 1
            post_of[members] = first + own
            for shift, (zone, time) in enumerate(zip(shifts, times, strict=True)):
                rates = Requests.of(zone).mix * zone.calls_per_hour.sum() * time
                by_post = np.transpose([np.bincount(own, row) for row in rates])
                keys += [(at, shift, level, ANY) for level in range(len(rates))]
                keys += [(at, shift, ANY, first + post) for post in range(len(by_post))]
                calls += [rates.sum(axis=1), by_post.sum(axis=1)]
                mixes += [np.eye(len(rates)), by_post / np.maximum(calls[-1], 1e-300)[:, None]]
                zones.append(zone)
        return cls(zones, post_of, np.transpose(keys), np.concatenate(calls), np.vstack(mixes))

    def weights(self, cells: Sequence[Cell]) -> Floats:
        """By cell and part. A cell in which the model has no calls has a row of zeros."""
        rows = np.zeros((len(cells), len(self.calls)))
        for row, cell in zip(rows, cells, strict=True):
            wanted = np.array(attrs.astuple(cell))[:, None]
            inside = ((wanted == ANY) | (wanted == self.keys)).all(axis=0)
            row[:] = self.calls * (inside & ((self.keys[3] == ANY) == (cell.post == ANY)))
        return np.asarray(rows / np.maximum(rows.sum(axis=1, keepdims=True), 1e-300))

    def values(self, figures: Sequence[ZoneMetrics], name: str) -> Floats:
        """Each part's `wait_minutes`, `travel_minutes` or `wait_probability`; NaN if overloaded."""
        values = []
        for zone, metrics in zip(self.zones, figures, strict=True):
            assert zone.beats is not None
            mean, posts = getattr(metrics, name), self.post_of[zone.beats]
            by_priority = [getattr(each, name, mean) for each in metrics.priorities.values()]
            by_place = getattr(metrics, f"beat_{name}", None)
            if by_place is None:
                by_place = np.nan if mean is None else mean
            posts, calls = posts - posts.min(), zone.calls_per_hour + 1e-12
            values.append(np.array(by_priority or [mean], dtype=float))
            values.append(np.bincount(posts, calls * by_place) / np.bincount(posts, calls))
        return np.concatenate(values)
