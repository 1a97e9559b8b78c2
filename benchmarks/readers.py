"""Time to read large inputs, and time and memory to refuse oversize ones.

python benchmarks/readers.py
"""

import gzip
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import polars as pl
import pyogrio
import shapely

STUDY = """
[beats]
path = "beats.gpkg"
zone = "zone"
[demand]
path = "{demand}"
[travel]
{travel}
"""
ORIGIN = np.array([500_000.0, 4_000_000.0])
WIDTH_METRES = 30_000


def write_layer(path: Path, shapes: np.ndarray, **columns: np.ndarray) -> None:
    wkb = shapely.to_wkb(shapely.transform(shapes, lambda xy: xy + ORIGIN))
    pyogrio.raw.write(
        path, wkb, list(columns.values()), list(columns), crs="EPSG:32616", geometry_type="Unknown"
    )


def write_city(folder: Path, beats: int) -> None:
    points = np.random.default_rng(0).uniform(0, WIDTH_METRES, (beats, 2))
    cells = shapely.get_parts(shapely.voronoi_polygons(shapely.multipoints(points), ordered=True))
    cells = shapely.clip_by_rect(cells, 0, 0, WIDTH_METRES, WIDTH_METRES)
    ids = np.arange(beats)
    write_layer(folder / "beats.gpkg", cells, beat=ids, zone=np.ones(beats, int))
    pl.DataFrame({"beat": ids, "calls": 100}).write_csv(folder / "demand.csv")


def write_streets(path: Path, per_side: int) -> int:
    step = WIDTH_METRES / per_side
    corners = step * np.indices((per_side, per_side)).reshape(2, -1).T
    ends = [np.stack([corners, corners + offset], axis=1) for offset in np.eye(2) * step]
    lines = shapely.linestrings(np.concatenate(ends))
    write_layer(path, lines, speed_kmh=np.random.default_rng(1).choice([30, 50], len(lines)))
    return len(lines)


def write_matrix(path: Path, beats: int) -> None:
    minutes = np.random.default_rng(2).uniform(1, 60, (beats, beats)).round(2)
    frame = pl.DataFrame(minutes, schema=[str(beat) for beat in range(beats)])
    frame.with_row_index("beat").write_csv(path)


def measure(label: str, folder: Path, demand: str = "demand.csv", travel: str = "") -> None:
    (folder / "study.toml").write_text(STUDY.format(demand=demand, travel=travel))
    command = [sys.executable, __file__, str(folder / "study.toml")]
    print(f"{label:<48}", subprocess.check_output(command, text=True), end="", flush=True)


def load(study: str) -> None:
    import zoneframe as zf

    outcome = "read"
    try:
        zf.load(study)
    except zf.InputError:
        outcome = "refused"
    status = Path("/proc/self/status")
    # On Linux, getrusage would also count the parent's memory.
    peak_kb = (
        int(status.read_text().partition("VmHWM:")[2].split()[0])
        if status.exists()
        else resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
    )
    print(f"{outcome:<8}{time.process_time():6.1f} s of CPU {peak_kb / 1000:6.0f} MB")


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        large, folder = Path(name) / "large", Path(name)
        large.mkdir()
        write_city(large, 5_000)
        measure("5,000 beats from polygons", large)
        write_city(folder, 1_000)
        measure("1,000 beats from polygons", folder)
        write_matrix(folder / "minutes.csv", 1_000)
        measure("1,000 beats and their travel matrix", folder, travel='path = "minutes.csv"')
        count = write_streets(folder / "streets.gpkg", 250)
        measure(f"1,000 beats and {count:,} streets", folder, travel='streets = "streets.gpkg"')
        (folder / "bomb.csv.gz").write_bytes(gzip.compress(b"1,1\n" * 2_500_000) * 1_000)
        measure("a gzip file that unpacks to 10 GB", folder, demand="bomb.csv.gz")


if __name__ == "__main__":
    load(sys.argv[1]) if sys.argv[1:] else main()
