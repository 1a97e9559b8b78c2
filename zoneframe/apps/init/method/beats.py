"""Chooses how many beats to draw from small areas, and how evenly to fill them."""

import math
from collections import Counter
from collections.abc import Sequence

from zoneframe.api.study import Study
from zoneframe.apps.init.draft import Draft
from zoneframe.apps.init.method.plugins import units_at_work

_USUAL_BUSY = 0.35
_FEWEST_BEATS, _FEWEST_AREAS_A_BEAT = 4, 5
_USUAL_TOLERANCE, _STEP = 0.1, 0.05


def choose_beats(study: Study, draft: Draft) -> None:
    if today := len(set(((study.areas and study.areas.beats) or {}).values())):
        draft.put("run", "beats", today, "as many as today; set another number to try it")
    else:
        _count_afresh(study, draft)
    demand = study.demand
    work = demand.hours if demand.calls is None else demand.calls
    assert work is not None
    shares = work / (work.sum() or 1) * draft.value("run", "beats")
    # The busiest area must fit in a beat, and coarse areas cannot be dealt out finely.
    needed = max(shares.max() - 1 + _STEP, float(shares @ shares / (shares.sum() or 1)) / 2)
    tolerance = round(max(_USUAL_TOLERANCE, math.ceil(needed / _STEP) * _STEP), 2)
    why = f"each within {tolerance:.0%} of the mean; a wider margin allows shorter trips"
    if tolerance > _USUAL_TOLERANCE:
        why = f"each within {tolerance:.0%} of the mean: the busiest areas allow little closer"
    table = "constraint.balance"
    draft.head(table, "every beat gets a like share of the work")
    draft.put(table, "level", "beat")
    draft.put(table, "of", "workload_hours" if demand.calls is None else "calls")
    draft.put(table, "tolerance", tolerance, why)
    _keep_zone_sizes(list(Counter((study.current or {}).values()).values()), draft)


def _keep_zone_sizes(sizes: Sequence[int], draft: Draft) -> None:
    """Left to itself, each new beat joins the zone that it lies in, which can leave one tiny."""
    if len(sizes) < 2:
        return
    zones = draft.value("run", "zones") or len(sizes)
    scale = draft.value("run", "beats") * len(sizes) / (sum(sizes) * zones)
    table = "constraint.zone-size"
    draft.head(
        table, "zones stay as even in beats as today. With other beats under [run], widen this"
    )
    draft.put(table, "min_beats", max(math.floor(min(sizes) * scale), 1))
    draft.put(table, "max_beats", math.ceil(max(sizes) * scale))


def _count_afresh(study: Study, draft: Draft) -> None:
    most = max(len(study.city.beats) // _FEWEST_AREAS_A_BEAT, 2)
    units = units_at_work(study) / _USUAL_BUSY / max(float(study.city.units.mean()), 1)
    zones = draft.value("run", "zones") or len(
        set(((study.areas and study.areas.zones) or {}).values())
    )
    count = max(min(max(round(units), _FEWEST_BEATS), most), zones)
    draft.put("run", "beats", count, "no file shows today's beats, so these are drawn afresh")
    if draft.given("run", "beats") is None:
        draft.doubts.append(
            f"No file shows today's beats, so the study draws {count}, judged by the amount of "
            "work. Set beats under [run] to the number that you can staff."
        )
