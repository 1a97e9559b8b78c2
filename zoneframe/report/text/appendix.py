"""The back of the report: model checks, assumptions, the account of the data, and provenance."""

import json
from collections.abc import Iterator, Mapping
from itertools import zip_longest
from typing import Any

import numpy as np

from zoneframe.formats.json_text import plain_values
from zoneframe.model.evaluation import Evaluation
from zoneframe.model.records.audit import Audit
from zoneframe.model.records.history import Forecast
from zoneframe.model.results.about import About
from zoneframe.model.results.result import Result
from zoneframe.report.text.table import Table
from zoneframe.wording import count, in_words, named, number, significant

_STAFFING = {
    "with-beats": "A beat that moves takes its units with it.",
    "with-zones": "A zone keeps its units, whatever beats it holds.",
    "optimise": "Units go to the zones and beats where they cut response most.",
}


def model_checks(result: Result, plan: Evaluation | None) -> list[str]:
    checks = []
    if plan is not None:
        methods: dict[str, list[str]] = {}
        for name, zone in plan.zones.items():
            methods.setdefault(zone.method, []).append(name)
        evaluator = result.about.plugins["evaluator"].name
        checks.append(f"Every figure of a plan comes from the full model, {evaluator}.")
        if methods.keys() - {"", evaluator}:
            checks += [
                f"The figures of {named('zone', zones)} were computed by {method}."
                for method, zones in methods.items()
                if method
            ]
    if (fit := result.surrogate) is not None:
        fits = {"the score": fit.r2, "zone workloads": fit.workload_r2}
        found = [f"{number(r2, 4)} for {what}" for what, r2 in fits.items() if r2 is not None]
        text = f"The search used a fast approximation, fitted on {count(fit.samples, 'plan')}."
        if found:
            unseen = count(len(fit.moves), "other plan")
            text += f" On {unseen} its R² is {in_words(found)}, where 1 is a perfect match."
        checks.append(text)
    if result.calibration is None or result.calibration.agreement is None:
        checks.append(
            "This report does not test the model against what happened on the street. "
            "The command “zoneframe validate” does."
        )
    return checks


def coefficient_table(forecast: Forecast | None) -> Table:
    fitted = forecast.coefficients if forecast else {}
    rows = [[name, *(significant(value, 3) for value in pair)] for name, pair in fitted.items()]
    return Table("The forecast's parameters", ["Parameter", "Estimate", "Standard error"], rows)


def assumptions(about: About, plan: Evaluation | None) -> list[str]:
    demand = about.designed_for
    assert demand.calls is not None
    weights = demand.calls if demand.calls.any() else None
    on_scene = number(float(np.average(demand.on_scene_minutes, weights=weights)), 1)
    has_queue = plan is not None and any(z.travel_minutes is not None for z in plan.zones.values())
    texts = [f"A call takes {on_scene} minutes on scene, on average. A year has 8,760 hours."]
    if about.demand.calls is None:
        texts.append("The data gives hours of work and no counts, so calls are derived from hours.")
    if demand.shifts:
        shifts = in_words(shift.name for shift in demand.shifts)
        texts.append(f"One plan serves all shifts ({shifts}), each with its own calls and units.")
    else:
        texts.append("Calls come at one pace around the clock.")
        if plan is not None:
            texts[-1] += f" The city has {count(int(plan.units.sum()), 'unit')} on duty."
    if staffing := about.plugins.get("staffing"):
        texts.append(_STAFFING.get(staffing.name, f"Units are placed by {staffing.name}."))
    if about.areas is not None:
        texts.append("Calls arise by area, and a beat's units stand in its centre.")
    if has_queue and about.city.travel_minutes is not None and len(about.city.edges):
        trip = number(float(np.median(about.city.travel_minutes[tuple(about.city.edges.T)])), 1)
        texts.append(
            f"At the median, a trip between neighbouring {about.city.noun}s takes {trip} minutes."
        )
    if has_queue:
        texts.append(
            "A unit answers calls only in its own zone. Workload is time on scene plus travel. "
            "Response is the wait from a call's receipt to its dispatch, plus the unit's travel."
        )
        if demand.patrol.changes_queue:
            texts.append("A busy share includes any time that units are out of service.")
    elif plan is not None:
        texts.append("This model has no queue, so it says nothing about response times.")
    if has_queue and demand.priorities:
        texts.append(f"The priorities, most urgent first, are {in_words(demand.priorities)}.")
    if count_scenarios := about.options.scenarios:
        worst = f"the worst {about.options.tail:.0%} of " if about.options.risk == "tail" else ""
        texts.append(
            f"A score is the mean over {worst}{count(count_scenarios, 'demand scenario')}."
        )
    texts.append(
        "Calls for service are not a measure of crime. They show the work asked of patrol."
    )
    return texts


def method_table(result: Result) -> Table:
    about = result.about
    roles = {
        "predictor": "Forecast",
        "evaluator": "Model",
        "staffing": "Staffing",
        "objective": "Score",
        "search": "Search",
    }
    rows = [
        [role, plugin.name, plugin.summary]
        for kind, role in roles.items()
        if (plugin := about.plugins.get(kind))
    ]
    settings = result.provenance.get("options", {}).get("constraint", ())
    for rule, table in zip_longest(about.constraints, settings):
        given = _line({key: value for key, value in (table or {}).items() if key != "use"})
        rows.append(["Rule", rule.name, f"{rule.summary}\n{given}".strip()])
    return Table("Method and rules", ["Part", "Name", "What it is"], rows, labels=3)


def file_table(audit: Audit) -> Table:
    rows = [
        [
            account.file,
            account.role,
            "\n".join(
                f"{group.rows:,}: {group.reason}"
                + (f" ({', '.join(group.examples[:3])})" if group.examples else "")
                for group in account.left_out
            )
            or "none",
            number(account.read),
            number(account.used),
        ]
        for account in audit.files
    ]
    header = ["File", "Read for", "Rows left out", "Rows read", "Rows used"]
    return Table("Where the rows went", header, rows, labels=3)


def provenance_table(result: Result) -> Table:
    rows = []
    for part, content in plain_values(result.provenance).items():
        if part == "inputs":
            text = "\n".join(f"{name}: {digest}" for name, digest in content.items())
        elif part == "timings":
            text = ", ".join(f"{name} {number(seconds, 1)} s" for name, seconds in content.items())
        elif part == "options":
            text = "\n".join(f"{name}: {_line(table)}" for name, table in content.items() if table)
        else:
            text = _line(content)
        if text:
            rows.append([{"inputs": "Inputs, SHA-256"}.get(part, part.capitalize()), text])
    return Table("What produced this report", ["Item", "Value"], rows, labels=2)


def _line(value: Any) -> str:
    if isinstance(value, Mapping):
        return ", ".join(_pairs(value))
    if isinstance(value, list):
        return ("; " if value and isinstance(value[0], Mapping) else ", ").join(map(_line, value))
    return value if isinstance(value, str) else json.dumps(value)


def _pairs(table: Mapping[str, Any]) -> Iterator[str]:
    for name, value in table.items():
        if value not in (None, [], {}):
            nested = isinstance(value, Mapping | list)
            yield f"{name} = ({_line(value)})" if nested else f"{name} = {_line(value)}"
