"""Assembles `report.html`."""

from collections.abc import Mapping

from zoneframe.model.results.result import Result, ScoredPlan
from zoneframe.report.charts import plots, trends
from zoneframe.report.charts.chart import Chart
from zoneframe.report.maps import zone_maps as maps
from zoneframe.report.maps.atlas import Atlas
from zoneframe.report.pages.rendering import render_page
from zoneframe.report.text import (
    alternatives,
    appendix,
    confidence,
    decision,
    losers,
    moves,
    tables,
)
from zoneframe.report.text.proof import what_was_proved

_MOST_DRAWN_PLANS = 6


def charts_of(result: Result) -> dict[str, Chart]:
    """Every figure that the result has the data for, by its file's name."""
    atlas = Atlas(result.about.city)
    today, best = result.current, _proposal(result)
    charts = {}
    if shown := best or today:
        title = "The proposed zones" if best else "Today's zones"
        charts["zones"] = maps.zone_map(atlas, shown, title)
        charts |= maps.response_maps(atlas, shown, "proposed" if best else "today")
    charts |= maps.workload_maps(atlas, today, best)
    charts |= plots.zone_bars(today, best)
    charts |= maps.demand_maps(atlas, result)
    charts |= trends.trend_charts(result)
    drawn = alternatives.candidates(result)[:_MOST_DRAWN_PLANS] if len(result.plans) > 1 else []
    for rank, (name, plan) in enumerate(drawn, start=1):
        charts[f"plan-{rank}"] = maps.candidate_map(atlas, plan, name, result.plans[0])
    return charts | plots.frontier_chart(result) | plots.surrogate_chart(result.surrogate)


def report_html(result: Result, charts: Mapping[str, Chart]) -> str:
    """The page. A section is left out where the result has nothing for it."""
    today, best = result.current, _proposal(result)
    shown = best or today
    return render_page(
        "report.html",
        result=result,
        study=result.about,
        period=result.about.designed_for.period,
        charts=charts,
        today=today,
        best=best,
        shown=shown,
        under="under the proposed plan" if best else "under today's plan",
        proved=what_was_proved(result),
        alternatives=alternatives,
        appendix=appendix,
        confidence=confidence,
        decision=decision,
        losers=losers,
        moves=moves,
        tables=tables,
        trends=trends,
    )


def _proposal(result: Result) -> ScoredPlan | None:
    """The best plan, unless that is to change nothing."""
    if not result.plans:
        return None
    best = result.plans[0]
    differs = best.moves or best.transfers or (best.drawing and best.drawing.moves)
    return best if differs or result.current is None else None
