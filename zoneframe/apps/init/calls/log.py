"""Guesses the `[calls]` table from a dispatch log."""

import re
from collections.abc import Sequence

import polars as pl

from zoneframe.apps.init.calls.crews import as_unit, offer_desks
from zoneframe.apps.init.calls.durations import guess_durations
from zoneframe.apps.init.calls.places import guess_places
from zoneframe.apps.init.calls.stages import Stamp, guess_stages
from zoneframe.apps.init.city.beats import Beats
from zoneframe.apps.init.draft import Candidate, Draft
from zoneframe.apps.init.samples import Column, Sample
from zoneframe.formats.dates.calendar import SHORT_DATE, puts_year_first, short_dates
from zoneframe.formats.dates.timestamps import parse_stamps
from zoneframe.formats.tables.numbers import is_missing
from zoneframe.inputs.calls.cleaning.priorities import MOST_PRIORITIES
from zoneframe.inputs.selection import listed

_INCIDENT = r"incident|\binci?\b|event|\bcad\b|\bcfs\b|call|case|offen[cs]e|report"
_NUMBER = r"\b(id|no|nbr|num|number|key|item)\b|(id|num|number)$"
_NO_CALL = re.compile(
    r"^(call |\w{1,4}: ?)?(cancel+ed|cancel|canc|cncl|duplicated?|dupl?|dupe|void(ed)?)\b"
    r"(?!.*scene)|^test( call| incident| only)?$",
    re.I,
)
_OFFICERS_OWN = re.compile(r"(self|officer|field)[- _]?init|on[- _]?view|^officer$", re.I)
_MOST_STATUSES = 300


def guess_log(
    samples: Sequence[Sample], stamps: Sequence[Stamp], beats: Beats, draft: Draft
) -> None:
    """`samples` have the same columns, and `stamps` are the first one's."""
    sample = samples[0]
    guess_places(sample, beats, draft)
    guess_stages(stamps, draft)
    _settle_day_order(samples, draft)

    entries = draft.tables["calls"]
    taken = {name for stamp in stamps for name in stamp.names}
    taken |= {entry.value for entry in entries.values() if isinstance(entry.value, str)}
    rest = [column for column in sample.columns if column.name not in taken]
    durations = guess_durations(rest, draft)
    rest = [column for column in rest if column not in durations]
    received = [sample.column(name) for name in listed(entries["received"].value)]
    for key, question, candidates in (
        ("id", "has the incident number", [_as_incident(each, received) for each in rest]),
        ("priority", "has the priority", [_as_priority(each) for each in rest]),
        ("unit", "names the unit", [as_unit(each) for each in rest]),
    ):
        draft.column("calls", key, f"Which column {question}?", list(filter(None, candidates)))
    if unit := draft.value("calls", "unit"):
        offer_desks(sample.column(unit), draft)
    _propose_filters(rest, draft)
    if any(stamp.timed for stamp in stamps):
        why = "the city's time zone: it mends durations across clock changes, and times in UTC"
        draft.put("calls", "timezone", "America/New_York", why, active=False)


def _as_incident(column: Column, received: Sequence[Column]) -> Candidate[str] | None:
    """Rows that share an incident number share their time."""
    is_measure = column.numbers is not None and not column.is_whole
    if is_measure or column.distinct < 0.2 * len(column.cells):
        return None
    named = 0.3 * column.says(_INCIDENT) + 0.3 * column.says(_NUMBER)
    times = [each.cells for each in received]
    if named:  # the log may start each unit's row at that unit's own dispatch
        times = parse_stamps(times[0]).with_columns(pl.col("second") // 3600).get_columns()
    filled = ~is_missing(column.cells)
    rows = pl.DataFrame({str(n): cells for n, cells in enumerate([column.cells, *times])})
    rows = rows.filter(filled)
    repeats, agreeing = len(rows) - rows["0"].n_unique(), len(rows) - rows.n_unique()
    score = named * len(rows) / len(filled)
    if repeats > (0 if named else 20) and agreeing >= 0.8 * repeats:
        why = "rows that share it share their time, and so are one call"
        return Candidate(column.name, score + 0.4, column.name, why)
    if named > 0.3 or (named and repeats <= 0.01 * len(rows)):
        return Candidate(column.name, score, column.name, "its name; it finds calls exported twice")
    return None


def _as_priority(column: Column) -> Candidate[str] | None:
    if not column.says(r"prio|\bpri\b|urgen") or not 2 <= column.distinct <= MOST_PRIORITIES:
        return None
    why = f"its name, and its {column.distinct} values"
    return Candidate(column.name, 0.2 * column.says(r"final|^pri\w*$"), column.name, why)


def _settle_day_order(samples: Sequence[Sample], draft: Draft) -> None:
    if draft.given("calls", "day_first") is not None or draft.given("calls", "year_first"):
        return
    name = listed(draft.tables["calls"]["received"].value)[0]
    cells = pl.concat([sample.column(name).filled for sample in samples])
    if puts_year_first(short_dates(cells.str.extract(SHORT_DATE).drop_nulls().unique())):
        return
    parts = parse_stamps(cells)
    first, second = parts["day"], parts["day_if_day_first"]
    open_ = cells.filter(first != second)
    if len(open_) and not (first.is_null() != second.is_null()).any():
        answer = draft.insist(
            f'{samples[0].path.name}: does "{open_[0]}" in {name} put the month or the day first?',
            ("month first", "day first"),
            "No date settles it. Pass --set calls.day_first=false or --set calls.day_first=true.",
        )
        draft.put("calls", "day_first", answer == "day first", "as given")


def _propose_filters(columns: Sequence[Column], draft: Draft) -> None:
    def found(pattern: re.Pattern[str], flag: str) -> dict[str, list[str]]:
        filters = {}
        for column in (each for each in columns if each.distinct <= _MOST_STATUSES):
            marks = (
                r"(?i)^(y|yes|t|true|1)$" if column.says(flag) and column.distinct <= 2 else pattern
            )
            values = sorted(value for value in column.filled.unique() if re.search(marks, value))
            if 0 < column.cells.is_in(values).sum() < 0.8 * len(column.cells):
                filters[column.name] = values
        return filters

    no_calls, own = found(_NO_CALL, "cancel|duplic"), found(_OFFICERS_OWN, _OFFICERS_OWN.pattern)
    if no_calls:
        draft.put("calls", "drop", no_calls, "rows that are no call")
    if own:
        draft.doubts.append(
            f"Work that officers began themselves ({', '.join(own)}) counts as calls. "
            "To leave it out, add its values to drop under [calls]."
        )
