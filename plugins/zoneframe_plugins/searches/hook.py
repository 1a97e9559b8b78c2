"""Offers the built-in searches by name."""

import zoneframe as zf
from zoneframe_plugins.searches.annealing import Annealing
from zoneframe_plugins.searches.branch_and_bound import BranchAndBound
from zoneframe_plugins.searches.cp_sat import CpSat
from zoneframe_plugins.searches.milp import Milp


@zf.hookimpl
def zoneframe_searches() -> dict[str, type[zf.Search]]:
    return {
        "annealing": Annealing,
        "branch-and-bound": BranchAndBound,
        "cp-sat": CpSat,
        "milp": Milp,
    }
