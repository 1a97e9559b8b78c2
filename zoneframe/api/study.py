"""A study and its result, as programs use them."""

import os
import threading
from collections.abc import Iterable, Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import attrs

from zoneframe.api.presenter import PlanPresenter
from zoneframe.api.saving import save_result
from zoneframe.model.plan import Plan
from zoneframe.model.records.history import Forecast
from zoneframe.model.results import result
from zoneframe.model.results.about import About
from zoneframe.model.results.calibration import Calibration
from zoneframe.model.results.result import ScoredPlan
from zoneframe.model.study_data import StudyData
from zoneframe.optimise.builder import Design
from zoneframe.optimise.problem import PosedProblem
from zoneframe.outputs.result_json import result_dict
from zoneframe.plugin.method import Method
from zoneframe.runtime.workers import Progress, open_workers
from zoneframe.tasks.benchmark.defaults import SEEDS
from zoneframe.tasks.run import pipeline
from zoneframe.tasks.run.about import describe_study

if TYPE_CHECKING:
    import polars as pl

    from zoneframe.api.benchmarking import Benchmark
    from zoneframe.api.staffing import StaffingNeeds
    from zoneframe.tasks.benchmark.entrants import Entrant

PlanSource = Plan | Mapping[str, str] | str | os.PathLike[str]


@attrs.frozen(eq=False, slots=False, kw_only=True, repr=False)
class Study(StudyData, Method):
    """Everything that a run needs. `load` reads one from a file; `attrs.evolve` varies one."""

    def __repr__(self) -> str:
        return f"Study({self.name!r}, {len(self.city.beats)} {self.city.noun}s)"

    @property
    def forecast(self) -> Forecast | None:
        """The predictor's forecast, or None for a study without one."""
        return self._design.forecast

    @property
    def calibration(self) -> Calibration:
        """The patrol that plans are scored under, and how it compares with what was observed."""
        return self._design.calibration

    @property
    def problem(self) -> PosedProblem:
        """The problem of the design period, scored by the real evaluator."""
        return self._design.problem

    def evaluate(self, plan: PlanSource | None = None) -> ScoredPlan:
        """Score the current plan, or one given as a `Plan`, as beat → zone or as a file."""
        scored = self._design.evaluate(self._read(plan))
        return scored if plan is None else self._design.with_changes(scored)

    def run(
        self,
        *,
        seed: int | None = None,
        start: PlanSource | None = None,
        progress: Progress | None = None,
        cancel: threading.Event | None = None,
        scheduler: str | None = None,
    ) -> "Result":
        """Search for better plans.

        Args:
            seed: In place of the study's.
            start: A plan to search from. Moves still count from the current plan.
            progress: Called with a stage's name, the steps done and the steps in all.
            cancel: Set it from another thread to stop with the best plan so far.
            scheduler: The address of a Dask scheduler to send work to.
        """
        if seed not in (None, self.options.seed):
            reseeded = attrs.evolve(self, options=attrs.evolve(self.options, seed=seed))
            return reseeded.run(start=start, progress=progress, cancel=cancel, scheduler=scheduler)
        threads, limit = self.options.workers, self.options.time_limit
        with open_workers(threads, limit, progress, cancel, scheduler) as workers:
            found = pipeline.run(*split(self), self._design, workers, self._read(start))
        return Result(**_fields(found, result.Result), study=self)

    def staff(
        self, plan: PlanSource | None = None, *, progress: Progress | None = None
    ) -> "StaffingNeeds":
        """The fewest units and officers that meet `targets`, in today's zones or a plan's."""
        from zoneframe.api.staffing import presented
        from zoneframe.tasks.staff.needs import staffing_needs

        return presented(staffing_needs(*split(self), self._design, self._read(plan), progress))

    def benchmark(
        self,
        searches: "Iterable[Entrant] | Mapping[str, Entrant]",
        *,
        seeds: int = SEEDS,
        budget: int | None = None,
        progress: Progress | None = None,
    ) -> "Benchmark":
        """Compare searches on one problem, from one start and with equal budgets.

        Args:
            searches: Names or plugins. A dict gives each a name of your own.
            seeds: How often to run each. The seeds count up from the study's.
            budget: How many plans a search may score each time. By default 20,000, or more
                for areas.
            progress: As for `run`.
        """
        from zoneframe.api.benchmarking import compare_searches

        return compare_searches(*split(self), self._design, searches, seeds, budget, progress)

    def _read(self, plan: PlanSource | None) -> Plan | None:
        if isinstance(plan, str | os.PathLike):
            from zoneframe.inputs.plans.reader import read_plan

            return read_plan(plan, self)
        return Plan(plan) if isinstance(plan, Mapping) else plan

    @cached_property
    def _design(self) -> Design:
        return Design(*split(self), PlanPresenter())


def split(study: Study) -> tuple[StudyData, Method]:
    """A study's two halves, as the layers below take them."""
    return StudyData(**_fields(study, StudyData)), Method(**_fields(study, Method))


def design_of(study: Study) -> Design:
    """A study's forecast and problems, with every zone that it has solved so far."""
    return study._design


def _fields(value: object, cls: type[attrs.AttrsInstance]) -> dict[str, Any]:
    return {field.name: getattr(value, field.name) for field in attrs.fields(cls)}


@attrs.frozen(eq=False, kw_only=True, repr=False)
class Result(result.Result):
    """The plans that a study found, and what was proved about them."""

    study: Study
    about: About = attrs.field()
    """What the run was given, as its reports tell it."""

    @about.default
    def _about(self) -> About:
        return describe_study(*split(self.study), self.study.problem.demand)

    def to_dict(self) -> dict[str, Any]:
        """The content of `result.json`."""
        return result_dict(self)

    def to_frame(self, table: str = "plans") -> "pl.DataFrame":
        """The `plans`, `frontier` or `timeline`, or a table of `Evaluation.to_frame`, in Polars."""
        from zoneframe.outputs.frames import result_frame

        return result_frame(self, table)

    def save(self, folder: str | os.PathLike[str], *formats: str) -> list[Path]:
        """Write what `zoneframe run` writes. `formats` adds `svg`, `png`, `xlsx` or `gpkg`."""
        return save_result(self, folder, formats)

    def _repr_html_(self) -> str:
        from zoneframe.report.pages.notebook import result_html

        return result_html(self)
