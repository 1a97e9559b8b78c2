"""Tables of the decisions below a plan's zones: the beats that it draws, and its units."""

import numpy as np

from zoneframe.model.evaluation import Evaluation
from zoneframe.model.results import places
from zoneframe.model.units import shift_names, units_by_zone
from zoneframe.report.text.table import Table
from zoneframe.wording import MISSING, count, number, signed_percent

_MOST_AREAS = 300


def drawn_beat_table(plan: Evaluation, title: str) -> Table | None:
    if (drawing := plan.drawing) is None:
        return None
    mean, trips = float(np.mean(np.asarray(plan.demand.calls))), places.beat_trips(plan)
    rows = [
        [
            name,
            plan.assignment[name],
            beat.centre or MISSING,
            number(len(drawing.members(name))),
            number(beat.calls),
            signed_percent(beat.calls / mean - 1 if mean else None),
            number(None if trips is None else trips[position], 2),
        ]
        for position, (name, beat) in enumerate(plan.beats.items())
    ]
    header = ["Beat", "Zone", "Centre", "Areas", "Calls a year", "Against the mean"]
    table = Table(title, [*header, "Travel from the centre, min"], rows, labels=3)
    return table.without_empty_columns()


def area_move_table(plan: Evaluation) -> Table | None:
    """The areas with most calls come first."""
    if (drawing := plan.drawing) is None:
        return None
    calls = dict(zip(drawing.city.beats, places.place_calls(plan).tolist(), strict=True))
    moves = sorted(drawing.moves, key=lambda move: -calls[move.beat])
    rows = [[m.beat, m.from_zone, m.to_zone, number(calls[m.beat])] for m in moves[:_MOST_AREAS]]
    rest = len(moves) - len(rows)
    note = f"plan.csv has every area, with the {count(rest, 'other')} that change beat." * bool(
        rest
    )
    header = ["Area", "From beat", "To beat", "Calls a year"]
    return Table("Areas that change beat", header, rows, note, labels=3)


def transfer_table(plan: Evaluation) -> Table:
    by_shift = bool(plan.demand.shifts)
    rows = [
        [*[str(each.shift)] * by_shift, each.from_zone, each.to_zone or "none", number(each.units)]
        for each in plan.transfers
    ]
    header = [*["Shift"] * by_shift, "From zone", "To zone", "Units"]
    return Table("Units that change zone", header, rows, labels=len(header) - 1)


def unit_table(today: Evaluation | None, plan: Evaluation) -> Table:
    """Each zone's units in each shift."""
    plans = {"Today": today, "Proposed": plan} if today else {"Units": plan}
    shifts = shift_names(plan.demand) if plan.demand.shifts else ["Units"]
    columns = [
        units_by_zone(each.units[shift], each.labels, each.zone_ids)
        for shift in range(len(shifts))
        for each in plans.values()
        if each is not None
    ]
    zones = dict.fromkeys(zone for column in columns for zone in column)
    rows = [[zone, *(number(column.get(zone, 0)) for column in columns)] for zone in zones]
    rows.append(["City", *(number(sum(column.values())) for column in columns)])
    header = ["Zone", *([*plans] * len(shifts) if today else shifts)]
    groups = [("", 1), *((name, 2) for name in shifts)] if today and plan.demand.shifts else []
    return Table("Units in each zone", header, rows, total=True, groups=groups)
