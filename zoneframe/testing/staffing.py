"""The checks of a staffing policy."""

import attrs

from zoneframe.api.study import Study
from zoneframe.evaluation.staffing import Staffer
from zoneframe.evaluation.zones import memo_of
from zoneframe.model.arrays import Ints
from zoneframe.plugin.checks import check_posts
from zoneframe.plugin.named import Named
from zoneframe.plugin.protocols import Staffing
from zoneframe.plugin.shift_plan import ShiftPlan
from zoneframe.testing.partitions import varied_plans
from zoneframe.testing.snapshots import require_same, unchanged
from zoneframe.testing.strategies import studies
from zoneframe.testing.suite import Suite, check, refusal_allowed, require

_FIELDS = tuple(attrs.fields_dict(ShiftPlan))  # type: ignore[type-abstract]


class StaffingSuite(Suite):
    """What every staffing policy must do."""

    kind = "staffing"

    @check(studies())
    def test_every_zone_gets_units(self, plugin: Staffing, study: Study) -> None:
        for shift in _shifts(plugin, study):
            posts = _posts(plugin, shift)
            for zone, name in enumerate(shift.zone_ids):
                require(
                    posts[shift.labels == zone].any(),
                    f"it leaves zone {name} without units, so that its calls go unanswered. "
                    "Give every zone one at least.",
                )

    @check(studies())
    def test_its_posts_meet_its_own_rules(self, plugin: Staffing, study: Study) -> None:
        judge = getattr(plugin, "violations", lambda shift, units: ())
        fallbacks = getattr(plugin, "fallbacks", lambda shift: ())
        for shift in _shifts(plugin, study):
            for posts in (plugin.staff(shift), *fallbacks(shift)):
                found = list(judge(shift, check_posts(posts, len(shift.labels))))
                require(not found, f"violations() rejects its own posts: {found}.")

    @check(studies(overloaded=True))
    def test_copes_with_overloaded_zones(self, plugin: Staffing, study: Study) -> None:
        for shift in _shifts(plugin, study):
            _posts(plugin, shift)

    @check(studies(current=False))
    def test_copes_without_a_current_plan(self, plugin: Staffing, study: Study) -> None:
        with refusal_allowed():
            plugin.staff(_shifts(plugin, study)[0])

    @check(studies())
    def test_posts_repeat(self, plugin: Staffing, study: Study) -> None:
        forth = [_posts(plugin, shift) for shift in _shifts(plugin, study)]
        back = [_posts(plugin, shift) for shift in reversed(_shifts(plugin, study))]
        require_same("posts", forth, back[::-1], "They may depend on the shift's plan alone.")

    @check(studies())
    def test_inputs_are_unchanged(self, plugin: Staffing, study: Study) -> None:
        shift = _shifts(plugin, study)[-1]
        with unchanged(**{name: getattr(shift, name) for name in _FIELDS}):
            plugin.staff(shift)


def _shifts(plugin: Staffing, study: Study) -> list[ShiftPlan]:
    problem = study.problem
    staffer = Staffer(Named(plugin, "", ""), problem.setting, memo_of(problem.setting).solver)
    plans = map(problem.evaluate, varied_plans(study)[:8])
    return [shift for plan in plans for shift in staffer.shifts(plan)]


def _posts(plugin: Staffing, shift: ShiftPlan) -> Ints:
    return check_posts(plugin.staff(shift), len(shift.labels))
