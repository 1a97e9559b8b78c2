"""Time and memory to read dispatch logs with every flaw, up to five million rows.

    python benchmarks/dispatch_log.py

The targets are 30 s and 2 GB at five million rows, and growth that is no faster than linear.
Each log is read by `zoneframe check` in a process of its own, so start-up is included.
"""

import multiprocessing
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

ROWS = 5_000_000
CASES = ((ROWS // 4, "iso"), (ROWS // 2, "iso"), (ROWS, "iso"), (ROWS, "12-hour"))
TARGET_SECONDS, TARGET_GB = 30, 2

STUDY = """
[beats]
path = "beats.geojson"
id = "beat"
zone = "zone"

[calls]
path = "{log}"
id = "Incident"
beat = "Beat"
lon = "Longitude"
lat = "Latitude"
received = "Received"
dispatched = "Dispatched"
arrived = "Arrived"
cleared = "Cleared"
priority = "Priority"
unit = "Unit"
timezone = "America/Chicago"
drop = {{ Disposition = "Cancelled" }}
"""


def write_cases(folder: Path, cases: Sequence[tuple[int, str]] = CASES) -> None:
    """Writes a log and a study, such as `iso-5000000.toml`, for each size and style of time."""
    from zoneframe.apps.demo.dispatch import simulate_calls
    from zoneframe.apps.demo.export import FLAWS, export, write_log
    from zoneframe.apps.demo.town import make_town

    town = make_town(beats=350, zones=35)
    town.write_map(folder / "beats.geojson")
    calls = simulate_calls(town)
    for rows, times in cases:
        log = export(calls.head(rows), FLAWS, times).head(rows)
        assert len(log) == rows
        write_log(log, folder / f"{times}-{rows}.csv")
        (folder / f"{times}-{rows}.toml").write_text(STUDY.format(log=f"{times}-{rows}.csv"))


def measure(study: Path) -> tuple[float, float, float]:
    """Seconds on the clock, seconds of processor time, and peak gigabytes."""
    command = [sys.executable, "-m", "zoneframe", "check", str(study), "--json"]
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"Failed: {' '.join(command)}")
    peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return time.perf_counter() - start, usage.ru_utime + usage.ru_stime, peak_bytes / 1e9


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        # Elsewhere, because a child's peak memory starts from its parent's.
        writer = multiprocessing.Process(target=write_cases, args=(Path(scratch),))
        writer.start()
        writer.join()
        print(f"{'rows':>10} {'times':>8} {'seconds':>8} {'CPU s':>6} {'GB':>5} {'µs a row':>9}")
        met = True
        for rows, times in CASES:
            seconds, cpu, gigabytes = measure(Path(scratch, f"{times}-{rows}.toml"))
            met &= seconds <= TARGET_SECONDS and gigabytes <= TARGET_GB
            per_row = seconds / rows * 1e6
            print(
                f"{rows:10,} {times:>8} {seconds:8.1f} {cpu:6.1f} {gigabytes:5.2f} {per_row:9.1f}"
            )
    print(f"{TARGET_SECONDS} s and {TARGET_GB} GB: {'met' if met else 'MISSED'}")


if __name__ == "__main__":
    main()
