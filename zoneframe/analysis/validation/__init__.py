"""Can this study be trusted on this city? Five checks against what was observed."""

from collections.abc import Callable
from typing import Any

from zoneframe.analysis.validation.backtests import backtests
from zoneframe.analysis.validation.decisions import decisions
from zoneframe.analysis.validation.findings import NotPossible, Validation
from zoneframe.analysis.validation.holdout import leave_one_out
from zoneframe.analysis.validation.queues import queue_checks
from zoneframe.engine.approximation import surrogate_fit
from zoneframe.engine.workers import Progress
from zoneframe.errors import InputError
from zoneframe.study import Study
from zoneframe.values.result import SurrogateFit


def validate(study: Study, decision_count: int = 2, progress: Progress | None = None) -> Validation:
    """Run every check that the study's data allows, and say why any other is left out.

    `decision_count` is how many past periods to design plans for.
    """
    report = progress or (lambda stage, done, total: None)
    warnings = list(study.audit.warnings)
    checks: dict[str, Callable[[], Any]] = {
        "backtests": lambda: backtests(study, report, warnings),
        "leave_one_out": lambda: leave_one_out(study, report),
        "queues": lambda: queue_checks(study),
        "surrogate": lambda: _surrogate(study, report),
        "decisions": lambda: decisions(study, decision_count, report, warnings),
    }
    found, skipped = {}, {}
    for name, check in checks.items():
        try:
            found[name] = check()
        except NotPossible as reason:
            skipped[name] = str(reason)
    return Validation(
        objective=study.registry.name_of(study.objective),
        skipped=skipped,
        warnings=tuple(dict.fromkeys(warnings)),
        **found,
    )


def _surrogate(study: Study, progress: Progress) -> SurrogateFit:
    try:
        fit = surrogate_fit(study, progress)
    except InputError as error:
        raise NotPossible(str(error)) from error
    if fit is None:
        raise NotPossible("A run of this study scores every plan exactly, with no surrogate.")
    return fit
