"""Tables of observed beside modelled times, of the parameters, and of a plan's changes."""

from collections.abc import Iterable, Mapping

from zoneframe.model.patrol import DEFAULTS, Patrol
from zoneframe.model.results.calibration import Agreement, Beside, Calibration, Change
from zoneframe.model.results.result import ScoredPlan
from zoneframe.report.calibration.sentences import amount, span
from zoneframe.report.text.table import Table
from zoneframe.wording import MISSING, number, percent

_MINUTES = {"wait_minutes": "Wait", "travel_minutes": "Travel", "response_minutes": "Response"}


def agreement_table(calibration: Calibration | None) -> Table | None:
    if calibration is None or (agreement := calibration.agreement) is None:
        return None
    rows = [(f"Zone {zone}", each) for zone, each in agreement.zones.items()]
    rows += [(f"Priority {name}", each) for name, each in agreement.priorities.items()]
    weeks = {"Weeks fitted": calibration.earlier, "Later weeks": calibration.later}
    rows += [(name, each.city) for name, each in weeks.items() if each]
    when = "" if agreement.period == "observed" else f", {agreement.period}"
    figures = _observed_figures(agreement)
    names = {name: f"{word}, min" for name, word in _MINUTES.items()}
    names["share_within_target"] = f"Within {calibration.target_minutes:g} min"
    return Table(
        f"Observed beside modelled, under today's plan{when}",
        ["Calls", *["Observed", "Model"] * len(figures)],
        [[name, *_cells(each, figures)] for name, each in [*rows, ("City", agreement.city)]],
        "The wait runs from a call's receipt to its dispatch.",
        total=True,
        groups=[("", 1), *((names[figure], 2) for figure in figures)],
    )


def _observed_figures(agreement: Agreement) -> list[str]:
    """Response adds nothing beside its two parts."""
    known = [
        figure
        for figure in (*_MINUTES, "share_within_target")
        if getattr(agreement.city.observed, figure) is not None
    ]
    return [
        figure for figure in known if figure != "response_minutes" or "wait_minutes" not in known
    ]


def _cells(beside: Beside, figures: Iterable[str]) -> list[str]:
    cells = []
    for figure in figures:
        values = getattr(beside.observed, figure), getattr(beside.modelled, figure)
        shown = [number(v, 1) if figure in _MINUTES else percent(v) for v in values]
        stuck = values[1] is None and beside.modelled.travel_minutes is not None
        cells += [
            shown[0],
            "overloaded" if stuck and beside.modelled.wait_minutes is None else shown[1],
        ]
    return cells


def parameter_table(calibration: Calibration | None) -> Table | None:
    """The parameters that are not simply the paper's."""
    if calibration is None:
        return None
    patrol, rows = calibration.patrol, []
    for name, origin in calibration.origins.items():
        if origin != "default" or (getattr(patrol, name) != DEFAULTS[name] and patrol.held_share):
            ends = [amount(name, end) for end in calibration.ranges.get(name, ())]
            within = f"{ends[0].split()[0]} to {ends[1]}" if ends else MISSING
            rows.append([name, _value(patrol, name), origin, within])
    table = Table("The patrol", ["Parameter", "Value", "Origin", "Models that fit"], rows, labels=3)
    return table.without_empty_columns()


def _value(patrol: Patrol, name: str) -> str:
    shifts = {shift: _value(own, name) for shift, own in patrol.shifts.items()}
    if len(set(shifts.values())) > 1:
        return "; ".join(f"{shift}: {text}" for shift, text in shifts.items())
    value = getattr(next(iter(patrol.shifts.values()), patrol), name)
    if isinstance(value, Mapping):
        return ", ".join(f"{amount(name, each)} (priority {key})" for key, each in value.items())
    return "none" if value is None else amount(name, value)


def change_table(plan: ScoredPlan | None) -> Table | None:
    if plan is None or plan.changes is None:
        return None

    def cells(changes: Mapping[str, Change]) -> list[str]:
        each = [changes[figure] for figure in ("wait_minutes", "response_minutes")]
        return [text for c in each for text in (number(c.predicted, 1, signed=True), span(c))]

    rows = [[f"Zone {zone}", *cells(changes)] for zone, changes in plan.changes.zones.items()]
    return Table(
        "Predicted change from today, in minutes",
        ["Calls", *["Change", "Range"] * 2],
        [*rows, ["City", *cells(plan.changes.city)]],
        "The range is over the models that match today about equally well.",
        total=True,
        groups=[("", 1), ("Wait", 2), ("Response", 2)],
    )


def lending_table(plans: Iterable[tuple[str, ScoredPlan]]) -> Table:
    return Table(
        "Mean response in minutes, if zones lend units to their neighbours",
        ["Plan", "Units kept", "Units lent", "Change", "Calls across a border"],
        [
            [
                name,
                "overloaded"
                if lent.response_change is None
                else number(plan.response_minutes(), 2),
                "overloaded" if lent.response_minutes is None else number(lent.response_minutes, 2),
                number(lent.response_change, 2, signed=True),
                percent(lent.lent_share, 1),
            ]
            for name, plan in plans
            if (lent := plan.lending)
        ],
        "From a simulation of the whole city, in which a call whose zone has no free unit takes "
        "the nearest free unit of a neighbouring zone.",
    )
