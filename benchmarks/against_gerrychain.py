"""Our annealing against GerryChain's on Atlanta's observed hours, at equal time on one core.

    python benchmarks/against_gerrychain.py [SECONDS]

It needs ZONEFRAME_DATA and the `benchmarks` extra. GerryChain gets the same graph and rules, the
logarithm of the variance as its energy, and the best of several temperatures.
"""

import math
import os
import sys
import time
from pathlib import Path

import attrs
import networkx as nx
import numpy as np
from gerrychain import Graph, Partition
from gerrychain.constraints import single_flip_contiguous
from gerrychain.optimization import SingleMetricOptimizer
from gerrychain.proposals import propose_random_flip
from gerrychain.updaters import Tally, cut_edges

import zoneframe as zf

SEEDS = range(3)
COLDNESS = (2, 4, 8)


def gerrychain(problem: zf.Problem, seconds: float, seed: int, coldness: float) -> float:
    hours, today = problem.linear("workload_hours").slope[:, 0], problem.current.tolist()
    allowed, limit = problem.rules.allowed.tolist(), problem.rules.max_moves
    graph = nx.Graph()
    graph.add_nodes_from((b, {"hours": hours[b], "zone": today[b]}) for b in range(len(today)))
    graph.add_edges_from(problem.city.edges.tolist())

    def moves(partition: Partition) -> int:
        if partition.parent is None:
            return 0
        before = partition.parent.assignment
        return partition.parent["moves"] + sum(
            (zone != today[beat]) - (before[beat] != today[beat])
            for beat, zone in partition.flips.items()
        )

    def obeys_rules(partition: Partition) -> bool:
        flips = (partition.flips or {}).items()
        return partition["moves"] <= limit and all(allowed[beat][zone] for beat, zone in flips)

    def energy(partition: Partition) -> float:
        loads = partition["hours"].values()
        mean = sum(loads) / len(loads)
        return math.log(sum((load - mean) ** 2 for load in loads) / len(loads))

    updaters = {"hours": Tally("hours"), "cut_edges": cut_edges, "moves": moves}
    start = Partition(Graph.from_networkx(graph), "zone", updaters)
    rules = [obeys_rules, single_flip_contiguous]
    optimizer = SingleMetricOptimizer(propose_random_flip, rules, start, energy, False, rng=seed)
    cycle = optimizer.linearcycle_beta_function(50, 500, 450)
    deadline = time.perf_counter() + seconds
    for _ in optimizer.simulated_annealing(10**9, cycle, coldness):
        if time.perf_counter() > deadline:
            break
    best = np.array([optimizer.best_part.assignment[beat] for beat in range(len(today))])
    assert problem.is_legal(best)
    return problem.score(best)


def main() -> None:
    seconds = float(sys.argv[1]) if sys.argv[1:] else 10.0
    study = zf.load(Path(os.environ["ZONEFRAME_DATA"], "atlanta/observed.toml"))
    study.run()  # compiles the kernels
    print(f"| seed | zoneframe | its seconds | GerryChain in {seconds:g} s |\n|---|---|---|---|")
    for seed in SEEDS:
        options = zf.RunOptions(seed=seed, workers=1, time_limit=seconds)
        began = time.perf_counter()
        ours = attrs.evolve(study, options=options).run().plans[0].objective
        spent = time.perf_counter() - began
        theirs = min(gerrychain(study.problem, seconds, seed, each) for each in COLDNESS)
        print(f"| {seed} | {ours:,.0f} | {spent:.1f} | {theirs:,.0f} |", flush=True)


if __name__ == "__main__":
    main()
