"""The one rule by which a zone's units are posted."""

from functools import lru_cache

import numpy as np

from zoneframe.model.arrays import Floats, Ints

_MOST_BUSY = 0.9
"""Posts are judged at this busy share at most. In a saturated zone they would all look alike."""


def post_units(units: Ints, count: int, travel_minutes: Floats, calls: Floats, load: float) -> Ints:
    """The units at each post of a zone that has `count` of them.

    Each post keeps its `units` while the zone has enough. A spare unit goes where it cuts
    travel most, and a short zone leaves empty the posts that their neighbours cover best.

    Args:
        travel_minutes: From each post to each place where calls arise.
        calls: The calls of each place.
        load: The zone's work, in units.
    """
    return Posting(units, travel_minutes, calls, load).posts(count)


class Posting:
    """One zone's posts for any number of units.

    Travel is estimated as if all units were equally busy: a call gets its k-th nearest unit when
    the k - 1 nearer ones are busy and that one is not.
    """

    def __init__(self, units: Ints, travel_minutes: Floats, calls: Floats, load: float) -> None:
        weights = calls / calls.sum() if calls.any() else np.full(len(calls), 1 / len(calls))
        self._nearest = np.argsort(travel_minutes.T, axis=1, kind="stable")
        trips = np.sort(travel_minutes.T, axis=1) * weights[:, None]
        self._least = float(trips[:, 0].sum())
        self._further = (trips[:, 1:] - trips[:, :-1]).ravel()
        # For each post: whether it is among the k nearest to a place, by place and k.
        rank = np.argsort(self._nearest, axis=1).T
        self._is_nearer = (rank[:, :, None] <= np.arange(len(units) - 1)).reshape(len(units), -1)
        self._load, self._units, self._total = load, np.array(units, np.int64), int(units.sum())
        self._one_by_one: dict[int, tuple[Ints, float]] = {}

    def travel_minutes(self, count: int) -> float:
        """The mean trip to a call that need not wait."""
        return self._stepwise(max(count, 1))[1]

    def stepwise_posts(self, count: int) -> Ints:
        """The posts that `travel_minutes` refers to: units are added or taken one at a time."""
        return self._stepwise(count)[0] if count else 0 * self._units

    def posts(self, count: int) -> Ints:
        if not count or count == self._total:
            return self._units * bool(count)
        posts, least = self._stepwise(count)
        step = 1 if count > self._total else -1
        # An early choice may be a poor one beside the later ones, so each is made again.
        improved = abs(count - self._total) > 1
        while improved:
            improved = False
            for post in np.flatnonzero(posts != self._units).tolist():
                if posts[post] != self._units[post]:
                    undone = posts.copy()
                    undone[post] -= step
                    other, minutes = self._best_step(undone, step)
                    if minutes < least * (1 - 1e-9):
                        posts, least, improved = other, minutes, True
        return posts.copy()

    def _stepwise(self, count: int) -> tuple[Ints, float]:
        known, step = self._one_by_one, 1 if count > self._total else -1
        if count == self._total and count not in known:
            passed = _passed_over(self._load, count)[self._nearer(self._units)]
            known[count] = self._units, self._least + float(passed @ self._further)
        posts = self._units
        for each in range(self._total + step, count + step, step):
            if each not in known:
                known[each] = self._best_step(posts, step)
            posts = known[each][0]
        return known[count]

    def _best_step(self, posts: Ints, step: int) -> tuple[Ints, float]:
        """The posts after one unit is added or taken away, and their mean travel."""
        count, nearer = int(posts.sum()) + step, self._nearer(posts)
        passed = _passed_over(self._load, count)
        same = passed.take(nearer, mode="clip") * self._further
        changed = passed.take(nearer + step, mode="clip") * self._further
        minutes = self._is_nearer @ (changed - same)
        if step < 0:
            minutes[posts == 0] = np.inf
        post = int(minutes.round(12).argmin())
        chosen = posts.copy()
        chosen[post] += step
        return chosen, self._least + float(same.sum() + minutes[post])

    def _nearer(self, posts: Ints) -> Ints:
        """By place and k: the units at its k nearest posts."""
        return np.asarray(posts[self._nearest[:, :-1]].cumsum(axis=1).ravel())


def _passed_over(load: float, units: int) -> Floats:
    """For each k, the chance that k given units are all busy while some other is free."""
    ratios = np.full(units, max(min(load, _MOST_BUSY * units), 1e-300))
    ratios[1:] /= np.arange(1, units)
    logs = np.log(ratios).cumsum()
    busy = np.exp(logs - logs.max())
    return np.asarray(_all_among(units) @ busy / busy.sum())


@lru_cache(maxsize=64)
def _all_among(units: int) -> Floats:
    """By k and n: the chance that k given units are all among n that are drawn at random."""
    k, n = np.ogrid[:units, :units]
    return np.vstack([np.ones(units), np.cumprod(np.maximum(n - k, 0) / (units - k), axis=0)])
