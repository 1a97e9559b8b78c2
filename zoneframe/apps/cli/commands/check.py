"""`zoneframe check`: reads everything, and says what it found."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

import attrs

from zoneframe.api.study import Study
from zoneframe.apps.cli.arguments import AsJson, Overrides, Plugins, StudyFile, open_study
from zoneframe.apps.cli.street import show_calibration
from zoneframe.apps.cli.terminal import print_json, print_table, say, warn
from zoneframe.errors import listing
from zoneframe.model.ids import natural_key
from zoneframe.model.records.audit import FileAccount
from zoneframe.model.records.routine import Routine, weighty_first
from zoneframe.outputs.calibration_json import calibration_dict
from zoneframe.report.text.logged_hours import hours_gap
from zoneframe.wording import count


def command(
    study: StudyFile, as_json: AsJson = False, plugin: Plugins = None, set_: Overrides = None
) -> None:
    """Read a study, account for every row, and confirm that it can run."""
    loaded = open_study(study, plugin, set_)
    found = findings(loaded)
    warn(found["warnings"], in_full=True)
    if as_json:
        print_json(found)
        return
    for label, text in _summary(loaded, found):
        say(f"{label:<11} {text}")
    say()
    rows = [row for account in loaded.audit.files for row in _account_rows(account)]
    print_table("Rows", ["file", "as", "read", "used", "left out", "why", "examples"], rows)
    show_calibration(loaded.calibration)
    for violation in found["violations"]:
        say(f"The current plan breaks a rule: {violation}")
    routine = sum(isinstance(text, Routine) for text in found["warnings"])
    weighty = len(found["warnings"]) - routine
    notes = f", and {count(routine, 'routine note')}" if routine else ""
    say(f"The study can run. {count(weighty, 'warning') if weighty else 'No warnings'}{notes}.")


def findings(study: Study) -> dict[str, Any]:
    """Scoring a plan runs the predictor, evaluator, objective and constraints once."""
    city, problem = study.city, study.problem
    start = {beat: problem.zone_ids[z] for beat, z in zip(city.beats, problem.start, strict=True)}
    scored = study.evaluate(start if study.current is None else None)
    forecast = () if study.forecast is None else study.forecast.warnings
    gap = hours_gap(study.demand, problem.demand, scored.zones.values()) if study.current else []
    warnings = [*study.audit.warnings, *forecast, *study.calibration.warnings, *gap]
    zones = problem.zone_ids if study.current is None else set(study.current.values())
    return {
        "beats": list(city.beats),
        "zones": sorted(zones, key=natural_key),
        "edges": [[city.beats[a], city.beats[b]] for a, b in city.edges.tolist()],
        "periods": [str(period) for period in study.history.periods] if study.history else [],
        "warnings": weighty_first(warnings),
        "violations": [] if study.current is None else list(scored.violations),
        "calibration": calibration_dict(study.calibration),
        "files": [attrs.asdict(file) | {"used": file.used} for file in study.audit.files],
    }


def _summary(study: Study, found: dict[str, Any]) -> Iterator[tuple[str, str]]:
    city, demand, periods = study.city, study.demand, found["periods"]
    yield "Beats", f"{len(city.beats):,}, with {len(city.edges):,} pairs of neighbours"
    sizes = Counter((study.current or {}).values())
    zones = listing((f"{zone} ({sizes[zone]} beats)" for zone in found["zones"]), 15)
    yield "Zones", zones if sizes else f"{len(found['zones'])} to draw; there is no current plan"
    if periods:
        yield "Periods", periods[0] if len(periods) == 1 else (
            f"{len(periods)}, from {periods[0]} to {periods[-1]}"
        )  # fmt: skip
    rates = {"calls": demand.calls, "hours": demand.hours}
    amounts = [f"{rate.sum():,.0f} {unit}" for unit, rate in rates.items() if rate is not None]
    yield "Demand", f"{' and '.join(amounts)} a year" + (f", as in {demand.period}" * bool(periods))
    if city.travel_minutes is not None and len(city.edges):
        between = city.travel_minutes[tuple(city.edges.T)].mean()
        inside = city.travel_minutes.diagonal().mean()
        yield "Travel", f"{inside:.1f} minutes inside a beat and {between:.1f} to a neighbour"
    lists = {
        "Priorities": list(demand.priorities),
        "Shifts": [shift.name for shift in demand.shifts],
        "Covariates": list(study.history.covariates) if study.history else [],
    }
    yield from ((label, listing(names)) for label, names in lists.items() if names)


def _account_rows(account: FileAccount) -> Iterator[list[str]]:
    lead = [account.file, account.role, f"{account.read:,}", f"{account.used:,}"]
    if not account.left_out:
        yield [*lead, "0", "", ""]
    for group in account.left_out:
        yield [*lead, f"{group.rows:,}", group.reason, "; ".join(group.examples)]
        lead = [""] * len(lead)
