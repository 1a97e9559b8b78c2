"""The routes. Anything that evaluates a plan or touches the disk runs off the event loop."""

import time
from pathlib import Path
from typing import Any

import attrs
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from zoneframe.api.study import Study
from zoneframe.apps.server.assets import page_routes
from zoneframe.apps.server.downloads import Export, download
from zoneframe.apps.server.drafts import Draft
from zoneframe.apps.server.faults import Inspector
from zoneframe.apps.server.jobs import Jobs
from zoneframe.apps.server.messages import Refusal, read_body, reply
from zoneframe.apps.server.overview import overview
from zoneframe.apps.server.saved_plans import NamedDraft, SavedPlans
from zoneframe.apps.server.suggestions import Adviser
from zoneframe.errors import InputError, PluginError
from zoneframe.model.results.result import ScoredPlan
from zoneframe.outputs.result_json import plan_dict

SUGGEST_SECONDS = 3.0
_TURN_SECONDS = 0.02


class Api:
    """One study, served. Plans in the making live in the browser, so tabs share no state."""

    def __init__(self, study: Study, folder: Path) -> None:
        self.jobs = Jobs(study)
        self._study = study
        self._problem = study.problem
        self._inspector = Inspector(study.problem)
        self._saved_plans = SavedPlans(folder, study.problem)
        self._overview = overview(study, folder)
        # A faulty plugin should fail here, and kernels should compile before the first move.
        self._figures(Draft(assignment=self._overview["start"]))

    def app(self) -> Starlette:
        routes = [
            *page_routes(),
            Route("/api/study", self._describe),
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

    async def _evaluate(self, request: Request) -> Response:
        return reply(await run_in_threadpool(self._figures, await read_body(request, Draft)))

    async def _suggest(self, request: Request) -> Response:
        adviser = await run_in_threadpool(self._adviser, await read_body(request, Draft))
        deadline = time.monotonic() + SUGGEST_SECONDS
        # The page hangs up at its next move, which frees the processor for that move's figures.
        while not (adviser.finished or await request.is_disconnected()):
            await run_in_threadpool(adviser.work, _TURN_SECONDS)
            if time.monotonic() > deadline:
                break
        return reply(adviser.advice())

    async def _export(self, request: Request) -> Response:
        wanted = await read_body(request, Export)
        plan = await run_in_threadpool(self._score, wanted)
        return await run_in_threadpool(download, plan, wanted.format)

    async def _start_search(self, request: Request) -> Response:
        draft = (await read_body(request, Draft)).checked(self._problem)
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

    def _score(self, draft: Draft) -> ScoredPlan:
        return self._study.evaluate(draft.checked(self._problem).assignment)

    def _figures(self, draft: Draft) -> dict[str, Any]:
        plan = self._score(draft)
        faults = [attrs.asdict(fault) for fault in self._inspector.faults(plan)]
        return {"plan": plan_dict(plan, brief=True), "faults": faults}

    def _adviser(self, draft: Draft) -> Adviser:
        plan = self._score(draft)
        faults = self._inspector.faults(plan)
        marked = [plan.city.index(beat) for fault in faults for beat in fault.beats]
        return Adviser(self._problem, plan.labels, draft.pinned(self._problem), marked)


def _explain(request: Request, error: Exception) -> Response:
    match error:
        case Refusal():
            return error.response()
        case HTTPException():
            return Refusal(error.status_code, f"{error.detail}.").response(error.headers)
        case InputError():
            return Refusal(422 if isinstance(error, PluginError) else 400, str(error)).response()
    return Refusal(500, "The server failed. Its terminal shows why.").response()
