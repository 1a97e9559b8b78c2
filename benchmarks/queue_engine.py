"""Speed, memory and error of the evaluators.

    python benchmarks/queue_engine.py

With ZONEFRAME_DATA set, the errors include Atlanta's zones. Exits with 1 if a target is missed.
Times are wall-clock, and the best of a few runs.
"""

import itertools
import math
import os
import resource
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import attrs
import numpy as np
from queue_baseline import power_method

import zoneframe as zf
from zoneframe.apps.demo.town import make_town

SERVICE_MINUTES = 35
missed: list[str] = []


def evaluator(name: str, **options: object) -> Callable[[zf.Zone], zf.ZoneMetrics]:
    return zf.plugin("evaluator", name, **{"service_minutes": SERVICE_MINUTES} | options).evaluate


def scattered(beats: int, utilization: float = 0.5, seed: int = 0, units: int = 1) -> zf.Zone:
    """Beats of about 3 km² at random places, driven at 30 km/h."""
    rng = np.random.default_rng([seed, beats, units])
    centres = rng.uniform(0, math.sqrt(3 * beats), (beats, 2))
    minutes = 2 * np.abs(centres[:, None] - centres).sum(axis=2)
    np.fill_diagonal(minutes, rng.uniform(1.5, 3, beats))
    calls = rng.lognormal(0, 0.4, beats)
    return loaded(zf.Zone(calls_per_hour=calls, travel_minutes=minutes, units=units), utilization)


def loaded(zone: zf.Zone, utilization: float) -> zf.Zone:
    calls = utilization * zone.units.sum() * 60 / SERVICE_MINUTES
    return attrs.evolve(zone, calls_per_hour=zone.calls_per_hour * calls / sum(zone.calls_per_hour))


def seconds(work: Callable[[], object], budget: float = 0.5) -> float:
    times: list[float] = []
    while sum(times) < budget:
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def target(name: str, met: bool) -> None:
    if not met:
        missed.append(name)


def growth() -> None:
    """First, and in rising sizes, since a process's peak memory never falls."""
    print("\nGrowth at 50% utilisation\nunits    seconds  ns per N·2^N  peak MB")
    solve = evaluator("hypercube", max_exact_units=24, too_large="refuse")
    for units in range(12, 25, 2):
        taken = seconds(partial(solve, scattered(units)))
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        peak_mb = peak / (2**20 if sys.platform == "darwin" else 2**10)
        print(f"{units:5} {taken:10.4f} {taken * 1e9 / units / 2**units:13.1f} {peak_mb:8.0f}")
    target("24 units in 4 GB", peak_mb <= 4096)


def speed() -> None:
    print("\nAgainst the SciPy power method; the error is from that method run to 1e-14")
    print("units  utilisation  baseline s  hypercube s  ratio  L1 error  fixed point, in solves")
    solve, settle = evaluator("hypercube"), evaluator("hypercube", service_minutes=None)
    for units, utilization in ((14, 0.2), (14, 0.5), (14, 0.8), (18, 0.5)):
        zone = scattered(units, utilization)
        baseline = seconds(partial(power_method, zone, SERVICE_MINUTES))
        ours = seconds(partial(solve, zone))
        truth = power_method(zone, SERVICE_MINUTES, step=1e-14)
        error = np.abs(solve(zone).state_probabilities - truth).sum()
        cost = seconds(partial(settle, zone)) / ours
        print(
            f"{units:5} {utilization:12.0%} {baseline:11.3f} {ours:12.4f} {baseline / ours:6.0f}"
            f" {error:9.0e} {cost:12.2f}"
        )
        target("20 times the baseline", baseline / ours >= 20)
        target("an L1 error of 1e-8", error <= 1e-8)
        target("a fixed point in 2.5 solves", cost <= 2.5)


def hard_cases() -> None:
    print("\nL1 error at 12 units\nzone             0.1% busy  99.9% busy")
    plain = scattered(12)
    changes = {
        "plain": {},
        "zero-call beats": {"calls_per_hour": plain.calls_per_hour * (np.arange(12) % 3 == 0)},
        "tied travel": {"travel_minutes": np.ones((12, 12))},
        "asymmetric": {"travel_minutes": np.random.default_rng(0).uniform(1, 20, (12, 12))},
    }
    for name, change in changes.items():
        errors = []
        for utilization in (0.001, 0.999):
            zone = loaded(attrs.evolve(plain, **change), utilization)
            metrics = evaluator("hypercube")(zone)
            truth = power_method(zone, SERVICE_MINUTES, step=1e-14)
            errors.append(np.abs(metrics.state_probabilities - truth).sum())
            target("convergence in hard cases", errors[-1] <= 1e-8 and not metrics.warnings)
        print(f"{name:16} {errors[0]:9.0e} {errors[1]:11.0e}")


