"""The routes. Anything that evaluates a plan or touches the disk runs off the event loop."""

import time
from functools import cached_property
from pathlib import Path
from typing import Any

import attrs
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from zoneframe.api.study import Study, design_of
from zoneframe.apps.server.assets import page_routes
from zoneframe.apps.server.downloads import Export, download
from zoneframe.apps.server.drafting.drafts import Draft, Drafts, units_by_id
from zoneframe.apps.server.drafting.faults import Fault, Inspector
from zoneframe.apps.server.drafting.figures import guards_of, shifts_of
from zoneframe.apps.server.drafting.posting import Reposting, reposted
from zoneframe.apps.server.drafting.suggestions import Adviser, Question, adviser_for
from zoneframe.apps.server.jobs import Jobs
from zoneframe.apps.server.messages import Refusal, read_body, reply
from zoneframe.apps.server.overview import overview
from zoneframe.apps.server.saved_plans import NamedDraft, SavedPlans
from zoneframe.apps.server.underlay import underlay_of
from zoneframe.errors import InputError, PluginError
from zoneframe.model.results.result import ScoredPlan
from zoneframe.outputs.result_json import plan_dict

SUGGEST_SECONDS = 3.0
_TURN_SECONDS = 0.02


class Api:
    """One study, served. Plans in the making live in the browser, so tabs share no state."""

    def __init__(self, study: Study, folder: Path) -> None:
        self._study = study
        self._drafts = drafts = Drafts(design_of(study))
        self.jobs = Jobs(study, drafts)
        self._inspector = Inspector(study.problem)
        self._saved_plans = SavedPlans(folder, drafts)
        self._overview = overview(study, drafts, folder)
        # A faulty plugin should fail here, and kernels should compile before the first move.
        self._figures(Draft(assignment=drafts.start.assignment, areas=drafts.start.areas))

    def app(self) -> Starlette:
        routes = [
            *page_routes(),
            Route("/api/study", self._describe),
            Route("/api/underlay", self._draw_underlay),
            Route("/api/posts", self._repost, methods=["POST"]),
            Route("/api/evaluate", self._evaluate, methods=["POST"]),
            Route("/api/suggest", self._suggest, methods=["POST"]),
            Route("/api/export", self._export, methods=["POST"]),
            Route("/api/searches", self._start_search, methods=["POST"]),
            Route("/api/searches/{id}", self._search, methods=["GET", "DELETE"]),
            Route("/api/plans", self._plans, methods=["GET", "POST", "DELETE"]),
        ]
        errors = (Refusal, InputError, HTTPException, Exception)
        app = Starlette(routes=routes, exception_handlers=dict.fromkeys(errors, _explain))
        app.router.redirect_slashes = False
        return app

    async def _describe(self, request: Request) -> Response:
        return reply(self._overview)

    async def _draw_underlay(self, request: Request) -> Response:
        return reply(await run_in_threadpool(lambda: self._underlay))

    async def _repost(self, request: Request) -> Response:
        return reply(await run_in_threadpool(self._posts, await read_body(request, Reposting)))

    async def _evaluate(self, request: Request) -> Response:
        return reply(await run_in_threadpool(self._figures, await read_body(request, Draft)))

    async def _suggest(self, request: Request) -> Response:
        adviser = await run_in_threadpool(self._adviser, await read_body(request, Question))
        deadline = time.monotonic() + SUGGEST_SECONDS
        # The page hangs up at its next move, which frees the processor for that move's figures.
        while not (adviser.finished or await request.is_disconnected()):
            await run_in_threadpool(adviser.work, _TURN_SECONDS)
            if time.monotonic() > deadline:
                break
        return reply(adviser.advice())

    async def _export(self, request: Request) -> Response:
        wanted = await read_body(request, Export)
        return await run_in_threadpool(self._download, wanted)

    async def _start_search(self, request: Request) -> Response:
        draft = await run_in_threadpool(self._drafts.checked, await read_body(request, Draft))
        return reply(self.jobs.start(draft).to_dict(), 202)

    async def _search(self, request: Request) -> Response:
        job = self.jobs.find(request.path_params["id"])
        if request.method == "DELETE":
            job.cancel.set()
        return reply(job.to_dict())

    async def _plans(self, request: Request) -> Response:
        if request.method == "POST":
            plan = await read_body(request, NamedDraft)
            return reply(await run_in_threadpool(self._saved_plans.save, plan))
        if request.method == "DELETE":
            query = request.query_params
            await run_in_threadpool(
                self._saved_plans.delete, query.get("name", ""), query.get("revision")
            )
        return reply(await run_in_threadpool(self._saved_plans.listing))

    @cached_property
    def _underlay(self) -> dict[str, Any]:
        return underlay_of(self._study.underlay, self._study.city)

    def _figures(self, draft: Draft) -> dict[str, Any]:
        plan, levels = self._drafts.score(draft), self._drafts.design.levels
        rules = (*(levels.beat_constraints if levels else ()), *self._study.problem.constraints)
        further = {"guards": guards_of(plan, rules), "shifts": shifts_of(plan)}
        return {
            "plan": plan_dict(plan, brief=True),
            "faults": [attrs.asdict(fault) for fault in self._faults(plan)],
            **{key: value for key, value in further.items() if value},
        }

    def _faults(self, plan: ScoredPlan) -> list[Fault]:
        levels, drawing = self._drafts.design.levels, plan.drawing
        if levels is None or drawing is None or not plan.violations:
            return self._inspector.faults(plan, plan.violations)
        below = levels.problem_of_beats(drawing)
        of_beats = below.violations(drawing.labels)
        of_zones = [text for text in plan.violations if text not in of_beats]
        above = Inspector(self._drafts.problem_of(plan))
        return [*Inspector(below).faults(drawing, of_beats), *above.faults(plan, of_zones)]

    def _download(self, wanted: Export) -> Response:
        plan = self._drafts.score(wanted)
        # Only JSON holds the range of changes, which takes longer than all the other figures.
        whole = self._drafts.design.with_changes(plan) if wanted.format == "json" else plan
        return download(whole, wanted.format)

    def _adviser(self, asked: Question) -> Adviser:
        plan = self._drafts.score(asked)
        return adviser_for(asked, plan, self._faults(plan), self._drafts)

    def _posts(self, wish: Reposting) -> dict[str, Any]:
        plan = self._drafts.score(wish)
        posts = reposted(plan, self._drafts.problem_of(plan), wish, self._study.registry)
        return {"units": units_by_id(plan.city.beats, self._drafts.shifts, posts)}


def _explain(request: Request, error: Exception) -> Response:
    match error:
        case Refusal():
            return error.response()
        case HTTPException():
            return Refusal(error.status_code, f"{error.detail}.").response(error.headers)
        case InputError():
            return Refusal(422 if isinstance(error, PluginError) else 400, str(error)).response()
    return Refusal(500, "The server failed. Its terminal shows why.").response()
