"""Figures to a few digits, for work whose own error is far larger."""

import attrs

from zoneframe.evaluation.zones import ZoneMemo
from zoneframe.model.evaluation import Setting


def roughly(setting: Setting) -> Setting:
    """The same setting under its evaluator's `rough()`, if that has one."""
    if not isinstance(setting.measure, ZoneMemo):
        return setting
    solver = setting.measure.solver
    # A wrapper that passes on unknown attributes would hand over the evaluator inside it.
    if not callable(getattr(type(solver.evaluator.plugin), "rough", None)):
        return setting
    with solver.evaluator.blamed() as plugin:
        evaluator = attrs.evolve(solver.evaluator, plugin=plugin.rough())  # type: ignore[attr-defined]
    return attrs.evolve(setting, measure=ZoneMemo(attrs.evolve(solver, evaluator=evaluator)))
