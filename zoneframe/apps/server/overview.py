"""What the page needs to know about a study before the first move."""

from pathlib import Path
from typing import Any

from zoneframe.api.study import Study
from zoneframe.apps.server.drawing import drawing_of
from zoneframe.model.evaluation import OVERLOADED
from zoneframe.model.results.headlines import warnings_of
from zoneframe.outputs import palette
from zoneframe.outputs.result_json import plan_dict
from zoneframe.plugin.registry import first_line

API_FORMAT = 1
"""Rises only when a route or field is removed or changes its meaning."""


def overview(study: Study, folder: Path) -> dict[str, Any]:
    problem, name_of = study.problem, study.registry.name_of
    start = problem.evaluate(problem.start)
    return {
        "format": API_FORMAT,
        "name": study.name,
        "period": problem.demand.period,
        "is_forecast": study.forecast is not None,
        "beats": study.city.beats,
        "neighbours": study.city.neighbours,
        "zones": problem.zone_ids,
        "current": None if study.current is None else plan_dict(study.evaluate(), brief=True),
        "start": start.assignment,
        "evaluator": name_of(study.evaluator),
        "objective": name_of(study.objective),
        "objective_summary": first_line(type(study.objective)),
        "overload_penalty": OVERLOADED,
        "search": name_of(study.search),
        "constraints": [name_of(constraint) for constraint in study.constraints],
        "max_moves": None if study.current is None else problem.rules.max_moves,
        "warnings": warnings_of(study.audit, study.forecast, start),
        "folder": str(folder),
        "drawing": {
            **drawing_of(study.city),
            "zone_colours": palette.zone_colours(start),
            "sequential": palette.SEQUENTIAL,
            "diverging": palette.DIVERGING,
        },
    }
