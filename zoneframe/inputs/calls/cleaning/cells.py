"""From the text of a log's rows to numbers, leaving out the rows that are no usable call."""

from collections import Counter

import attrs
import polars as pl

from zoneframe.errors import InputError, listing
from zoneframe.formats.dates.calendar import SHORT_DATE
from zoneframe.formats.dates.timestamps import (
    is_read,
    mostly_read,
    parse_stamps,
    parse_time_of_day,
    whole_days,
)
from zoneframe.formats.notes import Notes
from zoneframe.formats.tables.numbers import MISSING, means_missing
from zoneframe.formats.tables.reader import Table
from zoneframe.inputs.calls.cleaning.clock import STAGES
from zoneframe.inputs.calls.cleaning.duration_columns import read_durations
from zoneframe.inputs.calls.cleaning.placing import Placer
from zoneframe.inputs.calls.cleaning.row_counts import Ledger
from zoneframe.inputs.calls.options import CallsTable
from zoneframe.inputs.filters import Filters
from zoneframe.inputs.matching import EXCLUDED
from zoneframe.inputs.selection import listed


@attrs.define
class CellReader:
    """Reads batches, and remembers across them what deserves a warning."""

    table: CallsTable
    placer: Placer
    filters: Filters
    ledger: Ledger
    year_first: bool
    short_dates: set[str] = attrs.field(factory=set)
    """The dates of receipt that have a two-digit year."""
    header: tuple[str, ...] = ()
    """Of the latest file."""
    timed_stages: set[str] = attrs.field(factory=set)
    """The stages of which some row has a time."""
    _tally: Counter[str] = attrs.field(factory=Counter)

    def reduce(self, batch: Table, file: int) -> pl.DataFrame:
        """`file`, `row`, `beat`, the parts of each stage's time, and the labels that are named."""
        self.ledger.open(file, batch.account("calls"))
        self.header = batch.header
        stamps = {
            stage: self._stamps(batch, stage) for stage in STAGES if getattr(self.table, stage)
        }
        durations = read_durations(batch, self.table)
        places = pl.DataFrame({"row": pl.Series(batch.rows, dtype=pl.UInt32)})
        places = places.with_columns(file=pl.lit(file, pl.UInt16), place=pl.int_range(pl.len()))
        beats, kept = self.placer.beats(batch), pl.repeat(True, len(batch), eager=True)

        def leave_out(flags: pl.Series, reason: str, *shown: str | None, warn: bool) -> None:
            nonlocal kept
            if (flags := flags.fill_null(False) & kept).any():
                cells = (pl.lit(batch.ids(name)).gather(pl.col("place")) for name in shown if name)
                detail = pl.concat_str(cells, separator=" ", ignore_nulls=True)
                self.ledger.count(places.filter(flags), reason, detail, warn=warn)
                kept &= ~flags

        for verb, column, flags in self.filters.unwanted(batch):
            leave_out(flags, f"filtered by {verb} on {column}", column, warn=False)
        undated = ~is_read(stamps["received"].struct.unnest()[:, :2])
        leave_out(undated, "with no readable date", *listed(self.table.received), warn=True)
        where = (self.table.place, self.table.lon, self.table.lat)
        for code, reason in self.placer.reasons().items():
            leave_out(beats == code, reason, *where, warn=code != EXCLUDED)
        columns = stamps | durations | self._labels(batch) | {"beat": beats}
        return pl.DataFrame(columns).hstack(places.drop("place")).filter(kept)

    def finish(self, notes: Notes) -> None:
        self.placer.finish(notes)
        self.filters.finish("the log", notes)
        if self._tally["universal"] and self.table.timezone is None:
            if self._tally["local"] > self._tally["universal"] / 100:
                raise InputError(
                    f"{listing(self.ledger.names, 3)}: some times are in UTC and others on a local "
                    'clock. Set the city\'s timezone under [calls], such as "America/New_York".'
                )
            notes.warn(
                "The log's times are in UTC, so its days, periods and shifts are too. "
                "Set timezone under [calls] for the city's own clock."
            )

    def _stamps(self, batch: Table, stage: str) -> pl.Series:
        columns = listed(getattr(self.table, stage))
        parts = parse_stamps(batch.ids(columns[0]), year_first=self.year_first)
        if _holds_dates(parts, beside_times=len(columns) == 2):
            parts = whole_days(parts)
        if stage == "received":
            if len(columns) == 2:
                parts = _with_clock(parts, _clock(batch, columns[1]))
            _check_read(batch, columns[0], parts[:, :2], "a date, such as 2024-03-05 14:07")
            new_day = parts["day"].is_null() | parts["day"].is_first_distinct()
            starts = batch.ids(columns[0]).filter(new_day).str.head(len("24-03-05 ")).unique()
            self.short_dates.update(starts.str.extract(SHORT_DATE).drop_nulls())
        elif len(columns) == 2 or not is_read(parts).any():
            # A stage that borrows the call's date may lie past midnight, so it goes undated.
            if columns[0] == listed(self.table.received)[0]:
                parts = parts.clear(len(parts))
            parts = _with_clock(parts, _without_placeholders(_clock(batch, columns[-1])))
        if stage == "received" or is_read(parts).any():
            self.timed_stages.add(stage)
        dated = parts["offset"].filter(parts["day"].is_not_null() & parts["second"].is_not_null())
        self._tally.update(universal=int((dated == 0).sum()), local=dated.null_count())
        return parts.to_struct()

    def _labels(self, batch: Table) -> dict[str, pl.Series]:
        labels = {}
        for name in ("unit", "priority"):
            if column := getattr(self.table, name):
                labels[name] = _categories(batch.ids(column))
        if self.table.origin:
            origins = pl.Series(self.placer.matcher.codes(batch, self.table.origin), dtype=pl.Int32)
            labels["origin"] = origins.set(origins < 0, None)
        if self.table.id:
            labels["id"] = _id_hashes(batch.ids(self.table.id))
        return labels


