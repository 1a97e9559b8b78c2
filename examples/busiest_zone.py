"""A whole plugin. Try it with:

zoneframe run no-map/study.toml --plugin busiest_zone.py --set objective.use=busiest-zone --out out
"""

import attrs

import zoneframe as zf


@attrs.frozen
class BusiestZone:
    """Hours a year in the zone that has the most work."""

    def score(self, evaluation: zf.Evaluation) -> float:
        return max(zone.workload_hours for zone in evaluation.zones.values())


@zf.hookimpl
def zoneframe_objectives() -> dict[str, type[zf.Objective]]:
    return {"busiest-zone": BusiestZone}
