"""What the page needs to know about a study before the first move."""

from pathlib import Path
from typing import Any

import numpy as np

from zoneframe.api.study import Study
from zoneframe.apps.server.drafting.drafts import Drafts
from zoneframe.apps.server.drafting.figures import shifts_of
from zoneframe.apps.server.drawing import drawing_of
from zoneframe.model.evaluation import OVERLOADED, Evaluation
from zoneframe.model.results.headlines import warnings_of
from zoneframe.outputs import palette
from zoneframe.outputs.result_json import plan_dict
from zoneframe.plugin.registry import first_line

API_FORMAT = 1
"""Rises only when a route or field is removed or changes its meaning."""


def overview(study: Study, drafts: Drafts, folder: Path) -> dict[str, Any]:
    problem, name_of = study.problem, study.registry.name_of
    start, today, levels = drafts.start, drafts.today, drafts.design.levels
    limited = levels.beat_problem if levels else problem
    return {
        "format": API_FORMAT,
        "name": study.name,
        "period": problem.demand.period,
        "is_forecast": study.forecast is not None,
        "beats": drafts.beats,
        "areas": levels and levels.city.beats,
        "area_calls": levels and np.round(np.asarray(levels.demand.calls), 1).tolist(),
        "neighbours": study.city.neighbours,
        "zones": problem.zone_ids,
        "current": today and plan_dict(today, brief=True),
        "current_shifts": today and shifts_of(today),
        "start": start.assignment,
        "start_areas": start.areas,
        "shifts": drafts.shifts,
        "staffing": name_of(study.staffing),
        "trade_off": study.options.trade_off,
        "has_underlay": study.underlay is not None and study.city.geometry is not None,
        "evaluator": name_of(study.evaluator),
        "objective": name_of(study.objective),
        "objective_summary": first_line(type(study.objective)),
        "overload_penalty": OVERLOADED,
        "search": name_of(study.search),
        "constraints": [name_of(constraint) for constraint in study.constraints],
        "max_moves": today and limited.rules.max_moves,
        "warnings": warnings_of(study.audit, study.forecast, start),
        "folder": str(folder),
        "drawing": {
            **drawing_of(study.city),
            "zone_colours": palette.zone_colours(start),
            "beat_colours": _beat_colours(start),
            "sequential": palette.SEQUENTIAL,
            "diverging": palette.DIVERGING,
        },
    }


def _beat_colours(start: Evaluation) -> list[tuple[str, str]]:
    if start.drawing is None:
        return []
    return list(zip(start.drawing.zone_ids, palette.zone_colours(start.drawing), strict=True))
