"""Gives plans their conveniences. Writers load when first used, so that commands start quickly."""

from typing import TYPE_CHECKING, Any

from zoneframe.model.evaluation import Evaluation
from zoneframe.model.results.result import ScoredPlan
from zoneframe.outputs.result_json import plan_dict

if TYPE_CHECKING:
    import polars as pl


class PlanPresenter:
    def frame(self, plan: Evaluation, table: str) -> "pl.DataFrame":
        from zoneframe.outputs.frames import plan_frame

        return plan_frame(plan, table)

    def html(self, plan: Evaluation) -> str:
        from zoneframe.report.pages.notebook import plan_html

        return plan_html(plan)

    def plain(self, plan: ScoredPlan) -> dict[str, Any]:
        return plan_dict(plan)
