"""Saves a result as a folder of files, and never at the cost of a user's own."""

import json
import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from zoneframe.errors import InputError, suggest
from zoneframe.formats.atomic import check_writable, write_files
from zoneframe.formats.json_text import json_text
from zoneframe.formats.signature import SIGNATURE
from zoneframe.model.records.audit import Audit
from zoneframe.model.results.result import Result
from zoneframe.model.study_data import StudyData
from zoneframe.outputs.plan_csv import whole_plan_csv
from zoneframe.outputs.result_json import result_dict

FORMATS = ("svg", "png", "xlsx", "gpkg")
UNFINISHED = "unfinished"

_STANDARD = ("plan.csv", "plan.geojson", "report.html", "result.json")
_DISSOLVED = ("plan-beats.geojson", "plan-zones.geojson")
_EXTRA = {"xlsx": "tables.xlsx", "gpkg": "plan.gpkg"}
FIGURE_FILE = re.compile(
    r"((zones|beats)(-today|-change)?|beat-calls|(trade-off|posts)(-\d+)?|observed-(wait|travel|response)"
    r"|(workload|response|trend)-(today|proposed|bars|change|demand|variance)"
    r"|frontier|surrogate|(demand|plan)-\d+(-Q?\d+)?)\.(svg|png)"
)


def save_result(
    result: Result, folder: str | os.PathLike[str], formats: Iterable[str] = ()
) -> list[Path]:
    """Write all of a result's files, `result.json` last, and remove our stale ones.

    A run that was interrupted or has no plan goes to `unfinished` if the folder holds a plan.
    """
    folder, wanted = Path(folder), parse_formats(formats)
    finished = bool(result.plans) and result.stopped != "interrupted"
    set_aside = not finished and _holds_plan(folder)
    target = folder / UNFINISHED if set_aside else folder
    files = _rendered(result, wanted)
    refuse_inputs(result.about.audit, target, files)
    earlier = [*_ours(target), *_ours(target / UNFINISHED)]
    stale = [path for path in earlier if not _is_input(result.about.audit, path)]
    written = write_files(target, files, [path.relative_to(target).as_posix() for path in stale])
    for emptied in sorted({path.parent for path in stale} - {target}, reverse=True):
        if not emptied.is_symlink() and not any(emptied.iterdir()):
            emptied.rmdir()
    return written


def check_destination(data: StudyData, folder: Path, formats: Iterable[str] = ()) -> None:
    """Raise now whatever would keep `save_result` from saving a run of this study."""
    wanted = parse_formats(formats)
    if "gpkg" in wanted and data.city.geometry is None:
        raise _no_geometry()
    names = [*_STANDARD, *(name for kind, name in _EXTRA.items() if kind in wanted)]
    if data.city.geometry is None:
        names.remove("plan.geojson")
    elif data.areas is not None:
        names += _DISSOLVED
    refuse_inputs(data.audit, folder, names)
    check_writable(folder, names)
    if {"svg", "png"} & wanted:
        check_writable(folder / "figures")


def parse_formats(formats: Iterable[str]) -> set[str]:
    """Each may be a list with commas, in any case, and with or without dots."""
    wanted = {name.strip(" .").lower() for entry in formats for name in entry.split(",")} - {""}
    if name := min(wanted - set(FORMATS), default=None):
        raise InputError(f'there is no extra format "{name}". {suggest(name, FORMATS)}')
    return wanted


def _rendered(result: Result, formats: set[str]) -> dict[str, str | bytes]:
    from zoneframe.report.pages.report import charts_of, report_html

    files: dict[str, str | bytes] = {}
    if "gpkg" in formats and result.about.city.geometry is None:
        raise _no_geometry()
    content = result_dict(result)
    if result.plans:
        files["plan.csv"] = whole_plan_csv(content["plans"][0])
    for rank, plan in enumerate(content["trade_off"], start=1):
        files[f"trade-off/plan-{rank}.csv"] = whole_plan_csv(plan)
    if result.plans and result.about.city.geometry is not None:
        from zoneframe.outputs.plan_maps import dissolved_geojson, plan_geojson, plan_geopackage

        files["plan.geojson"] = plan_geojson(result.plans[0])
        if result.plans[0].drawing is not None:
            files |= dissolved_geojson(result.plans[0])
        if "gpkg" in formats:
            files[_EXTRA["gpkg"]] = plan_geopackage(result.plans)
    if "xlsx" in formats:
        from zoneframe.outputs.workbook import workbook

        files[_EXTRA["xlsx"]] = workbook(result)
    charts = charts_of(result)
    for kind in sorted(formats & {"svg", "png"}):
        files |= {f"figures/{name}.{kind}": chart.file(kind) for name, chart in charts.items()}
    files["report.html"] = report_html(result, charts)
    files["result.json"] = json_text(content)
    return files


def _no_geometry() -> InputError:
    return InputError(
        "The format gpkg needs a map, and this study's beats have no geometry. "
        "Leave it out, or give [beats] a map file."
    )


def refuse_inputs(audit: Audit, folder: Path, names: Iterable[str]) -> None:
    for path in (folder / name for name in names):
        if _is_input(audit, path):
            raise InputError(
                f"{path}: the study reads this file, and the run would replace it. "
                "Write to another folder, or rename the file and change the study to match."
            )


def _is_input(audit: Audit, path: Path) -> bool:
    return path.exists() and any(
        source.exists() and path.samefile(source) for source in audit.paths
    )


def _ours(folder: Path) -> Iterator[Path]:
    """Files that have both the name of an output and the mark of one."""
    figures = [path for path in folder.glob("figures/*") if FIGURE_FILE.fullmatch(path.name)]
    names = (*_STANDARD, *_DISSOLVED, *_EXTRA.values())
    for path in [
        *(folder / name for name in names),
        *figures,
        *folder.glob("trade-off/plan-*.csv"),
    ]:
        if path.is_file() and os.access(path, os.R_OK) and _has_mark(path):
            yield path


def _has_mark(path: Path) -> bool:
    if path.name != "result.json" and path.suffix != ".csv":
        return SIGNATURE.encode() in path.read_bytes()
    # These have no room for a signature: a result is known by its fields, and a plan by the result.
    plans = _earlier_plans(path.parents[path.name.startswith("plan-")])
    if path.name == "result.json":
        return plans is not None
    return any(path.read_bytes() == plan.encode() for plan in plans or ())


def _holds_plan(folder: Path) -> bool:
    return (folder / "plan.csv").exists() or bool(_earlier_plans(folder))


def _earlier_plans(folder: Path) -> list[str] | None:
    """The plans of the folder's `result.json`, each as CSV; None if it has no such file of ours."""
    try:
        result = json.loads((folder / "result.json").read_bytes())
        if not {"format", "status", "provenance"} <= set(result):
            return None
        return [whole_plan_csv(plan) for plan in (*result["plans"], *result.get("trade_off", ()))]
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return None
