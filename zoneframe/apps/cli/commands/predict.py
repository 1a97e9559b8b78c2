"""`zoneframe predict`: the demand that plans are designed for."""

from typing import Any

from zoneframe.api.study import split
from zoneframe.apps.cli import terminal
from zoneframe.apps.cli.arguments import AsJson, Overrides, Plugins, StudyFile, open_study

_MOST_COEFFICIENTS = 40


def command(
    study: StudyFile, plugins: Plugins = None, overrides: Overrides = None, as_json: AsJson = False
) -> None:
    """Forecast each beat's demand, with 90% intervals."""
    from zoneframe.tasks.prediction import prediction_of

    prediction = prediction_of(*split(open_study(study, plugins, overrides)))
    terminal.warn(prediction["warnings"])
    if as_json:
        terminal.print_json(prediction)
    else:
        _describe(prediction)


def _describe(prediction: dict[str, Any]) -> None:
    from zoneframe.wording import number

    def row(name: str, ends: dict[str, float]) -> list[str]:
        return [name, *(number(value, decimals) for value in ends.values())]

    decimals = int(prediction["total"]["mean"] < 100 * len(prediction["beats"]))
    title = "{measure} in {period}, forecast by {predictor}".format(**prediction)
    header = ["Mean", "90% low", "90% high"]
    beats = [row(*item) for item in prediction["beats"].items()]
    terminal.print_table(title[0].upper() + title[1:], ["Beat", *header], beats)
    zones = [row(*item) for item in [*prediction["zones"].items(), ("City", prediction["total"])]]
    title = "In today's zones" if prediction["zones"] else "In all"
    terminal.print_table(title, ["Zone", *header], zones)
    coefficients = [
        [name, *(number(value, 3) for value in fit.values())]
        for name, fit in prediction["coefficients"].items()
    ]
    if coefficients:
        header = ["Term", "Estimate", "Standard error"]
        terminal.print_table("Coefficients", header, coefficients[:_MOST_COEFFICIENTS])
    if len(coefficients) > _MOST_COEFFICIENTS:
        terminal.say(f"--json lists all {len(coefficients):,} coefficients.")
