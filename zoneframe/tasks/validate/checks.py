"""Can this study be trusted on this city? Five checks against what was observed."""

from collections.abc import Callable
from typing import Any

from zoneframe.errors import InputError
from zoneframe.model.results.result import SurrogateFit
from zoneframe.model.study_data import StudyData
from zoneframe.optimise.builder import Design
from zoneframe.optimise.surrogate.approximation import surrogate_fit
from zoneframe.plugin.method import Method
from zoneframe.runtime.workers import Progress
from zoneframe.tasks.past import fitted_once
from zoneframe.tasks.validate.backtests import backtests
from zoneframe.tasks.validate.decisions import decisions
from zoneframe.tasks.validate.findings import NotPossible, Validation
from zoneframe.tasks.validate.holdout import leave_one_out
from zoneframe.tasks.validate.queues import queue_checks


def validate(
    data: StudyData, method: Method, decision_count: int = 2, progress: Progress | None = None
) -> Validation:
    """Run every check that the study's data allows, and say why any other is left out.

    `decision_count` is how many past periods to design plans for.
    """
    report = progress or (lambda stage, done, total: None)
    warnings = list(data.audit.warnings)
    data = fitted_once(data, method, warnings)
    checks: dict[str, Callable[[], Any]] = {
        "backtests": lambda: backtests(data, method, report, warnings),
        "leave_one_out": lambda: leave_one_out(data, method, report),
        "queues": lambda: queue_checks(data, method),
        "surrogate": lambda: _surrogate(data, method, report),
        "decisions": lambda: decisions(data, method, decision_count, report, warnings),
    }
    found, skipped = {}, {}
    for name, check in checks.items():
        try:
            found[name] = check()
        except NotPossible as reason:
            skipped[name] = str(reason)
    return Validation(
        objective=method.registry.name_of(method.objective),
        skipped=skipped,
        warnings=tuple(dict.fromkeys(warnings)),
        **found,
    )


def _surrogate(data: StudyData, method: Method, progress: Progress) -> SurrogateFit:
    try:
        fit = surrogate_fit(Design(data, method).problem, method, progress)
    except InputError as error:
        raise NotPossible(str(error)) from error
    if fit is None:
        raise NotPossible("A run of this study scores every plan exactly, with no surrogate.")
    return fit
