"""Reads `[covariates]`: figures by beat and year."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from zoneframe.errors import InputError, listing
from zoneframe.formats.dates.spans import bound_of
from zoneframe.formats.files import locate
from zoneframe.formats.maps.reader import read_map
from zoneframe.formats.notes import Notes, counted
from zoneframe.formats.tables.names import words
from zoneframe.formats.tables.reader import TOTAL, Table
from zoneframe.inputs.beats.reader import Beats
from zoneframe.inputs.covariates.census import code_columns, with_geoid, without_census_marks
from zoneframe.inputs.covariates.options import CovariatesTable
from zoneframe.inputs.covariates.overlap import Overlap, from_crosswalk, from_polygons, id_column
from zoneframe.inputs.matching import CENSUS_PREFIX, Matcher, row_number_columns
from zoneframe.model.arrays import Floats, Ints, floats
from zoneframe.model.geography.city import City
from zoneframe.model.ids import natural_key

__all__ = ["CovariatesTable", "is_average", "read_covariates"]

_AVERAGE = re.compile(
    r"%|median|percent|density|average|income"
    r"|\b(med|mean|avg|pct|rate|ratio|share|per|index)\b|\bage$"
)
_AREA_IDS = (
    "zip",
    "zipcode",
    "zcta",
    "zcta5",
    "zip code tabulation area",
    "geoid",
    "tract",
    "area",
    "id",
)


def is_average(column: str) -> bool:
    """Whether a column's name suggests a median or a rate, and not a count."""
    return bool(_AVERAGE.search(words(column)))


def read_covariates(
    tables: Sequence[CovariatesTable], folder: Path, beats: Beats, notes: Notes
) -> dict[str, dict[int, Floats]]:
    """For each covariate and year, a value per beat."""
    found: dict[str, dict[int, Floats]] = {}
    for options in tables:
        for name, years in _read(options, folder, beats, notes).items():
            if found.setdefault(name, years) is not years:
                raise InputError(f'Two [[covariates]] tables give "{name}". Remove one.')
    return found


def _read(
    options: CovariatesTable, folder: Path, beats: Beats, notes: Notes
) -> dict[str, dict[int, Floats]]:
    named = (options.id, options.year, options.weight, *options.counts, *options.averages)
    path, needs = locate(folder, options.path), [name for name in named if name]
    table = read_map(path, notes, needs, options=options, geometry=False).table
    table = table if options.id else with_geoid(table)
    column, areas, overlap = _areas(table, options, folder, beats)
    total = table.cells[table.columns[0]].str.contains(TOTAL).fill_null(False).to_numpy()
    table = table.without(total & (areas.codes(table, column) < 0), "a total")
    table, area = areas.rows(table, column)
    if overlap is not None:
        outside = overlap.weights.sum(axis=0)[area] == 0
        table, area = (
            table.without(outside, f"outside the {beats.city.noun}s", column),
            area[~outside],
        )
    year_column = table.column(options.year) if options.year else table.find("year")
    years, year = _years(table, year_column)
    _refuse_repeats(table, column, year * len(areas.ids) + area)
    notes.account(table.account("covariates"))
    kinds = _columns(table, options, (table.column(column), year_column))
    measured = {table.column(name) for name in (*kinds, options.weight) if name}
    table = without_census_marks(table, measured)

    def figures(name: str) -> Floats:
        by_area = np.full((len(years), len(areas.ids)), np.nan)
        by_area[year, area] = table.numbers(name, least=None, large=True)
        return _filled_in_time(by_area, years, f"{table.name}: {name}", notes)

    weight = np.nan_to_num(figures(options.weight)).clip(0) if options.weight else None
    found = {}
    for name, average in kinds.items():
        values = figures(name)
        if overlap is not None:
            values = (
                _averaged(values, overlap, weight) if average else _apportioned(values, overlap)
            )
        values = _filled_by_mean(values, beats.city, f"{table.name}: {name}", notes)
        found[name] = {y: floats(row) for y, row in zip(years, values, strict=True)}
    return found


