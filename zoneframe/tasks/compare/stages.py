"""The calls of each stage of a comparison, and their sums by day and beat."""

import datetime as dt
from functools import cached_property

import attrs
import numpy as np

from zoneframe.inputs.calls.cleaning.clock import date_of
from zoneframe.model.arrays import Floats, Ints
from zoneframe.model.records.log import CallLog
from zoneframe.model.study_data import StudyData
from zoneframe.tasks.compare.findings import Span
from zoneframe.tasks.compare.windows import choose_windows, days_of
from zoneframe.tasks.zoning import Zoning

MEASURES = ("response", "wait", "travel")


@attrs.frozen(eq=False, slots=False)
class LoggedStage:
    name: str
    days: Ints
    """The days that the log covers, counted from 1970."""
    log: CallLog
    zoning: Zoning
    usual_minutes: Floats
    """Each beat's time on scene, for a log that has none."""

    @property
    def span(self) -> Span:
        return Span(date_of(self.days[0]), date_of(self.days[-1]), len(self.days))

    @cached_property
    def day(self) -> Ints:
        """Each call's position in `days`."""
        return np.searchsorted(self.days, days_of(self.log))

    @cached_property
    def zone(self) -> Ints:
        return np.asarray(self.zoning.labels[self.log.beat])

    def minutes(self, measure: str) -> Floats:
        return np.asarray(getattr(self.log, f"{measure}_minutes"))

    @cached_property
    def calls(self) -> Floats:
        """By day and beat."""
        return self._by_day_and_beat(np.ones(len(self.log)))

    @cached_property
    def hours(self) -> Floats:
        """Travel and time on scene, by day and beat. An unknown time takes its beat's mean."""
        travel = self._filled(self.log.travel_minutes, 0 * self.usual_minutes)
        on_scene = self._filled(self.log.on_scene_minutes, self.usual_minutes)
        own = self.log.unarrived_minutes
        return self._by_day_and_beat(np.where(np.isnan(own), travel + on_scene, own) / 60)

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


def logged_stages(
    data: StudyData, old: Zoning, new: Zoning, date: dt.date, warnings: list[str]
) -> list[LoggedStage]:
    """In order of time."""
    log = data.log
    assert log is not None
    stages = [
        LoggedStage(
            name,
            days,
            log.select(np.isin(days_of(log), days)),
            new if name == "after" else old,
            data.demand.on_scene_minutes,
        )
        for name, days in choose_windows(log, date, warnings).items()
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
