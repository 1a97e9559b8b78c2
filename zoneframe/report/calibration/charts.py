"""Observed beside modelled times, zone by zone."""

import attrs

from zoneframe.model.results.calibration import Calibration
from zoneframe.outputs import palette
from zoneframe.report.charts.chart import Chart
from zoneframe.report.charts.plots import Bars, bar_chart

_FIGURES = {
    "wait": "Minutes from call to dispatch",
    "travel": "Minutes from dispatch to arrival",
    "response": "Minutes from call to arrival",
}


def agreement_charts(calibration: Calibration | None) -> dict[str, Chart]:
    """By file name. Response is drawn only where its two parts were not observed."""
    if calibration is None or (agreement := calibration.agreement) is None:
        return {}
    charts: dict[str, Chart] = {}
    for word, unit in _FIGURES.items():
        figure = f"{word}_minutes"
        zones = {
            z: each
            for z, each in agreement.zones.items()
            if getattr(each.observed, figure) is not None
        }
        if getattr(agreement.city.observed, figure) is None or (word == "response" and charts):
            continue
        zones = zones or {"City": agreement.city}
        series = [
            Bars(
                name, colour, {z: getattr(getattr(each, side), figure) for z, each in zones.items()}
            )
            for name, colour, side in (
                ("Observed", palette.BEFORE, "observed"),
                ("Model", palette.AFTER, "modelled"),
            )
        ]
        note = "No zone has a parameter of its own." if calibration.fitted else ""
        chart = bar_chart(f"Mean {word} today, observed and modelled", unit, series, 1)
        charts[f"observed-{word}"] = attrs.evolve(chart, note=note)
    return charts
