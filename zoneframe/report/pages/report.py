"""Assembles `report.html`."""

from collections.abc import Mapping

from zoneframe.model.results.headlines import headlines, moves_posts, proposal_of
from zoneframe.model.results.result import Result, ScoredPlan
from zoneframe.report.calibration.charts import agreement_charts
from zoneframe.report.calibration.section import street_section
from zoneframe.report.charts import plots, trends
from zoneframe.report.charts.chart import Chart
from zoneframe.report.charts.front import front_chart
from zoneframe.report.maps import zone_maps as maps
from zoneframe.report.maps.atlas import Atlas
from zoneframe.report.maps.beat_maps import beat_map, change_map
from zoneframe.report.maps.demand_maps import demand_maps
from zoneframe.report.maps.post_maps import post_maps
from zoneframe.report.pages.rendering import render_page
from zoneframe.report.text import (
    alternatives,
    appendix,
    confidence,
    decision,
    levels,
    losers,
    moves,
    tables,
)
from zoneframe.report.text.opening import figures, gains, trade_off
from zoneframe.report.text.opening.residents import residents_of
from zoneframe.report.text.proof import what_was_proved

_MOST_DRAWN_PLANS = 6


def charts_of(result: Result) -> dict[str, Chart]:
    """Every figure that the result has the data for, by its file's name."""
    atlas = Atlas(result.about.city)
    today, best = result.current, proposal_of(result)
    charts: dict[str, Chart] = {}
    if shown := best or today:
        charts |= _plan_maps(atlas, shown, "The proposed" if best else "Today's", "")
        charts |= maps.response_maps(atlas, shown, "proposed" if best else "today")
    if today and best and best.drawing:
        charts |= _plan_maps(atlas, today, "Today's", "-today") | change_map(atlas, best)
    if best and (moves_posts(best) or (best.transfers and len(best.zones) > 1)):
        charts |= post_maps(atlas, best)
    charts |= maps.workload_maps(atlas, today, best)
    charts |= plots.zone_bars(today, best) | plots.beat_bars(today, best)
    charts |= demand_maps(atlas, result) | trends.trend_charts(result)
    charts |= _other_plans(atlas, result) | front_chart(result)
    charts |= agreement_charts(result.calibration)
    return charts | plots.frontier_chart(result) | plots.surrogate_chart(result.surrogate)


def report_html(result: Result, charts: Mapping[str, Chart]) -> str:
    """The page. A section is left out where the result has nothing for it."""
    today, best = result.current, proposal_of(result)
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
        residents=residents_of(result.about, best),
        street=street_section(result),
        alternatives=alternatives,
        appendix=appendix,
        confidence=confidence,
        decision=decision,
        figures=figures,
        gains=gains,
        headlines=headlines,
        levels=levels,
        losers=losers,
        moves=moves,
        tables=tables,
        trade_off=trade_off,
        trends=trends,
    )


def _plan_maps(atlas: Atlas, plan: ScoredPlan, whose: str, suffix: str) -> dict[str, Chart]:
    charts = {f"zones{suffix}": maps.zone_map(atlas, plan, f"{whose} zones")}
    if plan.drawing is not None:
        charts[f"beats{suffix}"] = beat_map(atlas, plan, f"{whose} beats")
    return charts


def _other_plans(atlas: Atlas, result: Result) -> dict[str, Chart]:
    """Merging thousands of areas takes seconds, so such a study's candidates have no maps."""
    charts = {}
    if len(result.plans) > 1 and atlas.shows_places:
        for rank, plan in enumerate(result.plans[:_MOST_DRAWN_PLANS], start=1):
            charts[f"plan-{rank}"] = maps.candidate_map(
                atlas, plan, f"Plan {rank}", result.plans[0]
            )
    for option, plan in enumerate(result.trade_off, start=1):
        title = f"Option {option}{', recommended' * plan.recommended}"
        note = f"It {moves.change_in_words(plan)}." if plan.current else ""
        charts[f"trade-off-{option}"] = maps.small_map(atlas, plan, title, note)
    return charts