def _areas(
    table: Table, options: CovariatesTable, folder: Path, beats: Beats
) -> tuple[str, Matcher, Overlap | None]:
    """The id column, its ids, and how they overlap the beats unless they are the beats."""
    if not len(table):
        raise InputError(f"{table.name} has no rows below its header. Export it again.")
    source = options.crosswalk or options.polygons
    if source is None:
        return (
            options.id or id_column(table, beats.matcher, beats.city.noun, "id"),
            beats.matcher,
            None,
        )
    # An unnamed first column holds row numbers, or else the ids themselves.
    numbering = [name for name in row_number_columns(table) if table.ids(name)[0] in ("0", "1")]
    choices = [*filter(None, map(table.find, _AREA_IDS)), *table.columns]
    column = options.id or next((name for name in choices if name not in numbering), choices[0])
    cells = table.text(column).drop_nulls().str.replace(CENSUS_PREFIX, "").unique()
    ids = sorted(cells.filter(~cells.str.contains(TOTAL)), key=natural_key)
    if not ids:
        raise InputError(f"{table.name}: {column} is empty in every row. Name the id column.")
    areas = Matcher(ids, noun="area" if beats.city.noun == "beat" else "tract or ZIP code")
    read = from_crosswalk if options.crosswalk else from_polygons
    return column, areas, read(locate(folder, source), options, areas, beats, table.notes)


def _years(table: Table, column: str | None) -> tuple[list[int], Ints]:
    if column is None:
        return [0], np.zeros(len(table), np.int64)
    # The five-year estimate 2012-2016 is known by its last year.
    labels = table.ids(column).fill_null("").str.replace(r"^\d{4}\s*[-–]\s*(\d{4})$", "$1")
    spans = {label: bound_of(label) for label in labels.unique()}
    by_label = {label: span.start.year for label, span in spans.items() if span}
    if (unread := ~labels.is_in(list(by_label))).any():
        raise table.error(unread.arg_true()[0], column, "a year")
    years, year = np.unique([by_label[label] for label in labels], return_inverse=True)
    return years.tolist(), year


def _refuse_repeats(table: Table, column: str, cells: Ints) -> None:
    repeated = np.ones(len(cells), dtype=bool)
    repeated[np.unique(cells, return_index=True)[1]] = False
    if repeated.any():
        remedy = 'Remove the repeat, or name the column of years as year = "COLUMN".'
        raise table.error(int(repeated.argmax()), column, "one row for each id and year", remedy)


def _columns(table: Table, options: CovariatesTable, keys: Sequence[str | None]) -> dict[str, bool]:
    """The covariates, and whether each is an average."""
    if options.counts or options.averages:
        return dict.fromkeys(options.counts, False) | dict.fromkeys(options.averages, True)
    keys = [*keys, *code_columns(table), *row_number_columns(table)]
    names = [name for name in table.columns if name not in keys and name in table.header]
    numeric = {
        name: is_average(name)
        for name in sorted(names)
        if np.isfinite(table.numbers(name, least=None, large=True, strict=False)).mean() > 0.5
    }
    if not numeric:
        raise InputError(f"{table.name} has no column of numbers. Check the file.")
    counts, averages = ([n for n in numeric if numeric[n] is kind] for kind in (False, True))
    table.notes.warn(
        f"{table.name}: every column of numbers is a covariate. "
        f"Counts: {listing(counts) or 'none'}. Averages: {listing(averages) or 'none'}. "
        "To choose, list them under counts and averages."
    )
    return numeric


def _filled_in_time(values: Floats, years: Sequence[int], place: str, notes: Notes) -> Floats:
    """A missing year takes the last known one, or else the first."""
    known = np.isfinite(values)
    latest = np.maximum.accumulate(np.where(known, np.arange(len(years))[:, None], -1))
    filled = np.take_along_axis(values, np.where(latest < 0, known.argmax(axis=0), latest), axis=0)
    if gaps := int((~known & np.isfinite(filled)).sum()):
        notes.mention(f"{place} takes {counted(gaps, 'missing value')} from another year.")
    return filled


def _apportioned(values: Floats, overlap: Overlap) -> Floats:
    covered = (np.isfinite(values) * 1.0) @ overlap.weights.T > 0
    return np.where(covered, np.nan_to_num(values) @ overlap.portions.T, np.nan)


def _averaged(values: Floats, overlap: Overlap, weight: Floats | None) -> Floats:
    """Over the areas that have a value."""
    known = np.isfinite(values) * (1.0 if weight is None else weight)
    parts = (overlap.weights if weight is None else overlap.portions).T
    total = known @ parts
    return np.asarray((np.nan_to_num(values) * known) @ parts / np.where(total > 0, total, np.nan))


def _filled_by_mean(values: Floats, city: City, place: str, notes: Notes) -> Floats:
    missing = np.isnan(values)
    if missing.all(axis=1).any():
        raise InputError(f"{place} has no value for any {city.noun}. Remove it from [covariates].")
    if missing.any():
        names = listing(np.array(city.beats)[missing.any(axis=0)])
        notes.warn(
            f"{place} is missing for {city.noun} {names}, which takes the mean of the others."
        )
    return np.where(missing, np.nanmean(values, axis=1, keepdims=True), values)
