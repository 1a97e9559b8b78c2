"""How quickly the searches find and prove Atlanta's best plans.

    ZONEFRAME_DATA=FOLDER python benchmarks/searches.py [proofs] [annealing]

Times are wall-clock, with kernels already compiled.
"""

import os
import sys
import time
from pathlib import Path

import attrs
import numpy as np

import zoneframe as zf
from zoneframe.apps.demo.town import make_town

DATA = Path(os.environ.get("ZONEFRAME_DATA", "")).resolve()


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


def main() -> None:
    sections = {each.__name__: each for each in (proofs, annealing)}
    compile_all = zf.plugin("search", "branch-and-bound", nodes=10)
    make_town(12, 2).study(search=compile_all, options=zf.RunOptions(plans=1)).run()
    for name in sys.argv[1:] or sections:
        print(f"\n## {name}: {sections[name].__doc__}\n")
        if (DATA / "atlanta").is_dir():
            sections[name]()
        else:
            print("Skipped: set ZONEFRAME_DATA.")


if __name__ == "__main__":
    main()
