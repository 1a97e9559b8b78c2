"""The calibration as the plain values of `result.json`."""

from typing import Any

import attrs

from zoneframe.formats.json_text import plain_values
from zoneframe.model.patrol import PARAMETERS, Patrol
from zoneframe.model.results.calibration import Agreement, Calibration


def calibration_dict(calibration: Calibration | None) -> dict[str, Any] | None:
    """None for a study that observed nothing and keeps the paper's patrol."""
    if calibration is None or not calibration.has_news:
        return None
    patrol = calibration.patrol
    content = {
        "fitted": calibration.fitted,
        "source": calibration.source or None,
        "parameters": _parameters(patrol),
        "shifts": {name: _parameters(own) for name, own in patrol.shifts.items()},
        "origins": calibration.origins,
        "ranges": calibration.ranges,
        "rivals": [_parameters(rival) for rival in calibration.rivals],
        "target_minutes": calibration.target_minutes,
        **(_agreement(calibration.agreement) or {}),
        "earlier_weeks": _agreement(calibration.earlier),
        "later_weeks": _agreement(calibration.later),
    }
    return dict(plain_values(content))


def _parameters(patrol: Patrol) -> dict[str, Any]:
    return {name: getattr(patrol, name) for name in PARAMETERS}


def _agreement(agreement: Agreement | None) -> dict[str, Any] | None:
    if agreement is None:
        return None
    figures = ("wait_minutes", "travel_minutes")
    return attrs.asdict(agreement) | {
        "city_error": {name: agreement.city.error(name) for name in figures},
        "mean_zone_error": {name: agreement.zone_error(name) for name in figures},
    }
