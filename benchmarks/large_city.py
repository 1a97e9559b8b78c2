"""Processor time and memory to read a city of many areas, and to look up its travel times.

python benchmarks/large_city.py [AREAS] [distance | streets | pairs ...]
"""

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import polars as pl
import shapely
from readers import WIDTH_METRES, write_layer
from scipy.spatial import KDTree

import zoneframe as zf

TRAVEL = {"distance": "", "streets": 'streets = "streets.gpkg"', "pairs": 'path = "pairs.csv"'}
STUDY = """
[areas]
path = "areas.gpkg"
beat = "beat"
[demand]
path = "demand.csv"
on_scene_minutes = 30
[travel]
{}
"""
NEAR = 150
"""The table of pairs has each area's times to this many others."""
BLOCK = 300


def write_city(folder: Path, areas: int) -> None:
    """Random blocks, with a street along each side. A tenth of the streets go one way."""
    rng, limits = np.random.default_rng(0), shapely.box(0, 0, WIDTH_METRES, WIDTH_METRES)
    points = rng.uniform(0, WIDTH_METRES, (areas, 2))
    sites, ids = shapely.multipoints(points), np.arange(areas)
    blocks = shapely.get_parts(shapely.voronoi_polygons(sites, extend_to=limits, ordered=True))
    beats = KDTree(points[: areas // 70]).query(points)[1] + 1
    write_layer(folder / "areas.gpkg", shapely.intersection(blocks, limits), area=ids, beat=beats)
    pl.DataFrame({"area": ids, "calls": rng.poisson(20, areas)}).write_csv(folder / "demand.csv")
    sides = shapely.get_parts(shapely.voronoi_polygons(sites, extend_to=limits, only_edges=True))
    kmh, oneway = rng.choice([30, 40, 60], len(sides)), (rng.random(len(sides)) < 0.1) * 1
    write_layer(folder / "streets.gpkg", sides, kmh=kmh, oneway=oneway)
    metres, near = KDTree(points).query(points, NEAR, p=1)
    pairs = {"from": ids.repeat(NEAR), "to": near.ravel(), "minutes": metres.ravel() / 500}
    pl.DataFrame(pairs).write_csv(folder / "pairs.csv", float_precision=2)


def measure(study: Path) -> None:
    start = time.process_time()
    city = zf.load(study).city
    read = time.process_time()
    assert city.border_km is not None and city.travel is not None and city.centroids_km is not None
    bordered = time.process_time()
    blocks = KDTree(city.centroids_km).query(city.centroids_km[:100], BLOCK)[1]
    city.travel.between(blocks[0], blocks[0])
    ready = time.process_time()
    for block in blocks:
        city.travel.between(block, block)
    each = (time.process_time() - ready) / len(blocks)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
    print(
        f"{study.stem:9} read {read - start:5.1f} s   borders {bordered - read:4.1f} s   "
        f"{BLOCK} by {BLOCK} times {1000 * each:4.1f} ms   peak {peak:5.0f} MB"
    )


def main(areas: int, kinds: list[str]) -> None:
    with tempfile.TemporaryDirectory() as name:
        write_city(Path(name), areas)
        for kind in kinds:
            study = Path(name) / f"{kind}.toml"
            study.write_text(STUDY.format(TRAVEL[kind]), encoding="utf-8")
            subprocess.run([sys.executable, __file__, study], check=True)


if __name__ == "__main__":
    first, *rest = sys.argv[1:] or ["20000"]
    if first.isdecimal():
        main(int(first), rest or list(TRAVEL))
    else:
        measure(Path(first))
