"""The size of report.html, and the CPU time to draw and write it, for cities of several sizes.

python benchmarks/report.py [AREAS ...]
"""

import sys
import time

import attrs
import numpy as np
import shapely

import zoneframe as zf
from zoneframe.apps.demo.town import make_town
from zoneframe.report.pages.report import charts_of, report_html


@attrs.frozen
class FirstImprovements:
    """Takes the first moves that help, since the quality of the plans does not matter here."""

    moves: int

    def search(self, problem: zf.Problem, rng: np.random.Generator) -> zf.Candidates:
        plans = [problem.start]
        for beat, neighbour in rng.permutation(problem.city.edges):
            labels = plans[-1].copy()
            labels[beat] = labels[neighbour]
            if problem.score(labels) < problem.score(plans[-1]) and problem.is_legal(labels):
                plans.append(labels)
            if len(plans) > self.moves:
                break
        return zf.Candidates(plans[-3:])


@attrs.frozen(eq=False)
class Given:
    """Hands back one drawing."""

    labels: np.ndarray

    def search(self, problem: zf.Problem, rng: np.random.Generator) -> zf.Candidates:
        return zf.Candidates([self.labels])


@attrs.frozen(eq=False)
class GridTravel:
    km: np.ndarray

    def between(self, origins: np.ndarray, destinations: np.ndarray) -> np.ndarray:
        return 0.2 + 2 * np.abs(self.km[origins, None] - self.km[destinations]).sum(axis=2)


def study_of_beats(beats: int, zones: int) -> zf.Study:
    return make_town(beats, zones).study(
        predictor=zf.plugin("predictor", "last-period"),
        evaluator=zf.plugin("evaluator", "larson"),
        search=FirstImprovements(moves=zones),
        sampling=zf.Sampling(when="never"),
    )


def study_of_areas(areas: int, has_map: bool) -> zf.Study:
    """Square areas, 64 to a beat. Today's beats are slanted, and the plan's are upright."""
    side = round(areas**0.5 / 8) * 8
    row, column = np.divmod(np.arange(side * side), side)
    grid, km = np.arange(side * side).reshape(side, side), 0.2 * np.column_stack([column, row])
    pairs = ((grid[:, 1:], grid[:, :-1]), (grid[1:], grid[:-1]))
    squares = shapely.box(column / 500, row / 500, (column + 1) / 500, (row + 1) / 500)
    city = zf.City(
        beats=range(side * side),
        edges=np.concatenate([np.column_stack([a.ravel(), b.ravel()]) for a, b in pairs]),
        large_travel=GridTravel(km),
        centroids_km=km if has_map else None,
        geometry=squares if has_map else None,
        noun="area",
    )
    across = side // 8
    upright = row // 8 * across + column // 8
    slanted = row // 8 * across + (column + row % 8 - 4).clip(0, side - 1) // 8
    return zf.Study(
        city=city,
        demand=zf.Demand(calls=np.random.default_rng(0).uniform(20, 160, side * side)),
        areas=zf.Areas(beats=dict(zip(city.beats, map(str, slanted), strict=True))),
        current={str(beat): str(beat // across) for beat in range(across * across)},
        evaluator=zf.plugin("evaluator", "larson"),
        objective=zf.plugin("objective", "beat-travel"),
        search=Given(upright),
        options=zf.RunOptions(plans=1),
    )


def measure(study: zf.Study) -> None:
    result, city = study.run(), study.city
    result.to_dict()  # a run has worked out every figure before it writes the report
    began = time.process_time()
    page = report_html(result, charts_of(result))
    seconds, megabytes = time.process_time() - began, len(page.encode()) / 1e6
    places = f"{len(city.beats):,} {city.noun}s{', no map' * (city.geometry is None)}"
    print(f"| {places} | {len(result.plans[0].zones)} | {megabytes:.1f} MB | {seconds:.1f} s |")


def main() -> None:
    print("| city | zones | `report.html` | time |\n|---|---|---|---|")
    for beats, zones in () if sys.argv[1:] else ((78, 6), (780, 60)):
        measure(study_of_beats(beats, zones))
    for areas in map(int, sys.argv[1:] or (5000, 20_000)):
        measure(study_of_areas(areas, has_map=True))
        measure(study_of_areas(areas, has_map=False))


if __name__ == "__main__":
    main()
