"""Reads the data tables of a study into values."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path

import attrs

from zoneframe.errors import InputError, listing
from zoneframe.formats.notes import Notes
from zoneframe.inputs.areas.reader import AreasTable, read_areas, settle_areas
from zoneframe.inputs.beats.reader import BeatsTable, read_beats, settle_plan
from zoneframe.inputs.calls.logged_demand import CallsTable, note_further_units, read_calls
from zoneframe.inputs.covariates.reader import CovariatesTable, read_covariates
from zoneframe.inputs.demand.reader import DemandTable, read_demand
from zoneframe.inputs.demand.tally import beat_columns
from zoneframe.inputs.layers import UnderlayTable, underlay_of
from zoneframe.inputs.patrol.reader import (
    CalibrationTable,
    PatrolTable,
    read_observations,
    read_patrol,
)
from zoneframe.inputs.shifts import ShiftTable, build_shifts, shift_hours
from zoneframe.inputs.travel.reader import TravelTable, with_travel
from zoneframe.inputs.units.reader import UnitsReader
from zoneframe.model.arrays import Floats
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
    patrol: PatrolTable | None = None
    """How calls are really dispatched. By default, as in the paper."""
    calibration: CalibrationTable | None = None
    """Fit what `[patrol]` leaves open to the times that callers had."""
    underlay: UnderlayTable | None = None
    """A local layer for maps to draw underneath. By default, the streets of `[travel]`."""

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
        city = with_travel(tables.travel, folder, beats, notes)
        city, current, areas = settle_areas(city, beats, places, notes)
        beat_of = areas.beats
    else:
        beats, areas = read_beats(places, folder, notes), None
        city, current = settle_plan(
            with_travel(tables.travel, folder, beats, notes), beats, places, notes
        )
        beat_of = {beat: beat for beat in city.beats}
    zone_of = {p: current[beat] for p, beat in beat_of.items()} if current and beat_of else None
    excluded = beats.matcher.all_ids[len(city.beats) :]

    history: History | None
    if tables.calls is not None:
        logged = read_calls(
            tables.calls, folder, city, notes, excluded=excluded, shifts=hours, current=zone_of,
            with_travel=not (areas or tables.travel.path or tables.travel.streets),
        )  # fmt: skip
        demand, history, log, on_duty = (
            logged.demand,
            logged.history,
            logged.log,
            logged.shift_units,
        )
        if tables.calibration is None and not (tables.patrol and tables.patrol.units_per_call):
            note_further_units(logged.log, tables.calls, notes)
        if logged.travel_minutes is not None:
            city = attrs.evolve(city, travel_minutes=logged.travel_minutes)
        columns = partial(beat_columns, beats.table)
        shifts = build_shifts(tables.shift, hours, columns, notes, logged.shift_call_shares)
    else:
        assert tables.demand is not None
        totals = read_demand(tables.demand, folder, beats, city, places.id, notes)
        demand, history, log, on_duty = totals.demand, totals.history, None, None
        shifts = build_shifts(tables.shift, hours, totals.columns, notes)
    city, demand = UnitsReader(
        city=city, demand=attrs.evolve(demand, shifts=shifts), table=beats.table,
        beats=list(beat_of.values()) if beat_of else None,
        zones=list(zone_of.values()) if zone_of else None, folder=folder, notes=notes,
    ).read(places.units, tables.shift, on_duty)  # fmt: skip
    demand = attrs.evolve(demand, patrol=read_patrol(tables.patrol, demand, notes))
    observations = read_observations(
        tables.calibration, tables.patrol, demand, (current or {}).values(), folder, notes
    )

    several = tables.covariates if isinstance(tables.covariates, Sequence) else [tables.covariates]
    covariates = read_covariates(several, folder, beats, notes)
    history = _with_covariates(history, covariates, tables, notes)
    underlay = underlay_of(tables.underlay, tables.travel, folder, notes)
    return StudyData(
        city=city,
        demand=demand,
        current=current,
        areas=areas,
        history=history,
        log=log,
        observations=observations,
        covariates=covariates,
        underlay=underlay,
        name=study_path.stem,
        audit=attrs.evolve(notes.audit(), excluded=excluded),
    )


def _with_covariates(
    history: History | None,
    covariates: Mapping[str, Mapping[int, Floats]],
    tables: InputTables,
    notes: Notes,
) -> History | None:
    if history is None:
        if covariates:
            notes.warn("No predictor can use [covariates], since that needs period under [demand].")
        return None
    history = attrs.evolve(history, covariates=covariates)
    source = tables.demand or tables.calls
    if source is not None and source.until is not None:
        history = history.until(history.periods[-1])  # later figures would leak into a backtest
    if late := sorted(covariates.keys() - history.covariates.keys()):
        notes.warn(f"The covariates {listing(late)} start after until, and are not used.")
    return history
