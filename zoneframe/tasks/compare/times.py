"""Response, wait and travel: their means by zone and priority, and their densities."""

from collections.abc import Iterator

import numpy as np
from scipy.ndimage import gaussian_filter1d

from zoneframe.model.arrays import Bools, Floats
from zoneframe.tasks.compare.findings import Density, MeanTime
from zoneframe.tasks.compare.stages import MEASURES, LoggedStage
from zoneframe.wording import relative_change

_BINS = 160
_FEWEST_CALLS = 30
_INSTANT_MINUTES = 1 / 120


def mean_times(stages: list[LoggedStage]) -> tuple[MeanTime, ...]:
    rows = []
    for priority, measure, chosen in _selections(stages):
        previous: MeanTime | None = None
        for stage, calls in zip(stages, chosen, strict=True):
            minutes, zone, ids = stage.minutes(measure)[calls], stage.zone[calls], stage.zoning.ids
            sums = np.bincount(zone, minutes, len(ids)).tolist()
            counts = np.bincount(zone, minlength=len(ids)).tolist()
            zones = {z: s / n if n else None for z, s, n in zip(ids, sums, counts, strict=True)}
            citywide = float(minutes.mean()) if minutes.size else None
            earlier = previous.zones if previous else {}
            previous = MeanTime(
                measure=measure,
                priority=priority,
                stage=stage.name,
                calls=len(minutes),
                citywide=citywide,
                change=relative_change(previous.citywide if previous else None, citywide),
                zones=zones,
                zone_changes={
                    z: relative_change(earlier.get(z), mean) for z, mean in zones.items()
                },
            )
            rows.append(previous)
    return tuple(rows)


def densities(stages: list[LoggedStage]) -> tuple[Density, ...]:
    """Before and after, for all calls and for the most urgent."""
    pair, found = stages[-2:], []
    for priority, measure, chosen in _selections(pair):
        if priority is not None and priority != pair[0].log.priorities[0]:
            break
        samples = {s.name: s.minutes(measure)[c] for s, c in zip(pair, chosen, strict=True)}
        # Calls that never wait are a spike at zero, which would flatten the rest of the curve.
        positive = {name: times[times > _INSTANT_MINUTES] for name, times in samples.items()}
        if min(map(len, positive.values())) < _FEWEST_CALLS:
            continue
        longest = 1.2 * max(float(np.quantile(times, 0.95)) for times in positive.values())
        found.append(
            Density(
                measure=measure,
                priority=priority,
                minutes=(np.arange(_BINS) + 0.5) * longest / _BINS,
                curves={name: _smoothed(times, longest) for name, times in positive.items()},
                means={name: float(times.mean()) for name, times in samples.items()},
                zero_shares={
                    name: 1 - len(positive[name]) / len(samples[name]) for name in samples
                },
            )
        )
    return tuple(found)


def _selections(stages: list[LoggedStage]) -> Iterator[tuple[str | None, str, list[Bools]]]:
    """Each stage's calls that have a time, where there are some both before and after."""
    known = {m: [~np.isnan(stage.minutes(m)) for stage in stages] for m in MEASURES}
    for position, priority in enumerate((None, *stages[0].log.priorities), start=-1):
        for measure in MEASURES:
            chosen = [
                flags if priority is None else flags & (stage.log.priority == position)
                for stage, flags in zip(stages, known[measure], strict=True)
            ]
            if chosen[-1].any() and chosen[-2].any():
                yield priority, measure, chosen


def _smoothed(minutes: Floats, longest: float) -> Floats:
    """A binned Gaussian kernel estimate with Silverman's width, reflected at zero."""
    step = longest / _BINS
    low, high = np.quantile(minutes, [0.25, 0.75])
    width = 0.9 * (high - low) / 1.34 * len(minutes) ** -0.2
    # Times kept to the minute would otherwise draw a comb.
    grain = np.diff(np.unique(minutes.round(3))).min(initial=longest / 10)
    counts, _ = np.histogram(minutes, 2 * _BINS, (0, 2 * longest))
    smooth = gaussian_filter1d(counts / len(minutes) / step, max(width, grain, 2 * step) / step)
    return np.asarray(smooth[:_BINS])
