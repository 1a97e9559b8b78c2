"""Drawing beats: Wheeler's Carrollton, beats and zones together, and two large generated cities.

    python benchmarks/beat_drawing.py [carrollton] [joint] [large] [largest]

The first two need ZONEFRAME_DATA. Each figure is of a whole `zoneframe run` in a process of its
own, report included. Kernels are compiled by the first run after an install.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
import shapely

CARROLLTON = Path(os.environ.get("ZONEFRAME_DATA", "")).resolve() / "carrollton"
WHEELER_CALL_MINUTES = 198_757
KM_IN_DEGREES = np.array([1 / 91.2, 1 / 110.9])
"""East and north, at the generated city's latitude."""

STUDY = """
[areas]
path = "areas.geojson"
id = "area"

[demand]
path = "calls.csv"
area = "area"
calls = "calls"
on_scene_minutes = 30

[objective]
use = "beat-travel"

[[constraint]]
use = "balance"
level = "beat"
tolerance = 0.05

[run]
beats = {beats}
zones = {zones}
plans = 1
"""


def write_city(folder: Path, areas: int, beats: int) -> Path:
    """Irregular areas about 250 m across, with uneven calls that gather around six centres."""
    rng, side = np.random.default_rng(0), 0.25 * areas**0.5
    km = rng.uniform(0, side, (areas, 2))
    outline = shapely.box(0, 0, side, side)
    cells = shapely.voronoi_polygons(shapely.multipoints(km), extend_to=outline)
    shapes = shapely.intersection(shapely.get_parts(cells), outline)
    apart = shapely.distance(shapes[:, None], shapely.points(rng.uniform(0, side, (6, 2))))
    calls = rng.lognormal(3.5, 0.8, areas) * (0.3 + 3 * np.exp(-((8 * apart / side) ** 2)).sum(1))
    shapes = shapely.transform(shapes, lambda xy: xy * KM_IN_DEGREES + (-90, 35))
    features = [
        {"type": "Feature", "properties": {"area": f"a{n}"}, "geometry": json.loads(shape)}
        for n, shape in enumerate(shapely.to_geojson(shapes))
    ]
    files = {
        "areas.geojson": json.dumps({"type": "FeatureCollection", "features": features}),
        "calls.csv": "area,calls\n" + "".join(f"a{n},{c:.0f}\n" for n, c in enumerate(calls)),
        "study.toml": STUDY.format(beats=beats, zones=beats // 10),
    }
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")
    return folder / "study.toml"


def run(study: Path, seed: int = 0) -> tuple[dict[str, Any], str]:
    """The result, and what it took."""
    with tempfile.TemporaryDirectory() as out:
        arguments = ["run", str(study), "--out", out, "--set", f"run.seed={seed}"]
        began = time.perf_counter()
        child = subprocess.Popen(
            [sys.executable, "-m", "zoneframe", *arguments], stdout=subprocess.DEVNULL
        )
        _, failed, used = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - began
        if failed:
            sys.exit(f"The run of {study} failed.")
        result = json.loads((Path(out) / "result.json").read_text(encoding="utf-8"))
    gigabytes = used.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6)
    processor = used.ru_utime + used.ru_stime
    return result, f"{seconds:.0f} s, {processor:.0f} s of CPU, {gigabytes:.2f} GB"


def gap(result: dict[str, Any]) -> str:
    return f"gap {1 - result['bound'] / result['plans'][0]['objective']:.2%}"


def carrollton() -> None:
    """325 areas into 12 beats, ten seeds. The target is Wheeler's optimum within 30 s."""
    print(f"Wheeler reports {WHEELER_CALL_MINUTES:,} call-minutes.")
    for seed in range(10):
        result, took = run(CARROLLTON / "beats.toml", seed)
        best = result["plans"][0]
        minutes = best["objective"] * sum(beat["calls"] for beat in best["beats"].values())
        print(f"seed {seed}: {minutes:,.1f} call-minutes, {gap(result)}; {took}")


def joint() -> None:
    """Beats and zones together. The target is a response under 11.39 minutes within 120 s."""
    result, took = run(CARROLLTON / "joint.toml")
    plans = {"today": result["current"], "in two steps": result["two_steps"]}
    for name, plan in (plans | {"together": result["plans"][0]}).items():
        print(f"{name}: {plan['objective']:.3f} minutes")
    print(took)


def generated(areas: int, beats: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        result, took = run(write_city(Path(folder), areas, beats))
    print(f"{result['plans'][0]['objective']:.4f} minutes a call, {gap(result)}; {took}")
    print("seconds by stage:", result["provenance"]["timings"])


def large() -> None:
    """5,000 areas into 80 beats. The target is 120 s."""
    generated(5_000, 80)


def largest() -> None:
    """20,000 areas into 280 beats. The targets are 600 s and 2 GB."""
    generated(20_000, 280)


if __name__ == "__main__":
    parts = {each.__name__: each for each in (carrollton, joint, large, largest)}
    for name in sys.argv[1:] or parts:
        print(f"\n## {parts[name].__doc__}\n", flush=True)
        if name.startswith("large") or CARROLLTON.is_dir():
            parts[name]()
        else:
            print("Skipped: set ZONEFRAME_DATA.")
