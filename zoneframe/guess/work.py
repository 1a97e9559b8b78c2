"""Guesses which files hold the work, and whether they are a dispatch log or totals."""

import glob
import re
from collections.abc import Sequence
from pathlib import Path

import attrs

from zoneframe.errors import InputError, listing
from zoneframe.guess.beats import WORK, Beats
from zoneframe.guess.draft import Candidate, Draft
from zoneframe.guess.log import find_coordinates, guess_log
from zoneframe.guess.samples import Sample, says
from zoneframe.guess.stages import Stamp, find_stamps
from zoneframe.guess.totals import amounts_in, guess_totals, is_wide, workloads_in
from zoneframe.io.files import expand
from zoneframe.io.tables.names import folded

_MOST_PATHS = 4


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
            groups = [[s for s in (*others, beats.sample) if s.is_at(path)]]
    candidates = [each for group in groups if group and (each := _rated(group, beats, draft))]
    if not candidates:
        raise InputError(
            f"No file holds calls for the beats in {beats.id.name} of {beats.sample.path.name} "
            f"({listing(beats.names.values(), 4)}). Add a dispatch log with times, or a table "
            "of totals, or name the columns: --set beats.id=COLUMN --set demand.beat=COLUMN "
            "--set demand.calls=COLUMN." + "".join(f" {reason}" for reason in draft.unused[:3])
        )
    chosen = draft.choose("Which files hold the work?", candidates, "pass only those files")
    work = chosen.value
    draft.put(work.table, "path", _paths([sample.path for sample in work.samples]), chosen.why)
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

    for sample in sorted(samples, key=lambda each: (len(each.columns), -len(each.table))):
        for group in groups:
            if names(group[0]) <= names(sample) and len(group[0].columns) >= 0.75 * len(
                sample.columns
            ):
                group.append(sample)
                break
        else:
            groups.append([sample])
    return groups


def _rated(group: Sequence[Sample], beats: Beats, draft: Draft) -> Candidate[Work] | None:
    sample = group[0]
    given = draft.given("calls", "beat") or draft.given("demand", "beat")
    matches = [each.value for each in beats.columns_in(sample)]
    beat = sample.table.find(str(given)) if given else next(iter(matches), None)
    if beat is None and not find_coordinates(sample, beats):
        return None
    stamps = find_stamps(sample)
    amounts = max((each.score for each in amounts_in(sample, beat)), default=None) if beat else None
    workloads = bool(beat and workloads_in(sample, beat))
    timed = sum(stamp.timed for stamp in stamps)
    # Many calls share a day, but totals by the month have about as many dates as months.
    days = max(
        (
            stamp.parts["day"].fill_null(stamp.parts["day_if_day_first"]).drop_nulls()
            for stamp in stamps
        ),
        key=len,
        default=None,
    )
    monthly = days is not None and days.n_unique() <= 3 * (days // 30).n_unique()
    counted = amounts is not None and (amounts >= 0.5 or monthly or not stamps)
    is_log = bool(stamps) and (
        beat is None or timed > 0 or not (counted or (workloads and monthly))
    )
    is_log = "calls" in draft.tables or (is_log and "demand" not in draft.tables)
    if is_log and stamps and sample is not beats.sample:
        score, why = 0.7 + 0.15 * min(timed, 4), "a log, with a row for each call or unit sent"
    elif (
        beat
        and not is_log
        and (counted or workloads or is_wide(sample) or "demand" in draft.tables)
    ):
        score, why = max(amounts or 0, 0.9 * workloads, 0.6 * is_wide(sample)), "totals by beat"
    else:
        return None
    if sample is beats.sample and score < 0.7 and "demand" not in draft.tables:
        return None
    score += 0.3 * says(sample.path.stem, WORK) - 0.2 * (sample is beats.sample)
    score -= 0.5 * says(sample.path.stem, r"census|acs\b|demograph|covariate")
    if not is_log and len(group) > 1 and not _has_periods(sample, stamps):
        group = [max(group, key=lambda each: each.path.name)]  # adding up years would double them
    label = listing(sorted(each.path.name for each in group), 3)
    return Candidate(Work("calls" if is_log else "demand", group, stamps), score, label, why)


def _has_periods(sample: Sample, stamps: Sequence[Stamp]) -> bool:
    return bool(stamps) or any(
        c.says(r"\b(year|yr|fy|period|month|quarter)\b") for c in sample.columns
    )


def _paths(paths: Sequence[Path]) -> Path | list[Path]:
    """One path, a list, or for many files a pattern that matches exactly them."""
    paths = sorted(paths)
    if len(paths) > _MOST_PATHS:
        start = re.split("[0-9]", paths[0].stem)[0]
        pattern = paths[0].parent / f"{start}*{paths[0].suffix}"
        if (
            not glob.has_magic(f"{paths[0].parent.resolve()}{start}")
            and expand(Path(), str(pattern)) == paths
        ):
            return pattern
    return paths[0] if len(paths) == 1 else paths
