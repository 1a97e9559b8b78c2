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
    posts = np.array(units, dtype=np.int64)
    change = count - int(posts.sum())
    if not change or not count:
        return posts if count else 0 * posts
    travel = _MeanTravel(travel_minutes, calls if calls.any() else calls + 1, load)
    step = np.sign(change) * np.eye(len(posts), dtype=np.int64)

    def best_step(posts: Ints) -> tuple[Ints, float]:
        choices = (posts + step)[(posts > 0) | (change > 0)]
        minutes = travel(choices)
        return choices[minutes.argmin()], float(minutes.min())

    for _ in range(abs(change)):
        posts, least = best_step(posts)
    # An early choice may be a poor one beside the later ones, so each is made again.
    improved = abs(change) > 1
    while improved:
        improved = False
        for post in np.flatnonzero(posts != units).tolist():
            if posts[post] != units[post]:
                other, minutes = best_step(posts - step[post])
                if minutes < least * (1 - 1e-9):
                    posts, least, improved = other, minutes, True
    return posts


def mean_travel(units: Ints, travel_minutes: Floats, calls: Floats, load: float) -> float:
    """A quick estimate of a zone's mean travel, which takes all its units to be equally busy."""
    return float(
        _MeanTravel(travel_minutes, calls if calls.any() else calls + 1, load)(units[None])[0]
    )


class _MeanTravel:
    """A call gets its k-th nearest unit when the k - 1 nearer ones are busy and that one is not."""

    def __init__(self, travel_minutes: Floats, calls: Floats, load: float) -> None:
        self._nearest = np.argsort(travel_minutes.T, axis=1, kind="stable")
        trips = np.take_along_axis(travel_minutes.T, self._nearest, axis=1)
        trips = trips * (calls / calls.sum())[:, None]
        self._least = float(trips[:, 0].sum())
        self._further = np.diff(trips, axis=1).ravel()
        self._load = load

    def __call__(self, choices: Ints) -> Floats:
        """For each row of posts, all with one total: the mean trip to a call that need not wait."""
        nearer = choices[:, self._nearest[:, :-1]].cumsum(axis=2).reshape(len(choices), -1)
        return np.asarray(
            self._least + _passed_over(self._load, int(choices[0].sum()))[nearer] @ self._further
        )


def _passed_over(load: float, units: int) -> Floats:
    """For each k, the chance that k given units are all busy while some other is free."""
    load = min(load, _MOST_BUSY * units)
    with np.errstate(divide="ignore"):
        logs = np.concatenate([[0.0], np.cumsum(np.log(load / np.arange(1, units)))])
    busy = np.exp(logs - logs.max())
    return np.asarray(_all_among(units) @ busy / busy.sum())


@lru_cache(maxsize=64)
def _all_among(units: int) -> Floats:
    """By k and n: the chance that k given units are all among n that are drawn at random."""
    k, n = np.ogrid[:units, :units]
    return np.vstack([np.ones(units), np.cumprod(np.maximum(n - k, 0) / (units - k), axis=0)])
