"""Puts a setting together with the study's plugins, to make a problem."""

import math
from functools import partial

import attrs

from zoneframe.evaluation.staffing import Staffer
from zoneframe.evaluation.zones import memo_of, under
from zoneframe.model.arrays import Ints
from zoneframe.model.demand import Demand
from zoneframe.model.evaluation import Setting
from zoneframe.model.options.run_options import RunOptions
from zoneframe.optimise.legality import has_limits, within_limits
from zoneframe.optimise.problem import PosedProblem
from zoneframe.optimise.scoring import Scorer
from zoneframe.plugin.defaults import DEFAULTS
from zoneframe.plugin.named import Named
from zoneframe.plugin.protocols import Constraint, Objective, Staffing


@attrs.frozen(eq=False)
class Assembler:
    """From a setting of beats to the problem of their zones."""

    objective: Named[Objective]
    constraints: tuple[Named[Constraint], ...]
    staffing: Named[Staffing]
    options: RunOptions
    scenarios: tuple[Demand, ...]

    def __call__(self, setting: Setting, start: Ints) -> PosedProblem:
        setting, options = staffed(setting, self.staffing, self.constraints), self.options
        settings = tuple(under(setting, each) for each in self.scenarios) or (setting,)
        share = options.tail if options.risk == "tail" else 1.0
        worst = max(math.ceil(len(settings) * share - 1e-9), 1)
        return PosedProblem(
            start=start,
            wanted=options.plans,
            setting=setting,
            scorer=Scorer(self.objective, settings, worst),
            constraints=self.constraints,
        )


def staffed(
    setting: Setting, staffing: Named[Staffing], constraints: tuple[Named[Constraint], ...]
) -> Setting:
    if staffing.name == DEFAULTS["staffing"]:  # it needs no asking, and keeps units linear
        return setting
    limits = tuple(filter(has_limits, constraints))
    guarded = limits and hasattr(staffing.plugin, "fallbacks")
    guard = partial(within_limits, limits) if guarded else None
    return attrs.evolve(
        setting, staffing=Staffer(staffing, setting, memo_of(setting).solver, guard)
    )
