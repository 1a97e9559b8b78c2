"""Posts units for a user who thinks in zones."""

from collections.abc import Mapping

import attrs
import numpy as np

from zoneframe.apps.server.drafting.drafts import MOST_UNITS, Draft
from zoneframe.errors import InputError, suggest
from zoneframe.evaluation.staffed_zone import StaffedZone
from zoneframe.evaluation.staffing import staffer_of
from zoneframe.evaluation.zones import memo_of, shift_zones
from zoneframe.model.arrays import Ints
from zoneframe.model.evaluation import Evaluation, setting_of
from zoneframe.model.units import shift_names
from zoneframe.optimise.assembly import staffed
from zoneframe.optimise.problem import PosedProblem
from zoneframe.plugin.defaults import FREE_STAFFING
from zoneframe.plugin.named import named
from zoneframe.plugin.registry import Registry


@attrs.frozen(kw_only=True)
class Reposting(Draft):
    add: Mapping[str, str] | None = None
    """Units to add to zones; below 0, to remove. Without any, all are shared out anew."""
    shift: str | None = None
    """The only shift to change."""


def reposted(plan: Evaluation, problem: PosedProblem, wish: Reposting, registry: Registry) -> Ints:
    names = shift_names(plan.demand)
    if wish.shift not in (None, *names):
        raise InputError(f'There is no shift "{wish.shift}". {suggest(str(wish.shift), names)}')
    posts = _shared_out(plan, problem, registry) if wish.add is None else _added(plan, wish.add)
    changed = np.array([wish.shift in (None, name) for name in names])
    return np.where(changed[:, None], posts, plan.units)


def _shared_out(plan: Evaluation, problem: PosedProblem, registry: Registry) -> Ints:
    """By the study's own staffing, if that moves units by choice."""
    setting = problem.setting
    if (staffer := staffer_of(setting)) is None or staffer.is_fixed_rule:
        free = named(registry, "staffing", registry.build("staffing", FREE_STAFFING))
        setting = staffed(attrs.evolve(setting, staffing=None), free, problem.constraints)
    return Evaluation(setting, plan.labels).units


def _added(plan: Evaluation, counts: Mapping[str, str]) -> Ints:
    """By the one rule for posts, starting from the plan's own."""
    posts, evaluate = np.array(plan.units), memo_of(setting_of(plan)).solver.evaluate
    for zone, typed in counts.items():
        members, size = plan.members(zone), typed.removeprefix("-")
        if not (size.isdecimal() and len(size) < 9 and int(size) <= MOST_UNITS):
            raise InputError(
                f"add gives zone {zone} {typed[:20]} units; "
                f"expected a whole number from -{MOST_UNITS} to {MOST_UNITS}."
            )
        if not len(members):
            raise InputError(f"Zone {zone} has no beats to post a unit in. Give it one first.")
        shifts = shift_zones(plan.city, plan.demand, members, posts[:, members])
        for row, inputs in zip(posts, shifts, strict=True):
            count = max(int(row[members].sum()) + int(typed), 0)
            row[members] = StaffedZone(inputs, evaluate).posts(count)
    return posts
