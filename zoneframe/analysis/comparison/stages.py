"""Cuts a dispatch log into the year after a date, the year before it, and the one before that."""

import datetime as dt
from functools import cached_property

import attrs
import numpy as np

from zoneframe.analysis.comparison.findings import Span
from zoneframe.analysis.zoning import Zoning
from zoneframe.errors import InputError
from zoneframe.study import Study
from zoneframe.values.arrays import Floats, Ints
from zoneframe.values.log import CallLog

FEWEST_DAYS = 28
MEASURES = ("response", "wait", "travel")
NO_EARLIER_YEAR = (
    "The data does not reach back a second year before the date, so the change that was already "
    "under way is unknown: there is no earlier year-on-year change."
)

_EPOCH = dt.date(1970, 1, 1).toordinal()
_BUSY_DAY = 20  # calls; in a quieter town, a day without any is no sign of a gap
_NEARLY = 0.9


@attrs.frozen(eq=False, slots=False)
class LoggedStage:
    name: str
    days: Ints
    """The days that the log covers, as ordinals."""
    log: CallLog
    zoning: Zoning
    usual_minutes: Floats
    """Each beat's time on scene, for a log that has none."""

    @property
    def span(self) -> Span:
        first, last = map(dt.date.fromordinal, self.days[[0, -1]].tolist())
        return Span(first, last, len(self.days))

    @cached_property
    def day(self) -> Ints:
        """Each call's position in `days`."""
        return np.searchsorted(self.days, _ordinals(self.log))

    @cached_property
    def zone(self) -> Ints:
        return np.asarray(self.zoning.labels[self.log.beat])

    def minutes(self, measure: str) -> Floats:
        wait, travel = self.log.wait_minutes, self.log.travel_minutes
        return wait + travel if measure == "response" else wait if measure == "wait" else travel

    @cached_property
    def calls(self) -> Floats:
        """By day and beat."""
        return self._by_day_and_beat(np.ones(len(self.log)))

    @cached_property
    def hours(self) -> Floats:
        """Travel and time on scene, by day and beat. An unknown time takes its beat's mean."""
        travel = self._filled(self.log.travel_minutes, 0 * self.usual_minutes)
        on_scene = self._filled(self.log.on_scene_minutes, self.usual_minutes)
        return self._by_day_and_beat((travel + on_scene) / 60)

    def _by_day_and_beat(self, amounts: Floats) -> Floats:
        beats = len(self.usual_minutes)
        sums = np.bincount(self.day * beats + self.log.beat, amounts, len(self.days) * beats)
        return np.asarray(sums.reshape(-1, beats), dtype=float)

    def _filled(self, minutes: Floats, otherwise: Floats) -> Floats:
        known, beat = ~np.isnan(minutes), self.log.beat
        if not known.any():
            return np.asarray(otherwise[beat])
        counts = np.bincount(beat[known], minlength=len(otherwise))
        sums = np.bincount(beat[known], minutes[known], len(otherwise))
        means = np.where(counts > 0, sums / np.maximum(counts, 1), minutes[known].mean())
        return np.where(known, minutes, means[beat])


def years_from(date: dt.date, years: int) -> dt.date:
    """The same day in another year. 29 February becomes 1 March."""
    return dt.date(date.year + years, date.month, 1) + dt.timedelta(date.day - 1)