def _holds_dates(parts: pl.DataFrame, *, beside_times: bool) -> bool:
    """Whether a column's times of day only fill out dates, as midnight does.

    Beside a column of times, a local midnight in UTC does too: one hour in winter, one in summer.
    """
    seconds = parts["second"]
    if seconds.count() < 2 - beside_times or not parts["day"].count():
        return False
    return seconds.max() == 0 or (beside_times and seconds.drop_nulls().n_unique() <= 2)


def _clock(batch: Table, column: str) -> pl.DataFrame:
    clock = parse_time_of_day(batch.ids(column))
    _check_read(batch, column, clock, "a time, such as 14:07 or 2024-03-05 14:07")
    return clock


def _without_placeholders(clock: pl.DataFrame) -> pl.DataFrame:
    """Where midnight is far too common, it stands for a stage that never happened."""
    midnight = pl.col("second") == 0
    too_common = midnight.sum() > 1 + pl.col("second").count() / 100
    return clock.select(pl.when(~(midnight & too_common)).then(pl.all()).name.keep())


def _with_clock(parts: pl.DataFrame, clock: pl.DataFrame) -> pl.DataFrame:
    """A map server stamps bare dates as UTC, so a time brings its own offset, or none."""
    timed = clock["second"].is_not_null()
    return parts.with_columns(clock[name].zip_with(timed, parts[name]) for name in clock.columns)


def _categories(cells: pl.Series) -> pl.Series:
    labels = cells.cast(pl.Categorical)
    missing = [label for label in labels.unique().drop_nulls() if means_missing(label)]
    return labels.set(labels.is_in(missing).fill_null(False), None) if missing else labels


def _id_hashes(cells: pl.Series) -> pl.Series:
    """As for beats, case, lost zeros and a float's `.0` do not make another id."""
    ids = cells.str.to_lowercase()
    missing = ids.is_in(MISSING).fill_null(True) | (cells == "N/A")
    if ids.str.ends_with(".0").any():
        ids = ids.str.strip_suffix(".0")
    if ids.str.starts_with("0").any():
        ids = ids.str.strip_chars_start("0")
    return ids.hash().set(missing, None)


def _check_read(batch: Table, column: str, parts: pl.DataFrame, expected: str) -> None:
    """A few bad cells are left out. If most are bad, the column is not what it should be."""
    unread = ~is_read(parts)
    if 2 * unread.sum() > len(batch):
        cells = batch.text(column)
        if not mostly_read(cells, parts, 0.5):
            remedy = "Name another column under [calls], or export this one in that form."
            raise batch.error(
                (unread & cells.is_not_null()).arg_true()[0], column, expected, remedy
            )
