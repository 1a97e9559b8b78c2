"""A comparison of searches, as programs use it."""

import os
from collections.abc import Iterable, Mapping
from numbers import Integral
from pathlib import Path

import attrs

from zoneframe.errors import unexpected
from zoneframe.formats.atomic import write_files
from zoneframe.formats.json_text import json_text
from zoneframe.model.study_data import StudyData
from zoneframe.optimise.builder import Design
from zoneframe.plugin.method import Method
from zoneframe.runtime.workers import Progress, open_workers
from zoneframe.tasks.benchmark import contest, findings
from zoneframe.tasks.benchmark.entrants import Entrant, entrants

FILES = ("benchmark.html", "benchmark.svg", "benchmark.json")


@attrs.frozen(eq=False, kw_only=True, repr=False)
class Benchmark(findings.Benchmark):
    """How each search did: `searches[name].median`, and `.trials` for each seed."""

    def save(self, folder: str | os.PathLike[str]) -> list[Path]:
        """Write what `zoneframe benchmark` writes: all of it, or after a failure none."""
        return write_files(folder, benchmark_files(self))

    def _repr_html_(self) -> str:
        from zoneframe.report.benchmarking.page import notebook_html

        return notebook_html(self)


def compare_searches(
    data: StudyData,
    method: Method,
    design: Design,
    searches: Iterable[Entrant] | Mapping[str, Entrant],
    seeds: int,
    budget: int | None,
    progress: Progress | None,
) -> Benchmark:
    for name, count in (("seeds", seeds), ("budget", 1 if budget is None else budget)):
        if not isinstance(count, Integral) or count < 1:
            raise unexpected(name, count, "a whole number, 1 or more")
    seeds, budget = int(seeds), budget and int(budget)
    chosen = entrants(searches, method.search, method.registry)
    with open_workers(method.options.workers, progress=progress) as workers:
        found = contest.benchmark(data, method, design, chosen, seeds, budget, workers)
    return Benchmark(**attrs.asdict(found, recurse=False))


def benchmark_files(found: Benchmark) -> dict[str, str | bytes]:
    from zoneframe.report.benchmarking.chart import progress_chart
    from zoneframe.report.benchmarking.page import benchmark_html

    page, plot, data = FILES
    return {
        page: benchmark_html(found),
        plot: progress_chart(found).file("svg"),
        data: json_text(found.to_dict()),
    }
