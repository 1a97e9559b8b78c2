"""`benchmark.html`, and its short form for notebooks."""

from zoneframe.report.benchmarking import tables
from zoneframe.report.benchmarking.chart import progress_chart
from zoneframe.report.pages.rendering import render_page
from zoneframe.tasks.benchmark.findings import Benchmark


def benchmark_html(found: Benchmark) -> str:
    return render_page("benchmark.html", found=found, tables=tables, chart=progress_chart(found))


def notebook_html(found: Benchmark) -> str:
    return render_page(
        "notebook.html",
        title=tables.headline(found),
        texts=[tables.lead(found)],
        svg=progress_chart(found).inline(),
        tables=[tables.standings(found)],
    )
