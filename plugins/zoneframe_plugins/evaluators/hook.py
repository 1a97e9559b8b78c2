"""Offers the built-in evaluators by name."""

import zoneframe as zf
from zoneframe_plugins.evaluators.additive import Additive
from zoneframe_plugins.evaluators.hypercube import Hypercube
from zoneframe_plugins.evaluators.larson import Larson
from zoneframe_plugins.evaluators.simulation import Simulation


@zf.hookimpl
def zoneframe_evaluators() -> dict[str, type[zf.Evaluator]]:
    return {
        "hypercube": Hypercube,
        "additive": Additive,
        "larson": Larson,
        "simulation": Simulation,
    }
