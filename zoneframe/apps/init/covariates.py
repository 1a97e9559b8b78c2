"""Guesses a table of covariates, and how its areas map to beats."""

from collections.abc import Sequence

from zoneframe.apps.init.city.beats import Beats
from zoneframe.apps.init.city.network import header_match
from zoneframe.apps.init.draft import Candidate, Draft
from zoneframe.apps.init.samples import Column, Sample
from zoneframe.apps.init.totals import amounts_in, workloads_in
from zoneframe.formats.tables.names import words
from zoneframe.inputs.covariates.reader import is_average

_NO_COVARIATE = r"\b(id|fid|code|zip|geoid|zone|x|y|lon\w*|lat\w*|moe|margin)\b|objectid|shape"
_STAFF = r"^(patrol )?(units|cars|officers)$"
_MATCH = 0.5
_MOST_COVARIATES = 12


def guess_covariates(beats: Beats, others: Sequence[Sample], draft: Draft) -> None:
    options = [
        Candidate(found, len(_measures(sample, found[1])) / 20, sample.path.name, "")
        for sample in others
        if sample.kind == "table" and header_match(sample, set(beats.names)) < _MATCH
        if (found := _keyed(sample, beats, others)) and _measures(sample, found[1])
    ]
    bridges = [option.value[2] for option in options]
    if not (options := [option for option in options if option.value[0] not in bridges]):
        return
    sample, key, bridge = draft.choose(
        "Which file has covariates?", options, "pass only that file"
    ).value
    why = "they can carry bias into the forecast: `zoneframe validate` shows whether they help"
    draft.put("covariates", "path", sample.path, why)
    draft.put("covariates", "id", key.name, "its ids match " + (bridge or beats.sample).path.name)
    if year := _year(sample):
        draft.put("covariates", "year", year.name, "its name")
    measures = _measures(sample, key)[:_MOST_COVARIATES]
    averages = [c.name for c in measures if is_average(words(c.name)) or not c.is_whole]
    if counts := [c.name for c in measures if c.name not in averages]:
        draft.put("covariates", "counts", counts, "whole numbers, which are shared out")
    if averages:
        draft.put("covariates", "averages", averages, "medians and rates, which are averaged")
    if bridge is None:
        return
    if bridge.kind == "polygons":
        draft.put("covariates", "polygons", bridge.path, "the outlines of the table's areas")
        ids = max(bridge.columns, key=lambda column: _overlap(column, key))
        draft.put("covariates", "polygons_id", ids.name, f"its ids match {key.name}")
    else:
        draft.put("covariates", "crosswalk", bridge.path, "it relates the table's areas to beats")


def _keyed(
    sample: Sample, beats: Beats, others: Sequence[Sample]
) -> tuple[Sample, Column, Sample | None] | None:
    """The table, its id column, and the file that leads from those ids to beats if any must."""
    year = _year(sample)
    rows = len(sample.table) / (year.distinct if year else 1)
    keys = [c for c in sample.columns[:6] if c is not year and c.distinct >= 0.8 * rows and c.keys]
    keys = [column for column in keys if not column.says("^zone$")]
    for key in keys:
        if beats.match(key) >= _MATCH:
            is_work = workloads_in(sample, key.name) or any(
                amount.score >= 0.7 for amount in amounts_in(sample, key.name)
            )
            return None if is_work else (sample, key, None)
    for key in keys:
        for other in others:
            if other is not sample and _bridges(other, key, beats):
                return sample, key, other
    return None


def _bridges(other: Sample, key: Column, beats: Beats) -> bool:
    has_areas = any(_overlap(column, key) >= _MATCH for column in other.columns[:12])
    if other.kind == "polygons":
        return has_areas and beats.sample.shapes is not None
    has_beats = any(beats.match(column) >= _MATCH for column in other.columns[:3])
    if has_beats and header_match(other, set(key.keys)) * len(key.keys) >= _MATCH * len(
        other.columns
    ):
        return True
    is_list = has_beats and len(other.columns) <= 4
    return has_areas and (is_list or header_match(other, set(beats.names)) >= _MATCH)


def _overlap(first: Column, second: Column) -> float:
    """The share of the shorter list of ids that is in the other."""
    fewer = min(len(first.keys), len(second.keys))
    return len(first.keys.keys() & second.keys.keys()) / fewer if fewer > 2 else 0.0


def _year(sample: Sample) -> Column | None:
    return next((c for c in sample.columns if c.says(r"^(year|yr|vintage)$") and c.is_whole), None)


def _measures(sample: Sample, key: Column) -> list[Column]:
    return [
        column
        for column in sample.columns
        if column not in (key, _year(sample))
        and column.numbers is not None
        and column.distinct > 2
        and not column.says(f"{_NO_COVARIATE}|{_STAFF}")
    ]
