"""`zoneframe benchmark`: searches compared on equal terms."""

from pathlib import Path
from typing import Annotated

import typer

from zoneframe.apps.cli import terminal
from zoneframe.apps.cli.arguments import AsJson, Overrides, Plugins, StudyFile, open_study
from zoneframe.apps.cli.findings import hand_over
from zoneframe.tasks.benchmark.defaults import BUDGET, SEEDS

Searches = Annotated[
    list[str] | None,
    typer.Option(
        "--search",
        metavar="NAME",
        help="A search to compare. Give one for each, with any options as NAME:key=value,key=value."
        " Default: the study's own.",
    ),
]
Seeds = Annotated[int, typer.Option(min=1, metavar="N", help="How often to run each search.")]
Budget = Annotated[
    int | None,
    typer.Option(
        min=1,
        metavar="N",
        help=f"How many plans a search may score each time. Default: {BUDGET:,}, or more where "
        "beats are drawn from areas.",
    ),
]
Folder = Annotated[
    Path | None,
    typer.Option(
        "--out",
        metavar="DIR",
        help="Also write benchmark.html, the plot benchmark.svg and benchmark.json here.",
    ),
]


def command(
    study: StudyFile,
    searches: Searches = None,
    seeds: Seeds = SEEDS,
    budget: Budget = None,
    out: Folder = None,
    plugins: Plugins = None,
    overrides: Overrides = None,
    as_json: AsJson = False,
) -> None:
    """Run searches on one problem, from one start and with equal budgets, and compare them."""
    from zoneframe.api.benchmarking import FILES, benchmark_files
    from zoneframe.formats.atomic import check_writable
    from zoneframe.report.benchmarking.tables import summary
    from zoneframe.tasks.benchmark.contest import NoLegalPlan

    if out is not None:
        check_writable(out, FILES)
    loaded = open_study(study, plugins, overrides)
    try:
        with terminal.progress_bars() as progress:
            found = loaded.benchmark(
                searches or [loaded.search], seeds=seeds, budget=budget, progress=progress
            )
    except NoLegalPlan as error:
        terminal.fail(str(error))
        raise typer.Exit(3) from error
    hand_over(found, summary(found), lambda: benchmark_files(found), out, as_json=as_json)
