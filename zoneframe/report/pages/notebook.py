"""Plans and results as a map and tables in a notebook."""

from zoneframe.model.evaluation import Evaluation
from zoneframe.model.results.headlines import is_overloaded
from zoneframe.model.results.result import Result, ScoredPlan
from zoneframe.report.maps.atlas import Atlas
from zoneframe.report.maps.zone_maps import zone_map
from zoneframe.report.pages.rendering import render_page
from zoneframe.report.text import decision, tables
from zoneframe.report.text.alternatives import candidate_table
from zoneframe.report.text.proof import what_was_proved
from zoneframe.report.text.table import Table
from zoneframe.wording import count, score


def plan_html(plan: Evaluation) -> str:
    title = f"{count(len(plan.zones), 'zone')}, {count(len(plan.moves), 'move')}"
    texts = [decision.overload_notice(plan)] if is_overloaded(plan) else []
    if isinstance(plan, ScoredPlan):
        title += f", score {score(plan.objective)}"
        texts += [f"Breaks a rule: {text}" for text in plan.violations]
    shown = [tables.zone_table(plan, "Zones", brief=True), tables.move_table(plan)]
    return _cell(title, texts, plan, shown)


def result_html(result: Result) -> str:
    texts = [decision.lead(result), what_was_proved(result), *decision.notices(result)]
    if result.warnings:
        texts.append(f"See .warnings for {count(len(result.warnings), 'warning')}.")
    plan = result.plans[0] if result.plans else result.current
    shown = [candidate_table(result)]
    if plan is not None:
        shown += [tables.zone_table(plan, "Zones", brief=True), tables.move_table(plan)]
    return _cell(decision.headline(result), texts, plan, shown)


def _cell(title: str, texts: list[str], plan: Evaluation | None, shown: list[Table]) -> str:
    svg = plan and zone_map(Atlas((plan.drawing or plan).city), plan, "Zones").inline()
    return render_page("notebook.html", title=title, texts=texts, svg=svg, tables=shown)
