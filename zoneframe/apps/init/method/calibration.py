"""Turns `[calibration]` on where the files have times, and the model can be fitted to them."""

from collections.abc import Callable, Collection, Sequence

import attrs
import numpy as np

from zoneframe.api.study import Study
from zoneframe.apps.init.draft import Draft
from zoneframe.apps.init.method.plugins import has_plan_today, has_queue
from zoneframe.apps.init.samples import Sample
from zoneframe.errors import InputError
from zoneframe.model.ids import loose_key
from zoneframe.model.records.observed import Observations
from zoneframe.plugin.defaults import QUICK_EVALUATOR
from zoneframe.plugin.registry import plugin

_TIMES = {"wait_minutes": r"\b(wait\w*|queue|delay)\b", "travel_minutes": r"\btravel\b"}


def choose_calibration(
    study: Study, spare: Sequence[Sample], draft: Draft, read: Callable[[], Study]
) -> None:
    """`spare` are the files that no key took, and `read` loads the draft as it stands."""
    if "calibration" in draft.tables or not has_queue(draft) or not has_plan_today(study):
        return
    log = study.log
    from_log = log is not None and bool(np.isfinite([log.wait_minutes, log.travel_minutes]).any())
    if not from_log and not _name_means(spare, set((study.current or {}).values()), draft):
        return
    why = "fit the model to the times that callers had. Without this, its waits are far too short"
    draft.head("calibration", why)
    try:  # a study whose fit fails would not run
        study = attrs.evolve(study, observations=Observations()) if from_log else read()
        _ = attrs.evolve(study, evaluator=plugin("evaluator", QUICK_EVALUATOR)).calibration
    except InputError as error:
        draft.head("calibration", why, active=False)
        draft.doubts.append(f"The model is not fitted to the observed times. {error}")


def _name_means(spare: Sequence[Sample], zones: Collection[str], draft: Draft) -> bool:
    """Whether some table has mean times by zone."""
    keys = set(map(loose_key, zones))
    for sample in (each for each in spare if keys and len(each.table) <= len(keys) + 1):
        numeric = [c for c in sample.columns if c.numbers is not None and not c.says(r"\bsec")]
        times = {key: c for key, name in _TIMES.items() for c in numeric[::-1] if c.says(name)}
        zone = next((column for column in sample.columns if keys <= column.keys.keys()), None)
        if zone and times:
            draft.put("calibration", "path", sample.path, "mean times by zone, under today's plan")
            draft.put("calibration", "zone", zone.name, "it names the zones")
            for key, column in times.items():
                draft.put("calibration", key, column.name, "its name")
            return True
    return False