def logged_stages(
    study: Study, old: Zoning, new: Zoning, date: dt.date, warnings: list[str]
) -> list[LoggedStage]:
    """In order of time, and over the same seasons where the log allows."""
    log = study.log
    assert log is not None
    ordinals = _ordinals(log)
    covered = _covered(ordinals)
    start = date.toordinal()
    if min((covered < start).sum(), (covered >= start).sum()) < FEWEST_DAYS:
        raise _too_few_days(covered, date)

    def between(first: dt.date, end: dt.date) -> Ints:
        return np.asarray(covered[(covered >= first.toordinal()) & (covered < end.toordinal())])

    after, whole_year = between(date, years_from(date, 1)), between(years_from(date, -1), date)
    if min(len(after), len(whole_year)) < FEWEST_DAYS:
        raise _too_few_days(covered, date)
    end = dt.date.fromordinal(after[-1] + 1)
    before, earlier = (between(years_from(date, -n), years_from(end, -n)) for n in (1, 2))
    windows = {"earlier": earlier, "before": before, "after": after}
    if len(before) < max(_NEARLY * len(after), FEWEST_DAYS):
        windows = {"before": whole_year, "after": after}
        warnings.append(
            f"The log has {len(whole_year)} days in the year before the date and {len(after)} in "
            "the year after, and not the same days of the year, so seasons may explain any change."
        )
    elif (end - date).days < 365:
        warnings.append(
            f"The log ends {(end - date).days} days after the date, so those days are compared "
            "with the same days of earlier years. Rates are scaled to a year."
        )
    if "earlier" not in windows or len(earlier) < max(len(before) / 2, FEWEST_DAYS):
        windows.pop("earlier", None)
        warnings.append(f"{NO_EARLIER_YEAR} Plain differences replace differences in differences.")
    elif len(earlier) < _NEARLY * len(before):
        warnings.append(
            f"The log has only {len(earlier)} days of the second year before the date, so seasons "
            "may explain that year's change. The difference in differences uses those days alone."
        )
    if gaps := sum(days[-1] + 1 - days[0] - len(days) for days in windows.values()):
        warnings.append(
            f"Days with no calls or almost none are taken as gaps in the log and left out: {gaps}."
        )
    stages = [
        LoggedStage(
            name,
            days,
            log.select(np.isin(ordinals, days)),
            new if name == "after" else old,
            study.demand.on_scene_minutes,
        )
        for name, days in windows.items()
    ]
    warnings += _unknown_times(stages)
    return stages


def _unknown_times(stages: list[LoggedStage]) -> list[str]:
    notes = []
    for column, name, instead in (
        ("on_scene_minutes", "time on scene", "those calls count for the study's usual time"),
        ("travel_minutes", "travel time", "their workload leaves travel out"),
    ):
        missing = {stage.name: np.isnan(getattr(stage.log, column)) for stage in stages}
        if blank := [stage for stage, flags in missing.items() if flags.all()]:
            where = "" if len(blank) == len(stages) else f' in the stage "{blank[-1]}"'
            notes.append(f"No call{where} has a {name}, so {instead}.")
        elif any(flags.mean() > 0.01 for flags in missing.values()):
            shares = ", ".join(f"{flags.mean():.0%} {stage}" for stage, flags in missing.items())
            notes.append(f"Some calls have no {name} ({shares}). Workload uses their beat's mean.")
    return notes


def _ordinals(log: CallLog) -> Ints:
    return log.received.astype("datetime64[D]").astype(np.int64) + _EPOCH


def _covered(ordinals: Ints) -> Ints:
    """The days on which the log was kept: not outages, stray dates or half days at its ends."""
    days, counts = np.unique(ordinals, return_counts=True)
    usual = np.median(counts)
    if usual < _BUSY_DAY:
        return np.arange(days[0], days[-1] + 1)
    kept = np.flatnonzero(counts > usual / 10)
    partial = [end for end in kept[[0, -1]] if counts[end] < usual / 2]
    return np.asarray(days[np.setdiff1d(kept, partial)])


def _too_few_days(covered: Ints, date: dt.date) -> InputError:
    first, last = map(dt.date.fromordinal, covered[[0, -1]].tolist())
    return InputError(
        f"--date {date}: a comparison needs {FEWEST_DAYS} days of calls in the year before the "
        f"date and in the year from it, and the log runs from {first} to {last}. "
        "Check the date, or add the missing calls under [calls]."
    )
