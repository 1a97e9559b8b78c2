"""Plans and results as a map and tables in a notebook."""

from zoneframe.model.evaluation import Evaluation
from zoneframe.model.results.headlines import (
    differs_from_today,
    headlines,
    is_overloaded,
    units_transferred,
)
from zoneframe.model.results.result import Result, ScoredPlan
from zoneframe.report.maps.atlas import Atlas
from zoneframe.report.maps.zone_maps import plan_map
from zoneframe.report.pages.rendering import render_page
from zoneframe.report.text import decision, levels, tables
from zoneframe.report.text.alternatives import candidate_table
from zoneframe.report.text.opening import figures, gains, trade_off
from zoneframe.report.text.proof import what_was_proved
from zoneframe.report.text.table import Table
from zoneframe.wording import count, score


def plan_html(plan: Evaluation) -> str:
    title = f"{count(len(plan.zones), 'zone')}, {count(len(plan.moves), 'move')}"
    if plan.drawing is not None:
        title = f"{count(len(plan.beats), 'beat')} in {title}"
    if plan.transfers:
        title += f", {count(units_transferred(plan), 'transfer')}"
    texts = [decision.overload_notice(plan)] if is_overloaded(plan) else []
    if isinstance(plan, ScoredPlan):
        title += f", score {score(plan.objective)}"
        texts += [f"Breaks a rule: {text}" for text in plan.violations]
    compared = figures.figure_table(headlines(plan)) if differs_from_today(plan) else None
    return _cell(title, texts, plan, [compared])


def result_html(result: Result) -> str:
    harm = figures.harm_of(result)
    texts = [
        decision.lead(result),
        *decision.notices(result),
        decision.zone_count_caveat(result),
        *gains.joint_design(result),
        " ".join(trade_off.the_choice(result)),
        what_was_proved(result),
    ]
    if result.warnings:
        texts.append(f"See .warnings for {count(len(result.warnings), 'warning')}.")
    plan = result.plans[0] if result.plans else result.current
    shown = [figures.main_table(result), candidate_table(result), trade_off.option_table(result)]
    return _cell(decision.headline(result), texts, plan, shown, harm)


def _cell(
    title: str,
    texts: list[str],
    plan: Evaluation | None,
    shown: list[Table | None],
    harm: figures.Harm | None = None,
) -> str:
    svg = None
    if plan is not None:
        svg = plan_map(Atlas((plan.drawing or plan).city), plan, "The plan").inline()
        shown += [
            tables.zone_table(plan, "Zones", brief=True),
            levels.drawn_beat_table(plan, "Beats"),
        ]
        shown += [tables.move_table(plan), levels.transfer_table(plan)]
    return render_page("notebook.html", title=title, texts=texts, svg=svg, tables=shown, harm=harm)
