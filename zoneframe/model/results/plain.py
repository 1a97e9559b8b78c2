"""Values whose JSON differs from their fields."""

from zoneframe.model.evaluation import Move
from zoneframe.model.records.history import Forecast


def move_dict(move: Move) -> dict[str, str]:
    return {"beat": move.beat, "from": move.from_zone, "to": move.to_zone}


def coefficients_dict(forecast: Forecast) -> dict[str, dict[str, float]]:
    return {
        name: {"estimate": estimate, "standard_error": error}
        for name, (estimate, error) in forecast.coefficients.items()
    }
