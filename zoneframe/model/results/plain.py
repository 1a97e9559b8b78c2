"""Values whose JSON differs from their fields."""

from collections.abc import Mapping
from typing import Any

from zoneframe.model.evaluation import Move
from zoneframe.model.records.history import Forecast
from zoneframe.model.units import Transfer


def move_dict(move: Move) -> dict[str, str]:
    return {"beat": move.beat, "from": move.from_zone, "to": move.to_zone}


def transfer_dict(transfer: Transfer) -> dict[str, str | int | None]:
    shift = {} if transfer.shift is None else {"shift": transfer.shift}
    return {"from": transfer.from_zone, "to": transfer.to_zone, "units": transfer.units, **shift}


def coefficients_dict(forecast: Forecast) -> dict[str, dict[str, float]]:
    return {
        name: {"estimate": estimate, "standard_error": error}
        for name, (estimate, error) in forecast.coefficients.items()
    }


def plan_columns(plan: Mapping[str, Any]) -> dict[str, list[Any]]:
    """The columns of `plan.csv`, from a plan as `result.json` has it."""
    zone_of, areas = plan["assignment"], plan.get("areas")
    beats = list(areas.values() if areas else zone_of)
    columns = {"area": list(areas)} if areas else {}
    columns |= {"beat": beats, "zone": [zone_of[beat] for beat in beats]}
    if plan.get("own_posts"):
        units = [unit_columns(plan["beats"][beat]) for beat in beats]
        names = [name for name in units[0] if name != "units"] or ["units"]
        columns |= {name: [each[name] for each in units] for name in names}
    return columns


def unit_columns(beat: Mapping[str, Any]) -> dict[str, Any]:
    by_shift = beat.get("units_by_shift", {})
    return {"units": beat["units"], **{f"units_{name}": n for name, n in by_shift.items()}}
