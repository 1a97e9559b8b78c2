"""Five commands, timed in this checkout and in the first release, with the ratio of each pair.

    ZONEFRAME_DATA=FOLDER python benchmarks/against_release.py [WORK ...] [--release PYTHON]

WORK is any of run, evaluate, demo, large and log; by default, all. The first release is taken from
the repository's history and installed in a scratch folder, unless `--release` names the Python of
an environment that has it. Both sides read the same files, in turn, in processes of their own.
Both have their bytecode, as after `pip install`, and their kernels, except in the first demo.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tarfile
import tempfile
import time
import venv
from collections.abc import Callable
from pathlib import Path

import attrs
from dispatch_log import ROWS, write_cases

RELEASE = "f272507"
ATLANTA = Path(os.environ.get("ZONEFRAME_DATA", "data"), "atlanta/study.toml").resolve()
TOWN = """
[beats]
path = "beats.geojson"
id = "beat"
zone = "zone"

[demand]
path = "demand.csv"
beat = "beat"
period = "year"
calls = "calls"
on_scene_minutes = 40

[predictor]
use = "spatial-lag"

[[constraint]]
use = "max-moves"
limit = {moves}
"""


@attrs.frozen
class Work:
    title: str
    target: float
    command: Callable[[Path], list[str | Path]]
    """Writes what it needs in a folder, and returns the arguments of `zoneframe`."""
    repeats: int = 1
    compiles: bool = False


def town(folder: Path, beats: int, zones: int) -> list[str | Path]:
    from zoneframe.apps.demo.town import make_town

    made = make_town(beats, zones)
    made.write_map(folder / "beats.geojson")
    made.write_totals(folder / "demand.csv")
    (folder / "study.toml").write_text(TOWN.format(moves=zones), encoding="utf-8")
    return ["run", folder / "study.toml", "--out", "."]


def log(folder: Path) -> list[str | Path]:
    write_cases(folder, [(ROWS, "iso")])
    return ["check", folder / f"iso-{ROWS}.toml"]


WORKS = {
    "run": Work("Atlanta's study, whole", 3, lambda _: ["run", ATLANTA, "--out", "."], 3),
    "evaluate": Work("evaluate on it", 2, lambda _: ["evaluate", ATLANTA], 5),
    "demo": Work("the first demo", 2, lambda _: ["demo", "--out", "."], compiles=True),
    "large": Work("a study of 780 beats", 4, lambda folder: town(folder, 780, 60)),
    "log": Work("check on 5 million rows", 2, log),
}


@attrs.frozen
class Timing:
    seconds: float
    cpu_seconds: float
    objective: float | None


@attrs.frozen
class Side:
    python: Path
    home: Path

    def time(self, arguments: list[str | Path], *, compiles: bool = False) -> Timing:
        folder = Path(tempfile.mkdtemp(dir=self.home))
        settings = os.environ | {
            "PYTHONDONTWRITEBYTECODE": "",
            "PYTHONPYCACHEPREFIX": str(self.home / "bytecode"),
            "NUMBA_CACHE_DIR": str((folder if compiles else self.home) / "kernels"),
        }
        command = [self.python, "-m", "zoneframe", *arguments]
        began, before = time.perf_counter(), os.times()
        done = subprocess.run(command, cwd=folder, env=settings, capture_output=True)
        seconds, after = time.perf_counter() - began, os.times()
        if done.returncode:
            sys.exit(f"Failed: {' '.join(map(str, command))}\n{done.stderr.decode()}")
        result = folder / "result.json"
        plans = json.loads(result.read_bytes())["plans"] if result.exists() else [{}]
        return Timing(seconds, sum(after[2:4]) - sum(before[2:4]), plans[0].get("objective"))


def install_release(folder: Path) -> Path:
    archive, source = folder / "release.tar", folder / "source"
    root = Path(__file__).parents[1]
    subprocess.run(["git", "archive", "-o", archive, RELEASE], cwd=root, check=True)
    with tarfile.open(archive) as files:
        files.extractall(source, filter="data")
    venv.create(folder / "venv", with_pip=True)
    python = folder / "venv" / ("Scripts" if os.name == "nt" else "bin") / "python"
    install = ["pip", "install", "-q", "-c", source / "requirements.lock", source]
    subprocess.run([python, "-m", *install], check=True)
    return python


def warm_up(side: Side) -> None:
    """Leaves bytecode and kernels behind: the demo's, and those for zones too large to solve."""
    side.time(["demo", "--out", side.home / "demo"])
    side.time(["evaluate", side.home / "demo/study.toml", "--set", "evaluator.max_exact_units=2"])
    if ATLANTA.exists():
        side.time(["evaluate", ATLANTA])


def compare(work: Work, sides: list[Side], folder: Path) -> str:
    arguments = work.command(folder)
    rounds = [
        [side.time(arguments, compiles=work.compiles) for side in sides]
        for _ in range(work.repeats)
    ]
    by_side = list(zip(*rounds, strict=True))
    old, new = (statistics.median(each.seconds for each in side) for side in by_side)
    cpu = [f"{statistics.median(each.cpu_seconds for each in side):.1f}" for side in by_side]
    scores = [f"{each.objective:,.0f}" for each in rounds[0] if each.objective is not None]
    verdict = "met" if old / new >= work.target else "MISSED"
    cells = f"{old:.1f}", f"{new:.1f}", f"{old / new:.1f}×", f"{work.target}×, {verdict}"
    return f"| {' | '.join([work.title, *cells, ' to '.join(cpu), ' to '.join(scores)])} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("works", nargs="*", metavar="WORK", help=", ".join(WORKS))
    parser.add_argument("--release", type=Path, metavar="PYTHON")
    given = parser.parse_args()
    if unknown := set(given.works) - set(WORKS):
        parser.error(f"there is no work {min(unknown)}. Choose from: {', '.join(WORKS)}.")
    with tempfile.TemporaryDirectory() as scratch:
        release = (given.release or install_release(Path(scratch))).absolute()
        pythons = release, Path(sys.executable)
        sides = [Side(python, Path(tempfile.mkdtemp(dir=scratch))) for python in pythons]
        for side in sides:
            warm_up(side)
        print("| work | first release, s | here, s | ratio | target | CPU s | best score |")
        print("|---" * 7 + "|")
        for name in given.works or WORKS:
            if name in ("run", "evaluate") and not ATLANTA.exists():
                print(f"| {WORKS[name].title} | skipped: set ZONEFRAME_DATA |")
            else:
                print(compare(WORKS[name], sides, Path(tempfile.mkdtemp(dir=scratch))), flush=True)


if __name__ == "__main__":
    main()
