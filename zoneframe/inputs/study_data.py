"""Reads the data tables of a study into values."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import attrs

from zoneframe.errors import InputError, listing
from zoneframe.formats.notes import Notes
from zoneframe.inputs.areas.reader import AreasTable, read_areas, settle_areas
from zoneframe.inputs.beats.reader import Beats, BeatsTable, read_beats, settle_plan
from zoneframe.inputs.calls.logged_demand import CallsTable, read_calls
from zoneframe.inputs.covariates.reader import CovariatesTable, read_covariates
from zoneframe.inputs.demand.reader import DemandTable, read_demand
from zoneframe.inputs.demand.tally import beat_columns
from zoneframe.inputs.shifts import ShiftTable, build_shifts, shift_hours
from zoneframe.inputs.travel.reader import TravelTable, with_travel
from zoneframe.model.records.history import History
from zoneframe.model.study_data import StudyData


@attrs.frozen(kw_only=True)
class InputTables:
    """The tables of a study file that name data."""

    beats: BeatsTable | None = None
    """The beats, their neighbours and the current plan."""
    areas: AreasTable | None = None
    """In place of `[beats]`: small areas, from which beats are drawn."""
    demand: DemandTable | None = None
    """Totals per beat and period."""
    calls: CallsTable | None = None
    """A dispatch log, in place of totals."""
    travel: TravelTable = attrs.field(factory=TravelTable)
    """Minutes between beats."""
    covariates: CovariatesTable | tuple[CovariatesTable, ...] = ()
    """Figures for the predictor, from one table or several."""
    shift: tuple[ShiftTable, ...] = ()
    """Hours of the week with their own demand and units."""

    def __attrs_post_init__(self) -> None:
        if self.beats is None and self.areas is None:
            raise InputError(
                'the key "beats" is missing. Add [beats] to group beats into zones, or [areas] '
                "to draw beats from small areas."
            )
        if self.beats is not None and self.areas is not None:
            raise InputError("[beats] and [areas] both give the city. Remove one.")
        if self.demand is None and self.calls is None:
            raise InputError(
                "the study has no demand. Add [demand] for totals per beat, or [calls] for a "
                "dispatch log."
            )
        if self.demand is not None and self.calls is not None:
            raise InputError("[demand] and [calls] both give the demand. Remove one.")


def read_inputs(tables: InputTables, study_path: Path) -> StudyData:
    folder = study_path.parent
    notes = Notes(folder)
    notes.hash(study_path)
    hours = shift_hours(tables.shift)
    places = tables.areas or tables.beats
    assert places is not None
    if isinstance(places, AreasTable):
        beats = read_areas(places, folder, notes)
    else:
        beats = read_beats(places, folder, notes)
    city = with_travel(tables.travel, folder, beats, notes)
    if isinstance(places, AreasTable):
        city, current, areas = settle_areas(city, beats, places, notes)
    else:
        (city, current), areas = settle_plan(city, beats, places, notes), None
    zones = current
    if areas is not None and areas.beats is not None and current is not None:
        zones = {area: current[beat] for area, beat in areas.beats.items()}

    excluded = beats.matcher.all_ids[len(city.beats) :]

    history: History | None
    if tables.calls is not None:
        logged = read_calls(
            tables.calls, folder, city, notes, excluded=excluded, shifts=hours, current=zones,
            with_travel=not (areas or tables.travel.path or tables.travel.streets),
        )  # fmt: skip
        demand, history, log = logged.demand, logged.history, logged.log
        if logged.travel_minutes is not None:
            city = attrs.evolve(city, travel_minutes=logged.travel_minutes)
        shifts = build_shifts(
            tables.shift, hours, beats, partial(beat_columns, beats.table), notes,
            logged.shift_call_shares, logged.shift_units,
        )  # fmt: skip
    else:
        assert tables.demand is not None
        totals = read_demand(tables.demand, folder, beats, city, places.id, notes)
        demand, history, log = totals.demand, totals.history, None
        shifts = build_shifts(tables.shift, hours, beats, totals.columns, notes)

    history = _with_covariates(history, tables, folder, beats, notes)
    audit = attrs.evolve(notes.audit(), excluded=excluded)
    return StudyData(
        city=city,
        demand=attrs.evolve(demand, shifts=shifts),
        current=current,
        areas=areas,
        history=history,
        log=log,
        name=study_path.stem,
        audit=audit,
    )


def _with_covariates(
    history: History | None, tables: InputTables, folder: Path, beats: Beats, notes: Notes
) -> History | None:
    several = tables.covariates if isinstance(tables.covariates, Sequence) else [tables.covariates]
    covariates = read_covariates(several, folder, beats, notes)
    if history is None:
        if covariates:
            notes.warn("[covariates] only serve a predictor, which needs period under [demand].")
        return None
    history = attrs.evolve(history, covariates=covariates)
    source = tables.demand or tables.calls
    if source is not None and source.until is not None:
        history = history.until(history.periods[-1])  # later figures would leak into a backtest
    if late := sorted(covariates.keys() - history.covariates.keys()):
        notes.warn(f"The covariates {listing(late)} start after until, and are not used.")
    return history
