"""Offers the built-in staffing policies by name."""

import zoneframe as zf
from zoneframe_plugins.staffing.optimise import Optimise
from zoneframe_plugins.staffing.with_beats import WithBeats
from zoneframe_plugins.staffing.with_zones import WithZones


@zf.hookimpl
def zoneframe_staffing() -> dict[str, type[zf.Staffing]]:
    return {"with-beats": WithBeats, "with-zones": WithZones, "optimise": Optimise}
