"""Fairness of response times: an objective and a constraint for zoneframe."""

import zoneframe as zf
from zoneframe_equity.gap import ResponseGap
from zoneframe_equity.worsening import MaxWorsening

ZONEFRAME_API = 1

__all__ = ["MaxWorsening", "ResponseGap"]


@zf.hookimpl
def zoneframe_objectives() -> dict[str, type[zf.Objective]]:
    return {"response-gap": ResponseGap}


@zf.hookimpl
def zoneframe_constraints() -> dict[str, type[zf.Constraint]]:
    return {"max-worsening": MaxWorsening}
