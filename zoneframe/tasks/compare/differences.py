"""The day-by-day difference in differences."""

from collections.abc import Iterator, Sequence
from typing import Literal

import attrs
import numpy as np

from zoneframe.model.arrays import Floats, Ints
from zoneframe.tasks.compare.bootstrap import sum_of_means
from zoneframe.tasks.compare.findings import Difference, Interval
from zoneframe.tasks.compare.stages import MEASURES, LoggedStage
from zoneframe.tasks.compare.windows import FEWEST_DAYS

_YEAR = 364  # days, so that a Friday is set against a Friday
_LEAST_DAYS = FEWEST_DAYS - 7  # pairing by weekday loses a few

Statistic = Literal["variance", "mean"]


@attrs.frozen(eq=False)
class Contrast:
    interval: Interval
    days: int
    points: Floats | None = None
    """Only for a difference in differences."""


def contrast(
    stages: Sequence[LoggedStage], series: Sequence[Floats], rng: np.random.Generator
) -> Contrast | None:
    """(after − before) − (before − earlier) for three stages, or after − before for two.

    `series` has each stage's daily figure, NaN where there is none. None if too few days have one.
    """
    days = stages[-1].days
    aligned = np.array(
        [
            _on(days - _YEAR * back, stage.days, values)
            for back, (stage, values) in enumerate(zip(stages[::-1], series[::-1], strict=True))
        ]
    )[::-1]
    changes = np.diff(aligned[:, ~np.isnan(aligned).any(axis=0)], axis=0)
    paired = changes.shape[1]
    if len(stages) == 3:
        if paired < _LEAST_DAYS:
            return None
        return Contrast(sum_of_means([changes[1] - changes[0]], rng), paired, changes.T)
    before, after = (values[~np.isnan(values)] for values in series)
    if paired >= max(_LEAST_DAYS, min(len(before), len(after)) / 2):
        return Contrast(sum_of_means([changes[0]], rng), paired)
    if min(len(before), len(after)) < _LEAST_DAYS:
        return None
    return Contrast(sum_of_means([-before, after], rng), len(after))


def differences(stages: list[LoggedStage], rng: np.random.Generator) -> tuple[Difference, ...]:
    found = []
    for measure, statistic, zone, series in _daily_figures(stages):
        if (result := contrast(stages, series, rng)) is not None:
            found.append(
                Difference(
                    **attrs.asdict(result.interval),
                    measure=measure,
                    statistic=statistic,
                    zone=zone,
                    method="difference" if result.points is None else "difference_in_differences",
                    days=result.days,
                    before=float(np.nanmean(series[-2])),
                    points=result.points,
                )
            )
    return tuple(found)


def plan_effect(stages: list[LoggedStage], rng: np.random.Generator) -> Interval:
    """The new zones against the old, on the same calls.

    To first order the gap between the two variances is a mean over days, which is resampled.
    """
    after = stages[-1]
    daily = np.zeros(len(after.days))
    for sign, zoning in ((1, after.zoning), (-1, stages[0].zoning)):
        hours = 365 * zoning.sums(after.hours)
        excess = hours - hours.mean(axis=1, keepdims=True)
        usual = excess.mean(axis=0)
        daily += sign * (usual * (2 * excess - usual)).mean(axis=1)
    return sum_of_means([daily], rng)


def _daily_figures(
    stages: list[LoggedStage],
) -> Iterator[tuple[str, Statistic, str | None, list[Floats]]]:
    yield "workload", "variance", None, [s.zoning.sums(s.hours).var(axis=1) for s in stages]
    lasting = [zone for zone in stages[-1].zoning.ids if zone in stages[0].zoning.ids]
    for measure in MEASURES:
        city = [_moments(stage, measure, 0 * stage.zone, 1) for stage in stages]
        zones = [_moments(stage, measure, stage.zone, len(stage.zoning.ids)) for stage in stages]
        statistics: tuple[Statistic, ...] = ("variance", "mean")
        for statistic in statistics:
            yield measure, statistic, None, [moments[statistic][:, 0] for moments in city]
            for zone in lasting:
                series = [
                    moments[statistic][:, stage.zoning.ids.index(zone)]
                    for stage, moments in zip(stages, zones, strict=True)
                ]
                yield measure, statistic, zone, series


def _moments(stage: LoggedStage, measure: str, group: Ints, groups: int) -> dict[Statistic, Floats]:
    """Across each day's calls, by day and group."""
    minutes = stage.minutes(measure)
    known = ~np.isnan(minutes)
    cell, minutes, cells = (stage.day * groups + group)[known], minutes[known], len(stage.days)
    counts = np.bincount(cell, minlength=cells * groups)
    means = np.bincount(cell, minutes, len(counts)) / np.where(counts > 0, counts, np.nan)
    squares = np.bincount(cell, (minutes - means[cell]) ** 2, len(counts))
    variances = squares / np.where(counts > 1, counts - 1, np.nan)
    return {"mean": means.reshape(cells, groups), "variance": variances.reshape(cells, groups)}


def _on(wanted: Ints, days: Ints, values: Floats) -> Floats:
    places = np.minimum(np.searchsorted(days, wanted), len(days) - 1)
    return np.where(days[places] == wanted, values[places], np.nan)
