"""The one reader of plan files: a table or map of beats and zones, or a result's JSON."""

import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import attrs
import polars as pl

from zoneframe.errors import InputError, suggest
from zoneframe.formats import limits
from zoneframe.formats.files import first_bytes
from zoneframe.formats.formulas import protect, unprotect
from zoneframe.formats.notes import Notes
from zoneframe.formats.signature import FORMAT
from zoneframe.formats.tables.reader import TOTAL, Table, read_table, table_of
from zoneframe.formats.tables.typed import frame_source
from zoneframe.formats.text import open_text
from zoneframe.inputs.matching import BLANK, EXCLUDED, UNKNOWN, Matcher, row_number_columns
from zoneframe.model.ids import loose_key
from zoneframe.model.results.plain import plan_columns

_JSON_OBJECT = re.compile(rb'(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?[\s\0]*\{[\s\0]*["}]')


@attrs.frozen(eq=False)
class Assignments:
    """A plan file's rows, and the columns of its beats and zones."""

    table: Table
    beat: str
    zone: str
    group: str = "zone"
    """What messages call a value of the column `zone`."""

    def zones(self, beats: Matcher) -> list[str | None]:
        """Each beat's zone, or None. Rows of other beats are left out and accounted for."""
        table, positions = beats.rows(self.table, self.beat)
        zones: list[str | None] = [None] * len(beats.ids)
        for row, (beat, zone) in enumerate(zip(positions, table.ids(self.zone), strict=True)):
            known = zones[beat]
            if zone and known and loose_key(known) != loose_key(zone):
                expected = f'"{known}", as an earlier row has for {beats.noun} {beats.ids[beat]}'
                raise table.error(
                    row, self.zone, expected, f"Give each {beats.noun} one {self.group}."
                )
            zones[beat] = known or zone
        table.notes.account(table.account("plan"))
        return zones

    def check_rows(self, beats: Matcher) -> None:
        """For a plan to be scored, where a row that cannot be used is a mistake."""
        table, codes = self.table, beats.codes(self.table, self.beat)
        rows = zip(table.rows, codes, table.ids(self.beat), table.ids(self.zone), strict=True)
        for row, code, beat, zone in rows:
            place, noun = f"{table.name}, row {row}", beats.noun
            if code == BLANK:
                raise InputError(f"{place}: the {noun} is empty. Fill it in, or remove it.")
            if code == UNKNOWN and not re.match(TOTAL, beat):
                raise InputError(
                    f'{place}: there is no {noun} "{beat}". {suggest(beat, beats.ids)}'
                )
            if code >= 0 and zone is None:
                raise InputError(f"{place}: {noun} {beat} has no {self.group}. Fill it in.")
            if code == EXCLUDED:
                table.notes.warn(
                    f"{table.name}: {noun} {beat} is not part of the study, and was left out."
                )


def read_assignments(
    path: Path, beats: Matcher, notes: Notes, id_column: str = "beat"
) -> Assignments:
    return assignments_in(plan_table(path, beats, notes), beats, id_column)


def plan_table(path: Path, beats: Matcher, notes: Notes) -> Table:
    if path.is_dir() and path.suffix.lower() != ".gdb":
        raise InputError(f"{path} is a folder. Name a file, such as {path / 'plan.csv'}.")
    if (columns := _json_columns(path, notes)) is not None:
        cells = [pl.Series(name, values, pl.String) for name, values in columns.items()]
        return table_of(frame_source(cells, len(cells[0])), path.name, notes)
    return _table(path, beats, notes)


def assignments_in(table: Table, beats: Matcher, id_column: str = "beat") -> Assignments:
    filled = [name for name in table.columns if table.ids(name).count()] or table.columns
    named = table.find("beat", id_column) if filled else table.column("beat")
    beat = named or beats.id_column(table, filled)
    rest = [name for name in filled if name not in (beat, table.find("units"))]
    rest = [name for name in rest if name not in row_number_columns(table)] or rest
    zone = rest[0] if len(rest) == 1 and not table.find("zone") else table.column("zone")
    return Assignments(table, beat, zone)


def _table(path: Path, beats: Matcher, notes: Notes) -> Table:
    """Two columns need no particular names, nor any."""
    ids = {*beats.all_ids, *map(protect, beats.all_ids)}
    try:
        table = read_table(path, notes, ["beat", "zone"], ids=ids)
    except InputError:
        table = read_table(path, notes, ids=ids)
        if table.header_row and beats.known(table.header):
            table = table.with_header_as_row()
    if not table.header_row:  # a map, whose text no spreadsheet would run
        return table
    columns = {
        name: pl.Series([cell and unprotect(cell) for cell in cells], dtype=pl.String)
        for name, cells in table.cells.items()
    }
    return attrs.evolve(table, frame=pl.DataFrame(columns))


def _json_columns(path: Path, notes: Notes) -> dict[str, list[str | None]] | None:
    """A plan's JSON as the columns of its `plan.csv`. None for a table or a map."""
    if path.is_dir() or not _JSON_OBJECT.match(first_bytes(path, limits.TABLE_BYTES)):
        return None
    with open_text(path, notes, limits.JSON_BYTES, None) as file:
        text = file.read()
    notes.hash(path)
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path.name} is not valid JSON: {error}. Write it again.") from error
    if document.keys() & {"features", "objects"}:
        return None
    try:
        columns = plan_columns(_best_plan(path, document))
        return {name: list(map(_text, cells)) for name, cells in columns.items()}
    except (LookupError, TypeError, AttributeError) as error:
        raise InputError(
            f"{path.name} holds no plan. Give the result.json of a run, or a table or map with "
            "the columns beat and zone."
        ) from error


def _best_plan(path: Path, result: Mapping[str, Any]) -> Any:
    """A file with an `assignment` of its own is one plan, such as the web page saves."""
    if result.get("format", FORMAT) != FORMAT:
        raise InputError(
            f"{path.name} has format {json.dumps(result['format'])}, and this zoneframe reads "
            f"format {FORMAT}. Upgrade zoneframe, or give that run's plan.csv."
        )
    if "assignment" in result:
        return result
    if not result["plans"]:
        raise InputError(
            f"{path.name} holds no plan: its status is {result['status']}. Give another result."
        )
    return result["plans"][0]


def _text(value: object) -> str | None:
    if not isinstance(value, str | int | float | None):
        raise TypeError(value)
    # JSON can spell half a surrogate pair.
    return None if value is None else str(value).encode(errors="replace").decode()
