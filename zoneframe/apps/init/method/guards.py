"""Writes the rules that keep a plan from doing harm, and offers the next steps."""

from zoneframe.api.study import Study
from zoneframe.apps.init.draft import Draft
from zoneframe.apps.init.method.plugins import has_plan_today, has_queue
from zoneframe.plugin.defaults import DEFAULTS, FREE_STAFFING, MOVE_LIMIT, STAYING_STAFFING

_BEATS_PER_MOVE = 13
_FEWEST_MOVES, _MOST_MOVES = 2, 12
_GUARD = "constraint.no-worse"
_GUARDS = {
    "response": ("response_minutes", "city", "the city's mean response may not get slower"),
    "slowest": ("response_minutes", "worst-zone", "no zone may be slower than today's slowest"),
    "borders": ("border_km", "city", "the borders between zones may not get longer"),
}


def choose_rules(study: Study, draft: Draft) -> None:
    if study.current is not None and not draft.draws_beats:
        moves = round(len(study.city.beats) / _BEATS_PER_MOVE)
        limit = min(max(moves, _FEWEST_MOVES), _MOST_MOVES)
        draft.put(f"constraint.{MOVE_LIMIT}", "limit", limit, "how many beats may change zone")
        _choose_staffing(limit, draft)
    else:
        why = "each beat has its own units"
        if has_queue(draft):
            why += f'; "{FREE_STAFFING}" sends them to the zones where they cut response most'
        draft.put("staffing", "use", DEFAULTS["staffing"], why)
    if has_plan_today(study):
        _guard(len(set((study.current or {}).values())) > 1, draft)
    _offer_next_steps(draft)


def _choose_staffing(moves: int, draft: Draft) -> None:
    if has_queue(draft):
        why = (
            f'units go where they cut response most; "{STAYING_STAFFING}" leaves each zone its own'
        )
        draft.put("staffing", "use", FREE_STAFFING, why)
    else:
        why = f'each zone keeps its units. With a queue, "{FREE_STAFFING}" also moves them'
        draft.put("staffing", "use", STAYING_STAFFING, why)
    if draft.value("staffing", "use") == FREE_STAFFING and not draft.given("staffing", "total"):
        draft.put("staffing", "max_transfers", max(moves // 2, 1), "how many may change zone")


def _guard(has_zones: bool, draft: Draft) -> None:
    """Beats are drawn with no zone in view, so a guard could leave such a study without a plan."""
    # Keys that the user set without naming a figure or a scope are for every guard.
    is_own = draft.given(_GUARD, "figure") or draft.given(_GUARD, "scope")
    shared = {} if is_own else draft.tables.pop(_GUARD, {})
    active = bool(shared) or not draft.draws_beats
    for name, (figure, scope, why) in _GUARDS.items():
        needs_zones, needs_queue = name != "response", name != "borders"
        if (needs_zones and not has_zones) or (needs_queue and not has_queue(draft)):
            continue
        table = f"{_GUARD}.{name}"
        offer = f"a guard, which can leave no plan: {why}"
        draft.head(table, why if active else offer, active=active)
        draft.put(table, "figure", figure)
        draft.put(table, "scope", scope)
        draft.put(table, "slack", 0.0, "to loosen it, raise this: 0.02 allows 2% worse than today")
        draft.tables[table] |= shared


def _offer_next_steps(draft: Draft) -> None:
    if "targets" not in draft.tables:
        why = "to learn how many units each zone needs, set targets and run `zoneframe staff`"
        draft.head("targets", why, active=False)
        draft.put("targets", "utilization", 0.6)
        if has_queue(draft):
            draft.put("targets", "wait_minutes", 10)
    if not draft.draws_beats:
        other = "response-time" if has_queue(draft) else "border-length"
        why = "for a range of plans to choose from, between these two aims"
        draft.put("run", "trade_off", [DEFAULTS["objective"], other], why, active=False)
