"""Guesses which files hold the work, and whether they are a dispatch log or totals."""

import glob
import re
from collections.abc import Sequence
from pathlib import Path

import attrs
import polars as pl

from zoneframe.apps.init.calls.log import guess_log
from zoneframe.apps.init.calls.places import find_coordinates
from zoneframe.apps.init.calls.stages import Stamp, find_stamps
from zoneframe.apps.init.city.beats import WORK, Beats
from zoneframe.apps.init.draft import Candidate, Draft
from zoneframe.apps.init.samples import Column, Sample, says
from zoneframe.apps.init.totals import amounts_in, guess_totals, is_wide, workloads_in
from zoneframe.errors import InputError, listing
from zoneframe.formats.files import expand
from zoneframe.formats.tables.names import folded

_MOST_PATHS = 4
_NAMED_COUNT = 0.7
"""The least score of a column whose name says that it counts calls."""


@attrs.frozen
class Work:
    table: str
    """`calls` or `demand`."""
    samples: Sequence[Sample]
    stamps: Sequence[Stamp]


def guess_work(beats: Beats, others: Sequence[Sample], draft: Draft) -> Sequence[Sample]:
    """Fills `[calls]` or `[demand]`, and returns the files that it took."""
    groups = [*_alike([sample for sample in others if sample.kind != "lines"]), [beats.sample]]
    wanted = [table for table in ("calls", "demand") if table in draft.tables]
    for table in wanted:
        if (path := draft.given(table, "path")) is not None:
            named = [s for s in (*others, beats.sample) if s.is_at(path)]
            groups = [[s] for s in named if s.layer] or [named]
        if (layer := draft.given(table, "layer")) is not None:
            groups = [g for g in groups if g and g[0].layer == layer] or groups
    candidates = [each for group in groups if group and (each := _rated(group, beats, draft))]
    if not candidates:
        raise InputError(
            f"No file holds calls for the beats in {beats.id.name} of {beats.sample.path.name} "
            f"({listing(beats.names.values(), 4)}). A dispatch log needs a column of dates, and "
            "either these ids or coordinates; for feet or metres, pass their system, as in "
            "--set calls.crs=EPSG:2240. Totals need these ids and a count. If the files have "
            "them, name the columns: --set beats.id=COLUMN, and --set calls.beat=COLUMN or "
            "--set demand.beat=COLUMN --set demand.calls=COLUMN."
        )
    chosen = draft.choose("Which files hold the work?", candidates, "pass only those files")
    work = chosen.value
    draft.put(work.table, "path", _paths([sample.path for sample in work.samples]), chosen.why)
    if layer := work.samples[0].layer:
        draft.put(work.table, "layer", layer, "the table in that file")
    if work.table == "calls":
        guess_log(work.samples, work.stamps, beats, draft)
    else:
        guess_totals(work.samples[0], work.stamps, beats, draft)
    return work.samples


def _alike(samples: Sequence[Sample]) -> list[list[Sample]]:
    """Files with the same columns, give or take a few, are exports of one kind; narrowest first."""
    groups: list[list[Sample]] = []

    def names(sample: Sample) -> set[str]:
        return set(map(folded, sample.table.columns))

    def fits(group: list[Sample], sample: Sample) -> bool:
        shared, own = names(group[0]), names(sample)
        return (
            not (sample.layer or group[0].layer)
            and shared <= own
            and len(shared) >= 0.75 * len(own)
        )

    for sample in sorted(samples, key=lambda each: (len(each.columns), -len(each.table))):
        if group := next((group for group in groups if fits(group, sample)), None):
            group.append(sample)
        else:
            groups.append([sample])
    return groups


def _rated(group: Sequence[Sample], beats: Beats, draft: Draft) -> Candidate[Work] | None:
    sample = group[0]
    given = draft.given("calls", "beat") or draft.given("demand", "beat")
    matches = [each.value for each in beats.columns_in(sample)]
    beat = sample.table.find(str(given)) if given else next(iter(matches), None)
    if beat is None and not find_coordinates(sample, beats, draft):
        return None
    stamps = [] if sample is beats.sample else find_stamps(sample)
    timed = sum(stamp.timed and not stamp.aside for stamp in stamps)
    totals = 0.0 if beat is None or timed else _as_totals(sample, beat, stamps)
    if "demand" in draft.tables or "calls" in draft.tables:  # the user has said which it is
        totals = 0.0 if "calls" in draft.tables else max(totals, _NAMED_COUNT)
    if totals and beat and (sample is not beats.sample or totals >= _NAMED_COUNT):
        table, score, why = "demand", totals, "totals by beat"
        if not _has_periods(sample, stamps):  # adding up a file for each year would be wrong
            group = [max(group, key=lambda each: each.path.name)]
    elif stamps and not totals:
        table, score = "calls", 0.7 + 0.15 * min(timed, 4)
        why = "a log, with a row for each call or unit sent"
    else:
        return None
    score += 0.3 * says(sample.layer or sample.path.stem, WORK) - 0.2 * (sample is beats.sample)
    score -= 0.5 * says(sample.path.stem, r"census|acs\b|demograph|covariate")
    label = listing(sorted(each.layer or each.path.name for each in group), 3)
    return Candidate(Work(table, group, stamps), score, label, why)


def _as_totals(sample: Sample, beat: str, stamps: Sequence[Stamp]) -> float:
    """How well a table without times of day reads as totals; 0 for not at all."""
    count = max((max(each.score, 0.1) for each in amounts_in(sample, beat)), default=0.0)
    days = [sample.column(each.names[0]) for each in stamps if not (each.monthly or each.aside)]
    if days and not _is_grid(sample.column(beat), days[0]):
        # A list of incidents may well have a number in it, such as a value stolen.
        return count if count >= _NAMED_COUNT else 0.0
    return max(count, 0.9 * bool(workloads_in(sample, beat)), 0.6 * is_wide(sample))


def _is_grid(beat: Column, day: Column) -> bool:
    """Whether most beats have a row for most days, and none has two."""
    pairs = pl.DataFrame({"beat": beat.cells, "day": day.cells})
    return len(pairs) == pairs.n_unique() > beat.distinct * day.distinct / 2


def _has_periods(sample: Sample, stamps: Sequence[Stamp]) -> bool:
    return any(not stamp.aside for stamp in stamps) or any(
        c.says(r"\b(year|yr|fy|period|month|quarter)\b") for c in sample.columns
    )


def _paths(paths: Sequence[Path]) -> Path | list[Path]:
    """One path, a list, or for many files a pattern that matches exactly them."""
    paths = sorted(paths)
    if len(paths) > _MOST_PATHS:
        start = re.split("[0-9]", paths[0].stem)[0]
        pattern = paths[0].parent / f"{start}*{paths[0].suffix}"
        literal = not glob.has_magic(f"{paths[0].parent.absolute()}{start}")
        if literal and expand(Path(), str(pattern)) == paths:
            return pattern
    return paths[0] if len(paths) == 1 else paths
