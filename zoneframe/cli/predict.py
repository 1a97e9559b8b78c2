"""`zoneframe predict`: the demand that plans are designed for."""

from typing import Any

import attrs
import numpy as np

from zoneframe.cli import terminal
from zoneframe.cli.arguments import AsJson, Overrides, Plugins, StudyFile, open_study
from zoneframe.errors import InputError
from zoneframe.io.result_json import plain_values
from zoneframe.study import Study
from zoneframe.values.arrays import Floats
from zoneframe.values.ids import natural_key

_MOST_COEFFICIENTS = 40


def command(
    study: StudyFile, plugins: Plugins = None, overrides: Overrides = None, as_json: AsJson = False
) -> None:
    """Forecast each beat's demand, with 90% intervals."""
    prediction = prediction_of(open_study(study, plugins, overrides))
    terminal.warn(prediction["warnings"])
    if as_json:
        terminal.print_json(prediction)
    else:
        _describe(prediction)


def prediction_of(study: Study) -> dict[str, Any]:
    """The design period's forecast, as totals for that period."""
    history, warnings = study.history, list(study.audit.warnings)
    if history is None:
        raise InputError(
            "A forecast needs demand by period. Name the period column under [demand], "
            "or give a dispatch log under [calls]."
        )
    if study.predictor is None:
        study = attrs.evolve(study, predictor=study.registry.build("predictor", "last-period"))
        warnings.append(
            "The study has no [predictor], so this repeats the latest period, which is what its "
            'plans are designed for. To forecast, add [predictor] with use = "spatial-lag".'
        )
    forecast, period = study.forecast, history.periods[-1] + study.ahead
    assert forecast is not None

    def interval(mean: float, low: float, high: float) -> dict[str, float]:
        ends = {"mean": mean, "low": min(low, mean), "high": max(high, mean)}
        return {key: float(rate * period.years) for key, rate in ends.items()}

    def summed(members: Floats) -> dict[str, float]:
        low, high = np.quantile(forecast.scenarios[:, -1] @ members, [0.05, 0.95])
        return interval(float(forecast.mean[-1] @ members), low, high)

    beats, current = study.city.beats, study.current or {}
    zone_of = np.array([current.get(beat) for beat in beats])
    ends = zip(beats, forecast.mean[-1], forecast.low[-1], forecast.high[-1], strict=True)
    return {
        "period": str(period),
        "measure": history.measure,
        "predictor": study.registry.name_of(study.predictor),
        "beats": {beat: interval(*rates) for beat, *rates in ends},
        "zones": {
            zone: summed(1.0 * (zone_of == zone))
            for zone in sorted(set(current.values()), key=natural_key)
        },
        "total": summed(np.ones(len(beats))),
        "coefficients": {
            name: {"estimate": estimate, "standard_error": error}
            for name, (estimate, error) in plain_values(forecast.coefficients).items()
        },
        "warnings": [*warnings, *forecast.warnings],
    }


def _describe(prediction: dict[str, Any]) -> None:
    from zoneframe.report.wording import number

    def row(name: str, ends: dict[str, float]) -> list[str]:
        return [name, *(number(value, decimals) for value in ends.values())]

    decimals = int(prediction["total"]["mean"] < 100 * len(prediction["beats"]))
    title = "{measure} in {period}, forecast by {predictor}".format(**prediction)
    header = ["Mean", "90% low", "90% high"]
    beats = [row(*item) for item in prediction["beats"].items()]
    terminal.print_table(title[0].upper() + title[1:], ["Beat", *header], beats)
    zones = [row(*item) for item in [*prediction["zones"].items(), ("City", prediction["total"])]]
    terminal.print_table("In today's zones", ["Zone", *header], zones)
    coefficients = [
        [name, *(number(value, 3) for value in fit.values())]
        for name, fit in prediction["coefficients"].items()
    ]
    if coefficients:
        header = ["Term", "Estimate", "Standard error"]
        terminal.print_table("Coefficients", header, coefficients[:_MOST_COEFFICIENTS])
    if len(coefficients) > _MOST_COEFFICIENTS:
        terminal.say(f"--json lists all {len(coefficients):,} coefficients.")
