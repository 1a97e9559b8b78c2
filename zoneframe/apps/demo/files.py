"""Writes the demo's maps, calls and study."""

import tempfile
from importlib.resources import files
from pathlib import Path

from zoneframe.errors import InputError, listing

_OUTPUTS = ("plan.csv", "plan.geojson", "report.html")


def write_demo(folder: Path, seed: int = 0) -> Path:
    """Write the city, its log and its study, and return the study's path.

    Files of an earlier demo with the same seed may be there already; any others stop it.
    """
    from zoneframe.formats.atomic import write_files

    contents = _demo_files(seed)
    present = [name for name in contents if (folder / name).exists()]
    others = [name for name in present if not _holds(folder / name, contents[name])]
    if not (folder / "result.json").exists():  # then no run wrote these
        others += [name for name in _OUTPUTS if (folder / name).exists()]
    if others:
        raise InputError(
            f"{folder} already has {listing(others)}, which the demo would overwrite. "
            "Choose another folder with --out."
        )
    write_files(folder, {name: contents[name] for name in contents if name not in present})
    return folder / "study.toml"


def _holds(path: Path, content: bytes) -> bool:
    return path.is_file() and path.stat().st_size == len(content) and path.read_bytes() == content


def _demo_files(seed: int) -> dict[str, bytes]:
    from zoneframe.apps.demo.areas import area_files
    from zoneframe.apps.demo.dispatch import simulate_calls
    from zoneframe.apps.demo.export import FLAWS, export, write_log
    from zoneframe.apps.demo.town import make_town
    from zoneframe.model.patrol import Patrol

    patrol = Patrol(
        handling_minutes={"1": 1.5, "2": 3.0, "3": 5.0},
        out_of_service=0.2,
        units_per_call=1 + FLAWS["backup-units"][0],
        held_share={"2": 0.1, "3": 0.3},
    )
    town = make_town(utilization=0.24, patrol=patrol, seed=seed)
    calls = simulate_calls(town, daily_swing=0.25, seed=seed).drop("Longitude", "Latitude")
    flaws = ("backup-units", "missing-times", "never-closed", "cancelled", "repeats")
    with tempfile.TemporaryDirectory() as scratch:
        town.write_map(Path(scratch, "beats.geojson"))
        write_log(export(calls, flaws, seed=seed), Path(scratch, "calls.csv.gz"))
        contents = {path.name: path.read_bytes() for path in sorted(Path(scratch).iterdir())}
    areas, area_calls = area_files(town, seed)
    return contents | {
        "areas.geojson": areas.encode(),
        "area-calls.csv": area_calls.encode(),
        "study.toml": files("zoneframe.apps.demo").joinpath("study.toml").read_bytes(),
    }
