"""Reads `[demand]`: totals per beat and period."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path

import attrs
import numpy as np

from zoneframe.errors import InputError, listing
from zoneframe.formats import limits
from zoneframe.formats.files import expand
from zoneframe.formats.notes import Notes
from zoneframe.inputs.beats.reader import Beats
from zoneframe.inputs.demand.options import DemandTable
from zoneframe.inputs.demand.rates import note_absent, own_shares, span_weights
from zoneframe.inputs.demand.records import label_spans, records_of
from zoneframe.inputs.demand.rows import read_sheet
from zoneframe.inputs.demand.shares import Columns, shares_of
from zoneframe.inputs.demand.tally import Tally
from zoneframe.model.arrays import Floats, floats
from zoneframe.model.demand import PAPER_ON_SCENE_MINUTES, Demand
from zoneframe.model.geography.city import City
from zoneframe.model.records.history import History

__all__ = ["DemandTable", "Totals", "on_scene_from_hours", "read_demand"]


@attrs.frozen(eq=False)
class Totals:
    demand: Demand
    history: History | None
    columns: Columns
    """Further columns by beat, for the period of `demand`."""


def read_demand(
    options: DemandTable, folder: Path, beats: Beats, city: City, id_column: str, notes: Notes
) -> Totals:
    paths = expand(folder, options.path)
    name = paths[0].name if len(paths) == 1 else "[demand]"
    sheets = [read_sheet(path, options, id_column, beats.matcher, notes) for path in paths]
    by_label = label_spans(sheets, options)
    if options.period and not by_label:
        raise InputError(f"{name}: no row has a period. Check period under [demand].")
    spans = sorted(set(by_label.values()), key=lambda span: (span.start, span.end))
    order = {span: place for place, span in enumerate(spans)}
    positions = {label: order[span] for label, span in by_label.items()}
    files = [records_of(sheet, options, beats.matcher, positions) for sheet in sheets]
    limits.check_count(name, len(spans) * len(city.beats), limits.CELLS, "beats times periods")
    tally = Tally(files, len(spans) or 1, len(city.beats))
    totals = {key: tally.totals([file.amounts[key] for file in files]) for key in files[0].amounts}
    measure = next(iter(totals))

    # Those who word their columns mark a partial period in its name, as in Calls_2024_YTD.
    worded = all(sheet.is_worded for sheet in sheets)
    periods, weights, unused = span_weights(
        spans, totals[measure].sum(axis=1), options, name, notes, last_is_whole=worded
    )
    for file in files:
        file.account(unused)
    rates = {key: np.einsum("ps,sb->pb", weights, amounts) for key, amounts in totals.items()}
    for key, values in rates.items():
        if not values[-1].any():
            when = f" in {periods[-1]}" if periods else ""
            raise InputError(f"{name} has no {key}{when}: every amount is zero or empty. Check it.")
    present = tally.totals([np.isfinite(file.amounts[measure]) * 1.0 for file in files])
    note_absent(weights @ present == 0, periods, city, name, notes)
    if periods:
        own = own_shares(spans, periods, totals[measure], present > 0, weights, city, name, notes)
        rates = {key: values / own for key, values in rates.items()}

    columns = partial(tally.means, weights[-1], measure, beats.table)
    latest = {key: values[-1] for key, values in rates.items()}
    demand = Demand(
        calls=latest.get("calls"),
        hours=latest.get("hours"),
        on_scene_minutes=_on_scene(options, latest, columns, city, notes),
        priorities=_priorities(options.priorities, columns, len(city.beats)),
        period=str(periods[-1]) if periods else "observed",
    )
    if not periods:
        return Totals(demand, None, columns)
    if measure == "hours":
        return Totals(
            demand, History(periods=periods, rates=rates["hours"], measure="hours"), columns
        )
    history = History(periods=periods, rates=rates["calls"], hours=rates.get("hours"))
    return Totals(demand, history, columns)


def on_scene_from_hours(calls: Floats, hours: Floats, city: City) -> Floats:
    """Each beat's minutes per call, less the travel inside it. NaN for a beat without calls."""
    per_call = 60 * hours / np.where(calls > 0, calls, np.nan)
    trips = 0.0 if city.inside_minutes is None else city.inside_minutes
    return np.asarray(np.maximum(per_call - trips, per_call / 2))


def _on_scene(
    options: DemandTable, rates: Mapping[str, Floats], columns: Columns, city: City, notes: Notes
) -> Floats | float:
    given = options.on_scene_minutes
    if isinstance(given, float):
        return given
    if isinstance(given, str):
        [minutes] = columns([given], False)
        if not (minutes > 0).any():
            raise InputError(f"[demand] on_scene_minutes: {given} has no value above 0. Fill it.")
    elif len(rates) == 2 and (rates["calls"] * rates["hours"]).any():
        minutes = on_scene_from_hours(rates["calls"], rates["hours"], city)
        notes.warn(
            "Time on scene is taken to be each beat's workload per call, less the travel inside "
            "the beat. To give it, set on_scene_minutes under [demand]."
        )
    else:
        notes.warn(
            f"Time on scene is assumed to be {PAPER_ON_SCENE_MINUTES} minutes a call, as in "
            "Atlanta. To give your own, set on_scene_minutes under [demand]."
        )
        return PAPER_ON_SCENE_MINUTES
    known, amounts = minutes > 0, next(iter(rates.values()))
    if isinstance(given, str) and (lacking := ~known & (amounts > 0)).any():
        names = listing(np.array(city.beats)[lacking])
        notes.warn(f"{city.noun.capitalize()} {names} has no {given}, and takes the city's mean.")
    mean = np.average(minutes[known], weights=amounts[known] if amounts[known].any() else None)
    return floats(np.where(known, minutes, mean))


def _priorities(given: Mapping[str, float | str], columns: Columns, size: int) -> dict[str, Floats]:
    shares = shares_of(given, columns, "[demand] priorities") if given else {}
    return {name: np.broadcast_to(share, size) for name, share in shares.items()}
