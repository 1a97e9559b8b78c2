"""What Atlanta's plans do for officers and callers, and what each kind of run costs.

    ZONEFRAME_DATA=FOLDER python benchmarks/plans.py

Each figure is of a whole `zoneframe run` in a process of its own. Seconds are the lesser of two.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

ATLANTA = Path(os.environ.get("ZONEFRAME_DATA", "data"), "atlanta").resolve()
RAW_FILES = ("APD_BEAT_2011_region.shp", "workload.csv", "zones_2011.csv")
TRADE_OFF = "run.trade_off=['workload-variance', 'response-time']"


def zoneframe(*arguments: object) -> float:
    began = time.perf_counter()
    command = [sys.executable, "-m", "zoneframe", *map(str, arguments)]
    subprocess.run(command, check=True, capture_output=True, stdin=subprocess.DEVNULL)
    return time.perf_counter() - began


def figures(plan: dict[str, Any]) -> list[str]:
    zones = plan["zones"].values()
    hours, busy = ([zone[name] for zone in zones] for name in ("workload_hours", "utilization"))
    return [
        f"{len(plan['moves'])}",
        f"{sum(transfer['units'] for transfer in plan['transfers'])}",
        f"{plan['objective']:,.0f}",
        f"{max(hours) - min(hours):,.0f}",
        f"{min(busy):.0%} to {max(busy):.0%}",
        f"{plan['citywide']['response_minutes']:.2f}",
        f"{max(zone['response_minutes'] for zone in zones):.2f}",
        f"{plan['citywide']['border_km']:.1f}",
    ]


def main(folder: Path) -> None:
    zoneframe("init", *(ATLANTA / name for name in RAW_FILES), "--out", folder)
    runs = {
        "the paper's study": [ATLANTA / "study.toml"],
        "units placed, response guarded": [ATLANTA / "staffed.toml"],
        "calibrated": [ATLANTA / "calibrated.toml"],
        "with a trade-off": [ATLANTA / "study.toml", "--set", TRADE_OFF],
        "as init writes it": [folder / "study.toml"],
    }
    print("study | plan | moves | transfers | variance | gap | busy | mean | slowest | border km")
    plain = None
    for name, arguments in runs.items():
        seconds = min(zoneframe("run", *arguments, "--out", folder / "out") for _ in range(2))
        plain = plain or seconds
        result = json.loads((folder / "out/result.json").read_bytes())
        print(name, "today", *figures(result["current"]), sep=" | ")
        print(name, "best", *figures(result["plans"][0]), sep=" | ")
        print(f"  {seconds:.1f} s, {seconds / plain:.2f} times the paper's study", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
