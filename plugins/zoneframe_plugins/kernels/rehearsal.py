"""Runs built-in plugins on a town of four beats, which compiles their kernels into the cache.

Each line of the input names a kind and a plugin. An empty line of output says that it is done.
"""

import gc
import sys

import numpy as np

import zoneframe as zf


def rehearse(kind: str, name: str) -> None:
    minutes = 2 + np.abs(np.subtract.outer(range(4), range(4)))
    if kind == "evaluator":
        zf.plugin(kind, name).evaluate(zf.Zone(calls_per_hour=[0.5] * 4, travel_minutes=minutes))
        return
    zf.Study(
        city=zf.City(beats="abcd", edges=[(0, 1), (1, 2), (2, 3)], travel_minutes=minutes),
        demand=zf.Demand(calls=[4000, 5000, 4500, 4200]),
        current=dict(zip("abcd", "1112", strict=True)),
        evaluator=zf.plugin("evaluator", "additive"),
        search=zf.plugin(kind, name),
        constraints=[zf.plugin("constraint", "pin", beats=["c"], zone="2")],  # so that it repairs
        options=zf.RunOptions(plans=1, workers=1),
    ).run()


if __name__ == "__main__":
    gc.disable()  # it ends within seconds, and the compiler makes millions of objects
    for line in sys.stdin:
        rehearse(*line.split())
        print(flush=True)
    gc.freeze()
