"""Offers the built-in constraints by name."""

import zoneframe as zf
from zoneframe_plugins.constraints.apart import Apart
from zoneframe_plugins.constraints.balance import Balance
from zoneframe_plugins.constraints.compactness import DistanceCompactness, ShapeCompactness
from zoneframe_plugins.constraints.forbid_transfer import ForbidTransfer
from zoneframe_plugins.constraints.max_moves import MaxMoves
from zoneframe_plugins.constraints.no_worse import NoWorse
from zoneframe_plugins.constraints.pin import Pin
from zoneframe_plugins.constraints.together import Together
from zoneframe_plugins.constraints.zone_size import ZoneSize


@zf.hookimpl
def zoneframe_constraints() -> dict[str, type[zf.Constraint]]:
    return {
        "max-moves": MaxMoves,
        "no-worse": NoWorse,
        "balance": Balance,
        "pin": Pin,
        "forbid-transfer": ForbidTransfer,
        "zone-size": ZoneSize,
        "distance-compactness": DistanceCompactness,
        "shape-compactness": ShapeCompactness,
        "together": Together,
        "apart": Apart,
    }
