"""How often `compare` finds an effect in simulated logs: with none, and with one planted.

    python benchmarks/comparison.py

The simulator dispatches three years of calls in a town of 12 beats and 3 zones, so waits have
the heavy tails and the runs of a real queue. The target: about 5% of the 95% intervals leave out
zero where nothing changed, and nearly all do where something did.
"""

import datetime as dt
from collections import defaultdict

import attrs
import numpy as np

import zoneframe as zf
from zoneframe.api.study import split
from zoneframe.apps.demo.dispatch import as_log, simulate_calls
from zoneframe.apps.demo.town import make_town
from zoneframe.tasks.compare.comparison import compare

LOGS = 60
DATE = dt.date(2024, 1, 1)
FASTER = 0.95


def main() -> None:
    town = make_town(12, 3, years=range(2022, 2025), utilization=0.4)
    steady = attrs.evolve(town.history, rates=np.tile(town.history.rates[-1], (3, 1)))
    town = attrs.evolve(town, history=steady)
    study = town.study(evaluator=zf.plugin("evaluator", "additive"))
    found = defaultdict(list)
    for seed in range(LOGS):
        log = as_log(town, simulate_calls(town, daily_swing=0.4, seed=seed))
        for each in compare(*split(attrs.evolve(study, log=log)), town.current, DATE).differences:
            found["no effect", "all"].append(each.significant)
            found["no effect", f"{each.statistic} of {each.measure}"].append(each.significant)
        factor = np.where(log.received >= np.datetime64(DATE), FASTER, 1)
        log = attrs.evolve(log, travel_minutes=factor * log.travel_minutes)
        for each in compare(*split(attrs.evolve(study, log=log)), town.current, DATE).differences:
            if each.measure == "travel" and each.zone is None:
                name = f"{each.statistic} of travel, citywide"
                found[f"travel {1 - FASTER:.0%} faster", name].append(each.high < 0)
    for (case, figure), hits in found.items():
        print(f"{case:18} {figure:30} found in {np.mean(hits):6.1%} of {len(hits):,}")


if __name__ == "__main__":
    main()
