"""Reads and writes plans: each beat's zone."""

import csv
import io
import json
import os
import re
import warnings
from collections.abc import Collection, Mapping
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

from zoneframe.errors import InputError, listing, suggest
from zoneframe.io import limits
from zoneframe.io.files import first_bytes, open_text, readable
from zoneframe.io.formulas import protect, unprotect
from zoneframe.io.notes import Notes
from zoneframe.io.result_json import FORMAT
from zoneframe.values.city import City
from zoneframe.values.ids import IdIndex, loose_key

if TYPE_CHECKING:
    from zoneframe.io.tables import Table

Entry = tuple[str, str | None, str | None]
"""Where in the file, a beat, and its zone."""

_HEADER = "beat,zone\n"
_JSON_OBJECT = re.compile(rb'(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?[\s\0]*\{[\s\0]*["}]')


def plan_csv(assignment: Mapping[str, str]) -> str:
    """`beat,zone`, in which no cell is a formula and from which every id reads back."""
    text = io.StringIO()
    text.write(_HEADER)
    plain = csv.writer(text, lineterminator="\n")
    quoted = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_ALL)
    for beat, zone in assignment.items():
        # A spreadsheet that splits at semicolons or tabs must not find a formula after one.
        writer = quoted if re.search(r"[;\t\r|]", beat + zone) else plain
        writer.writerow([protect(beat), protect(zone)])
    return text.getvalue()


def read_plan(
    path: str | os.PathLike[str],
    city: City,
    excluded: Collection[str] = (),
    notes: Notes | None = None,
) -> dict[str, str]:
    """A plan from a table or map with `beat` and `zone`, or the best one of a `result.json`.

    The file may also list the `excluded` beats, which the study leaves out. Without `notes`,
    warnings are Python's.
    """
    found = notes or Notes()
    plan = _read(Path(path), city, excluded, found)
    for text in found.audit().warnings if notes is None else ():
        warnings.warn(text, stacklevel=3)
    return plan


def _read(path: Path, city: City, excluded: Collection[str], notes: Notes) -> dict[str, str]:
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name a file, such as {path / 'plan.csv'}.")
    beats = IdIndex([*city.beats, *excluded], "beat")
    start = first_bytes(path, limits.TABLE_BYTES)
    if start.startswith(_HEADER.encode()) and (untouched := _as_written(path, city)):
        return untouched
    is_json = _JSON_OBJECT.match(start)
    entries = _json_entries(path, notes) if is_json else _table_entries(path, notes, beats)
    zones: dict[str, str] = {}
    for place, name, zone in entries:
        if name is None:
            raise InputError(f"{place}: the beat is empty. Fill it in, or remove it.")
        position = beats.find(name)
        if position is None:
            raise InputError(f'{place}: there is no beat "{name}". {suggest(name, city.beats)}')
        beat = beats.ids[position]
        if position >= len(city.beats):
            notes.warn(f"{path.name}: beat {beat} is not part of the study, and was left out.")
        elif zone is None:
            raise InputError(f"{place}: beat {beat} has no zone. Fill it in.")
        elif loose_key(zones.setdefault(beat, zone)) != loose_key(zone):
            raise InputError(
                f"{place}: beat {beat} is in zone {zone}, and earlier in zone {zones[beat]}. "
                "Keep one of the two."
            )
    if missing := [beat for beat in city.beats if beat not in zones]:
        raise InputError(f"{path.name} gives no zone for beat {listing(missing)}. Add every beat.")
    return {beat: zones[beat] for beat in city.beats}


def _as_written(path: Path, city: City) -> dict[str, str] | None:
    """The plan, if the file is just what `plan_csv` wrote for this city.

    The forgiving reader would take a beat named `# 1` for a comment, and trim padding.
    """
    with readable(path.name), path.open(encoding="utf-8", newline="") as file:
        try:
            rows = list(islice(csv.reader(file), 1, len(city.beats) + 1))
            plan = {unprotect(beat): unprotect(zone) for beat, zone in rows if zone.strip()}
            file.seek(0)
            text = plan_csv(plan)
            is_ours = plan.keys() == set(city.beats) and file.read(len(text) + 1) == text
        except (ValueError, csv.Error):
            return None
    return {beat: plan[beat] for beat in city.beats} if is_ours else None


def _table_entries(path: Path, notes: Notes, beats: IdIndex) -> list[Entry]:
    from zoneframe.io.tables import read_table

    try:
        known = {*beats.ids, *map(protect, beats.ids)}
        table, columns = read_table(path, notes, ["beat", "zone"], ids=known), ["beat", "zone"]
    except InputError:
        table = _unnamed(read_table(path, notes, ids=beats.ids), beats)
        if len(columns := table.columns) != 2:
            raise
    cells = [[cell and unprotect(cell) for cell in table.ids(name)] for name in columns]
    if columns != ["beat", "zone"] and _count(cells[1], beats) > _count(cells[0], beats):
        cells.reverse()
    places = [f"{path.name}, row {row}" for row in table.rows]
    return list(zip(places, cells[0], cells[1], strict=True))


def _unnamed(table: "Table", beats: IdIndex) -> "Table":
    """Two columns need no particular names, nor any."""
    return table.with_header_as_row() if _count(table.header, beats) else table


def _count(cells: Collection[str | None], beats: IdIndex) -> int:
    """How many different beats the cells name."""
    return len({loose_key(cell) for cell in cells if cell} & set(map(loose_key, beats.ids)))


def _json_entries(path: Path, notes: Notes) -> list[Entry]:
    with open_text(path, notes, limits.TABLE_BYTES, None) as file:
        text = file.read()
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path.name} is not valid JSON: {error}. Write it again.") from error
    try:
        if document.get("type") == "FeatureCollection":
            return [
                _feature_entry(f"{path.name}, feature {number}", feature["properties"])
                for number, feature in enumerate(document["features"], start=1)
            ]
        plan = _best_plan(path, document)
        return [(path.name, beat, _text(zone)) for beat, zone in plan["assignment"].items()]
    except (LookupError, TypeError, AttributeError) as error:
        raise InputError(
            f"{path.name} holds no plan. Give the result.json of a run, GeoJSON whose features "
            "have the properties beat and zone, or a table with those two columns."
        ) from error


def _feature_entry(place: str, properties: Mapping[str, object]) -> Entry:
    folded = {name.strip().casefold(): value for name, value in properties.items()}
    return place, _text(folded["beat"]), _text(folded["zone"])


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
    return None if value in (None, "") else str(value)
