"""Guesses which file and column list the beats: those whose ids the other files use."""

import math
from collections.abc import Sequence
from functools import cached_property

import attrs
import numpy as np

from zoneframe.apps.init.draft import Candidate, Draft
from zoneframe.apps.init.samples import Column, Sample, says
from zoneframe.errors import InputError, listing
from zoneframe.formats import limits
from zoneframe.model.ids import loose_key

BEAT = r"beat|\bra\b|\brd\b|report\w* (area|dist)|grid|atom|\bpost\b|\bpsa\b|sector|patrol"
WORK = r"call|cad\b|cfs|incident|dispatch|crime|offen[cs]e|demand|work|event|911"

_ID = r"\b(id|name|code|number|num|no|label)\b"
_ROW_NUMBER = (
    r"^(object ?id|ogc fid|[fgo]id|global ?id|row|rank|index|cartodb id|column \d)|shape|leng"
)
_NOT_WHERE = r"origin(?!al)|from|home|unit|^(day|hour|month|minute|week|age)\b"
_LEAST_MATCH = 0.4


@attrs.frozen(eq=False, slots=False)
class Beats:
    sample: Sample
    id: Column

    @cached_property
    def row_keys(self) -> list[str | None]:
        return [None if cell is None else loose_key(cell) for cell in self.id.cells]

    @cached_property
    def names(self) -> dict[str, str]:
        """The file's own spelling of each id, by its key."""
        return {loose_key(cell): cell for cell in self.id.filled}

    def match(self, column: Column) -> float:
        """From 0 to 1: how many of a column's rows name a beat, and how many beats they name."""
        shared = column.keys.keys() & self.names.keys()
        if not shared:
            return 0.0
        rows = sum(column.keys[key] for key in shared) / column.keys.total()
        return math.sqrt(rows * len(shared) / len(self.names))

    def columns_in(self, sample: Sample) -> list[Candidate[str]]:
        """The columns of a table that could name beats, best first."""
        found = []
        for column in sample.columns:
            if (match := self.match(column)) >= _LEAST_MATCH:
                namesake = column.name.casefold() == self.id.name.casefold()
                score = match + 0.2 * column.says(BEAT) + 0.1 * namesake
                score -= 0.3 * column.says(_ROW_NUMBER) + 0.4 * column.says(_NOT_WHERE)
                named = len(column.keys.keys() & self.names.keys())
                why = f"it names {named:,} of the {len(self.names):,} ids"
                found.append(Candidate(column.name, score, column.name, why))
        return sorted(found, key=lambda candidate: -candidate.score)


def guess_beats(samples: Sequence[Sample], draft: Draft) -> Beats:
    maps = [sample for sample in samples if sample.kind == "polygons"]
    # Without a map, a table with a row for each beat will do.
    sources = maps or [s for s in samples if s.kind == "table" and len(s.table) <= limits.BEATS]
    path, column = draft.given("beats", "path"), draft.given("beats", "id")
    if path is not None:
        sources = [sample for sample in samples if sample.is_at(path)]
    if column is not None and sources:
        sources = [sample for sample in sources if sample.table.find(str(column))] or sources
        options = [Beats(sample, sample.column(column)) for sample in sources]
    else:
        options = [Beats(s, each) for s in sources for each in s.columns if _could_be_id(each, s)]
    if not options:
        read = listing(sample.path.name for sample in samples) or "none could be read"
        raise InputError(
            f"No map or table of beats is among the files ({read}). "
            "Add the beat map, or name its id column with --set beats.id=COLUMN."
        )
    candidates = [_rated(beats, samples, bool(draft.draws_beats)) for beats in options]
    chosen = draft.choose("Which column names the beats?", candidates, "pass --set beats.id=COLUMN")
    beats = chosen.value
    kind = "polygons" if beats.sample.kind == "polygons" else "rows"
    draft.put("beats", "path", beats.sample.path, f"{len(beats.sample.table):,} {kind}")
    if beats.sample.layer:
        draft.put("beats", "layer", beats.sample.layer, "the table that lists them")
    draft.put("beats", "id", beats.id.name, chosen.why)
    return beats


def _could_be_id(column: Column, sample: Sample) -> bool:
    # On a map, a beat may be in several pieces.
    least = 0.5 if sample.kind == "polygons" else 1.0
    measured = column.numbers is not None and not column.is_whole and not column.says(BEAT)
    return not measured and column.distinct >= max(
        least * len(column.filled), len(column.cells) / 3, 2
    )


def _counts_rows(column: Column) -> bool:
    """1, 2, 3 and so on match any column of small numbers by chance."""
    numbers = column.numbers
    return numbers is not None and bool(numbers[0] <= 1 and (np.diff(numbers) == 1).all())


def _rated(beats: Beats, samples: Sequence[Sample], finest: bool) -> Candidate[Beats]:
    """`finest` asks for the smallest areas that the files have."""
    column, file = beats.id, beats.sample.path
    why, support = "it tells the places apart", 0.0
    for other in samples:
        if other is beats.sample or other.kind != "table":
            continue
        is_work = says(other.path.stem, WORK) or any(
            c.says(f"{WORK}|time|date") for c in other.columns
        )
        for match in beats.columns_in(other)[:1]:
            strength = match.score * (1 if is_work else 0.5) + 0.1 * says(other.path.stem, WORK)
            if strength > support:
                why, support = f"its ids match {match.value} in {other.path.name}", strength
    score = (
        support
        + 0.3 * column.says(BEAT)
        + 0.1 * column.says(_ID)
        - 0.4 * (column.says(_ROW_NUMBER) or (_counts_rows(column) and not column.says(BEAT)))
        + 0.3 * column.distinct / len(column.cells)
        + 0.3 * says(file.stem, f"{BEAT}|area")
        - 0.5 * says(f"{file.stem} {column.name}", r"zip|zcta|tract|census|block|geoid")
        + 0.1 * math.log(column.distinct)  # zones are drawn from the finer of two maps
    )
    if finest:
        score += math.log(column.distinct)
    if beats.sample.kind == "table":
        score += 0.4 * any(
            c.says(r"zone|precinct|district|^(x|lon\w*)$") for c in beats.sample.columns
        )
    return Candidate(beats, score, f"{column.name} in {file.name}", why)
