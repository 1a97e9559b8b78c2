"""Reads a log's files block by block, and reduces each block of text to numbers at once."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import polars as pl

from zoneframe.errors import InputError, listing
from zoneframe.formats.files import expand
from zoneframe.formats.notes import Notes
from zoneframe.formats.tables.reader import Table, read_blocks
from zoneframe.formats.tables.table import joined
from zoneframe.inputs.calls.cleaning.cells import CellReader
from zoneframe.inputs.calls.cleaning.clock import (
    STAGES,
    known_timezone,
    order_of_days,
    with_durations,
)
from zoneframe.inputs.calls.cleaning.duration_columns import settle_durations
from zoneframe.inputs.calls.cleaning.placing import Placer
from zoneframe.inputs.calls.cleaning.row_counts import Ledger
from zoneframe.inputs.calls.cleaning.unnamed import empty_cleared_column, note_desks
from zoneframe.inputs.calls.options import CallsTable
from zoneframe.inputs.filters import Filters
from zoneframe.inputs.matching import Matcher
from zoneframe.inputs.selection import listed, settle_year_first
from zoneframe.model.geography.city import City

_BATCH_ROWS = 400_000
_THREADS = 2


def read_rows(
    table: CallsTable, folder: Path, city: City, excluded: Iterable[str], notes: Notes
) -> tuple[pl.DataFrame, Ledger, str | None]:
    """The rows that have a time and a beat, the account of the others, and the name of the
    column of cleared times if that is wholly empty."""
    timezone = known_timezone(table.timezone)
    paths = expand(folder, table.path)
    names, matcher = (
        _names(paths, folder),
        Matcher(city.beats, excluded, city.noun),
    )

    def read(year_first: bool) -> tuple[CellReader, list[pl.DataFrame]]:
        placer = Placer(table, city, matcher)
        reader = CellReader(table, placer, Filters(table), Ledger(names), year_first)
        return reader, list(_reduced(paths, reader, notes))

    reader, batches = read(bool(table.year_first))
    # Only all the dates together show that years come first, which is rare enough to read twice.
    year_first = settle_year_first(table, "[calls]", reader.short_dates, listing(names, 3), notes)
    if year_first != reader.year_first:
        batches.clear()
        reader, batches = read(year_first)
    reader.finish(notes)
    note_desks(paths[-1], reader.header, table, notes)

    ledger = reader.ledger
    empty = [stage for stage in STAGES[1:] if getattr(table, stage)]
    empty = [stage for stage in empty if stage not in reader.timed_stages]
    orders = order_of_days(batches, ledger) if table.day_first is None else {}

    def converted(rows: pl.DataFrame) -> tuple[pl.DataFrame, bool]:
        day_first = orders.get(rows["file"][0], bool(table.day_first))
        return with_durations(rows.drop(empty), day_first, timezone), day_first

    with ThreadPoolExecutor(_THREADS) as pool:
        results = pool.map(converted, filter(len, batches))
        batches.clear()  # so that each is freed as soon as it is converted
    timed = []
    for rows, day_first in results:
        reason = f"dated with the {'month' if day_first else 'day'} first, unlike the others"
        timed.append(ledger.leave_out(rows, pl.col("received").is_null(), reason, pl.lit("")))
    if not sum(map(len, timed)):
        causes = "; ".join(ledger.reasons()[:3]) or "it has no rows"
        raise InputError(
            f"{listing(ledger.names, 3)}: no row is a usable call: {causes}. "
            "Check the file, and the columns and filters under [calls]."
        )
    uncleared = None
    if table.cleared is None and table.on_scene_minutes is None:
        uncleared = empty_cleared_column(paths[-1], reader.header, table)
    for stage in empty:
        column = listed(getattr(table, stage))[-1]
        if stage == "cleared" and table.on_scene_minutes is None:
            uncleared = column
        else:
            notes.warn(f'The log\'s column "{column}" is empty, so no call has a time {stage}.')
    return settle_durations(pl.concat(timed), table, notes), ledger, uncleared


def _names(paths: list[Path], folder: Path) -> list[str]:
    uses = Counter(path.name for path in paths)
    return [
        path.name if uses[path.name] == 1 else path.as_posix().removeprefix(f"{folder.as_posix()}/")
        for path in paths
    ]


def _reduced(paths: list[Path], reader: CellReader, notes: Notes) -> Iterator[pl.DataFrame]:
    table, beats = reader.table, reader.placer.city.beats
    for file, path in enumerate(paths):
        blocks = read_blocks(
            path, notes, table.columns(), options=table, only=True, ids=beats, skip_broken=True
        )
        yield from _overlapped(partial(reader.reduce, file=file), _batches(blocks))


def _overlapped(
    reduce: Callable[[Table], pl.DataFrame], batches: Iterable[Table]
) -> Iterator[pl.DataFrame]:
    """Reduces one batch at a time, while the next is being read."""
    with ThreadPoolExecutor(max_workers=1) as worker:
        running = None
        for batch in batches:
            if running is not None:
                yield running.result()
            running = worker.submit(reduce, batch)
        if running is not None:
            yield running.result()


def _batches(blocks: Iterable[Table]) -> Iterator[Table]:
    """Blocks joined into batches that are large enough for spellings to repeat."""
    waiting: list[Table] = []
    for block in blocks:
        if sum(map(len, waiting)) >= _BATCH_ROWS:
            yield joined(waiting)
            waiting = []
        waiting.append(block)
    if waiting:
        yield joined(waiting)
