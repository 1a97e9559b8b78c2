"""Guesses which files tell how beats are joined: neighbours, travel times and streets."""

from collections.abc import Sequence

import numpy as np

from zoneframe.apps.init.city.beats import Beats
from zoneframe.apps.init.draft import Candidate, Draft
from zoneframe.apps.init.samples import Sample, says
from zoneframe.inputs.pairs import R_PREFIX
from zoneframe.model.ids import loose_key

_NOT_MINUTES = r"\b(km|mi|miles?|met(er|re)s?|feet|ft|dist(ance)?s?|sec(ond)?s?)\b"
_BARRIER = r"\b(barrier|river|creek|stream|canal|rail(way|road)?|freeway|interstate)s?\b"
_MOST_NEIGHBOURS = 15
_CLEAR_MATCH = 0.75


def header_match(sample: Sample, keys: set[str]) -> float:
    """The share of `keys` that head a column."""
    names = [*sample.table.header, *(R_PREFIX.sub("", name) for name in sample.table.header)]
    return len({loose_key(name) for name in names} & keys) / len(keys)


def guess_network(beats: Beats, others: Sequence[Sample], draft: Draft) -> list[Sample]:
    """Returns the files that join beats to beats, used or not."""
    kinds = {
        sample: kind for sample in others if not sample.layer and (kind := _kind(sample, beats))
    }
    for kind, table, key, why in (
        ("adjacency", "beats", "adjacency", "it pairs neighbouring beats"),
        ("barriers", "beats", "barriers", "places on either side of these lines are no neighbours"),
        ("minutes", "travel", "path", "it gives a time for each pair of beats"),
        ("streets", "travel", "streets", "travel times come from routes along these lines"),
    ):
        paths = [sample.path for sample in kinds if kinds[sample] == kind]
        options = [
            Candidate(path, 0.3 * says(path.stem, "street|road|cent|time|minute"), path.name, why)
            for path in paths
        ]
        if options and not (table == "travel" and _has_travel(draft)):
            chosen = draft.choose(f"Which file has the {kind}?", options, "pass only that file")
            draft.put(table, key, chosen.value, why)
            if kind == "streets":
                _street_columns(
                    next(s for s in kinds if (s.path, s.kind) == (chosen.value, "lines")), draft
                )
    return list(kinds)


def _has_travel(draft: Draft) -> bool:
    return bool({"path", "streets"} & draft.tables.get("travel", {}).keys())


def _kind(sample: Sample, beats: Beats) -> str | None:
    if sample.kind != "table":
        if sample.kind != "lines" or beats.sample.shapes is None:
            return None
        parts = says(sample.path.stem, _BARRIER) and not says(
            sample.path.stem, r"street|\broad|cent"
        )
        return "barriers" if parts and sample.path != beats.sample.path else "streets"
    ends = [column for column in sample.columns[:4] if beats.match(column) >= _CLEAR_MATCH]
    in_minutes = not says(sample.path.stem, _NOT_MINUTES)
    if ends and header_match(sample, set(beats.names)) >= _CLEAR_MATCH:
        values = np.nan_to_num(
            sample.table.matrix(sample.table.columns[1:], least=None, strict=False)
        )
        if np.isin(values, (0, 1)).all():
            return "adjacency"
        return "minutes" if in_minutes else "other"
    if len(ends) < 2 or len(sample.columns) > 4 or len(sample.table) < len(beats.names) - 1:
        return None
    amounts = [c for c in sample.columns if c not in ends[:2] and c.numbers is not None]
    if amounts and len(sample.table) >= len(beats.names) ** 2 / 3:
        return "minutes" if in_minutes and not amounts[0].says(_NOT_MINUTES) else "other"
    is_sparse = len(sample.table) <= _MOST_NEIGHBOURS * len(beats.names)
    itself = (ends[0].cells == ends[1].cells).sum() > len(sample.table) / 2
    is_plan = ends[1].says("zone|district|precinct") or any(
        c.says("year|month|date|call|total|count") for c in sample.columns
    )
    return "adjacency" if is_sparse and not itself and not is_plan else None


def _street_columns(sample: Sample, draft: Draft) -> None:
    speeds = [
        Candidate(c.name, 0.2 * c.says("lim|max|post"), c.name, "its name")
        for c in sample.columns
        if c.says(r"speed|spd|mph|kph|kmh") and c.distinct
    ]
    draft.column("travel", "speed", "Which column has the speed limit?", speeds)
    one_way = [
        Candidate(c.name, 0.0, c.name, "its name")
        for c in sample.columns
        if c.says(r"one ?way") and c.distinct
    ]
    draft.column("travel", "oneway", "Which column marks one-way streets?", one_way)
