"""The searches on real cities and on a large generated one.

    python benchmarks/searches.py [proofs] [annealing] [study] [carrollton] [large]

All but `large` need ZONEFRAME_DATA. Times are wall-clock, with kernels already compiled.
"""

import csv
import json
import os
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import attrs
import numpy as np

import zoneframe as zf
from zoneframe.apps.demo.town import make_town

DATA = Path(os.environ.get("ZONEFRAME_DATA", "")).resolve()

CARROLLTON = """
[beats]
path = {areas}
id = "PDGrid"
zone = "BEATNUMBER"

[demand]
path = {calls}
beat = "ra"
calls = "Cnt_ra"
on_scene_minutes = 30

[evaluator]
use = "additive"

[[constraint]]
use = "distance-compactness"

[[constraint]]
use = "shape-compactness"
"""


def timed(study: zf.Study) -> tuple[zf.Result, float]:
    began = time.perf_counter()
    return study.run(), time.perf_counter() - began


def atlanta(search: str, moves: int = 6, year: int = 2016) -> zf.Study:
    overrides = {"search.use": search, "constraint.max-moves.limit": moves}
    overrides |= {"demand.until": year, "run.time_limit": 60}
    return zf.load(DATA / "atlanta/observed.toml", overrides=overrides)


def proofs() -> None:
    """Seconds to prove the optimum of observed.toml, with a time limit of 60."""
    searches = ("branch-and-bound", "cp-sat", "milp")
    print("| moves | variance |", " | ".join(searches), "|\n|---|---|---|---|---|")
    for moves in range(1, 7):
        runs = [timed(atlanta(search, moves)) for search in searches]
        optimum = runs[0][0].plans[0].objective
        cells = [
            f"{seconds:.1f}"
            + ("" if result.status == "optimal" else " (no proof)")
            + ("" if np.isclose(result.plans[0].objective, optimum) else " (another score)")
            for result, seconds in runs
        ]
        print(f"| {moves} | {optimum:,.1f} |", " | ".join(cells), "|", flush=True)


def annealing(seeds: int = 10) -> None:
    """How far annealing ends from the proved six-move optimum."""
    print(
        "| year | optimum | seeds that reach it | worst excess | seconds |\n|---|---|---|---|---|"
    )
    for year in range(2013, 2017):
        optimum = atlanta("branch-and-bound", year=year).run().plans[0].objective
        study = atlanta("annealing", year=year)
        runs = [timed(attrs.evolve(study, options=zf.RunOptions(seed=k))) for k in range(seeds)]
        excess = np.array([result.plans[0].objective / optimum - 1 for result, _ in runs])
        print(
            f"| {year} | {optimum:,.1f} | {(excess < 1e-9).sum()} of {seeds} | {excess.max():.1%} "
            f"| {np.median([seconds for _, seconds in runs]):.1f} |",
            flush=True,
        )


def study() -> None:
    """The paper's study, through the command line."""
    with tempfile.TemporaryDirectory() as out:
        command = ["run", str(DATA / "atlanta/study.toml"), "--out", out]
        began = time.perf_counter()
        subprocess.run(
            [sys.executable, "-m", "zoneframe", *command], check=True, capture_output=True
        )
        seconds = time.perf_counter() - began
        result = json.loads(Path(out, "result.json").read_text())
    before, after = result["current"]["objective"], result["plans"][0]["objective"]
    print(f"{seconds:.1f} s; variance {before:,.0f} to {after:,.0f} ({after / before - 1:.1%})")
    print(f"surrogate R² on unseen plans: {result['surrogate']['r2']:.4f}")


def carrollton() -> None:
    """No move limit, and compactness no worse than today."""
    folder = DATA / "carrollton"
    paths = {"areas": folder / "areas.gpkg", "calls": folder / "RA_Calls.dbf"}
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "study.toml")
        path.write_text(CARROLLTON.format(**{k: json.dumps(str(v)) for k, v in paths.items()}))
        result, seconds = timed(zf.load(path))
    published: Counter[str] = Counter()
    with (folder / "PMed_Results1.csv").open() as rows:
        for row in csv.DictReader(rows):
            published[row["source"]] += float(row["calls"])
    print(f"published: {min(published.values()):,.0f} to {max(published.values()):,.0f} calls")
    for name, plan in (("today", result.current), ("ours", result.plans[0])):
        calls = [zone.calls for zone in plan.zones.values()]
        print(f"{name}: {min(calls):,.0f} to {max(calls):,.0f} calls, {len(plan.moves)} moves")
    print(f"{seconds:.1f} s")


def large() -> None:
    """Ten times Atlanta: 780 beats, 60 zones and 60 moves, with a forecast and the hypercube."""
    import resource

    result, seconds = timed(
        make_town(780, 60).study(
            predictor=zf.plugin("predictor", "spatial-lag"),
            constraints=[zf.plugin("constraint", "max-moves", limit=60)],
        )
    )
    change = result.plans[0].objective / result.current.objective - 1
    peak_gb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
    print(f"{seconds:.0f} s, {peak_gb:.2f} GB; variance {change:+.1%}")
    print("seconds by stage:", result.provenance["timings"])


def main() -> None:
    sections = {each.__name__: each for each in (large, proofs, annealing, study, carrollton)}
    compile_all = zf.plugin("search", "branch-and-bound", nodes=10)
    make_town(12, 2).study(search=compile_all, options=zf.RunOptions(plans=1)).run()
    for name in sys.argv[1:] or sections:
        print(f"\n## {name}: {sections[name].__doc__}\n")
        if name == "large" or (DATA / "atlanta").is_dir():
            sections[name]()
        else:
            print("Skipped: set ZONEFRAME_DATA.")


if __name__ == "__main__":
    main()