def families() -> Iterator[tuple[str, list[zf.Zone]]]:
    for name, shapes in (
        ("4 to 18 beats", [(beats, 1) for beats in (4, 8, 12, 15, 18)]),
        ("2 to 4 units a beat", [(8, 2), (6, 3), (5, 4)]),
    ):
        yield name, [scattered(n, seed=seed, units=k) for n, k in shapes for seed in range(8)]
    if folder := os.environ.get("ZONEFRAME_DATA"):
        plan = zf.load(Path(folder) / "atlanta" / "study.toml").evaluate()
        calls, minutes = plan.demand.calls, plan.city.travel_minutes
        zones = [
            zf.Zone(calls_per_hour=calls[beats], travel_minutes=minutes[np.ix_(beats, beats)])
            for beats in map(plan.members, plan.zone_ids)
        ]
        yield "Atlanta's six zones", zones


def larson() -> None:
    print("\nlarson against hypercube, at 20% to 70% utilisation")
    print("zones                cases  mean travel error  worst  worst error in a busy share")
    approximate, solve = evaluator("larson"), evaluator("hypercube")
    for name, zones in families():
        cases = itertools.starmap(loaded, itertools.product(zones, (0.2, 0.35, 0.5, 0.7)))
        pairs = [(approximate(zone), solve(zone)) for zone in cases]
        travel = [abs(found.travel_minutes / exact.travel_minutes - 1) for found, exact in pairs]
        busy = max(np.abs(found.busy - exact.busy).max() for found, exact in pairs)
        print(f"{name:20} {len(pairs):5} {np.mean(travel):18.1%} {max(travel):6.1%} {busy:12.3f}")
        target("larson within 5%", max(travel) <= 0.05)

    print("\nlarson against simulation\nunits  utilisation  seconds  travel error")
    for units, utilization in itertools.product((30, 200), (0.2, 0.5, 0.7, 0.9)):
        zone = scattered(units, utilization)
        taken = seconds(partial(evaluator("larson", service_minutes=None), zone), 0.2)
        played = evaluator("simulation", calls=2_000_000)(zone)
        error = approximate(zone).travel_minutes / played.travel_minutes - 1
        print(f"{units:5} {utilization:12.0%} {taken:8.4f} {error:+13.1%}")
        target("larson in under a second", taken < 1)


def simulation() -> None:
    print("\nsimulation at 60% utilisation\nunits  million calls a second")
    for units in (3, 14, 200):
        play = evaluator("simulation", calls=1_000_000)
        millions = 1 / seconds(partial(play, scattered(units, 0.6)))
        print(f"{units:5} {millions:23.1f}")
        target("a million calls a second", millions >= 1)

    print("\n100 seeds on 14 units\nfigure            median half-width  intervals that hold exact")
    zone = scattered(14, 0.6)
    exact = evaluator("hypercube")(zone)
    runs = [evaluator("simulation", seed=seed)(zone) for seed in range(100)]
    for name in ("workload_hours", "travel_minutes", "wait_minutes"):
        low, high = np.transpose([run.intervals[name] for run in runs])
        truth = getattr(exact, name)
        held = np.mean((low <= truth) & (truth <= high))
        print(f"{name:16} {np.median(high - low) / 2 / truth:18.2%} {held:26.0%}")
        target("intervals that hold the exact figure", held >= 0.88)

    real = evaluator("simulation", service_minutes=None, own_trips=True, calls=5_000_000)(zone)
    model = evaluator("hypercube", service_minutes=None)(zone)
    names = ("workload_hours", "travel_minutes", "wait_minutes")
    changes = (f"{name} {getattr(real, name) / getattr(model, name) - 1:+.1%}" for name in names)
    print(f"\nown_trips against hypercube, which waits {model.wait_minutes:.2f} minutes:")
    print(", ".join(changes))


def large_zones() -> None:
    study = make_town(beats=100, zones=4).study()
    sizes = np.bincount(study.evaluate().labels)
    start = time.perf_counter()
    study.run()
    taken = time.perf_counter() - start
    print(f"\nA default study with zones of {sizes.min()} to {sizes.max()} beats: {taken:.0f} s")
    target("a study of large zones in minutes", taken < 600)


if __name__ == "__main__":
    for each in ("hypercube", "larson", "simulation"):
        evaluator(each)(scattered(3))  # compiles
    for section in (growth, speed, hard_cases, larson, simulation, large_zones):
        section()
    if missed:
        sys.exit(f"\nMissed: {'; '.join(dict.fromkeys(missed))}.")
    print("\nEvery target is met.")
