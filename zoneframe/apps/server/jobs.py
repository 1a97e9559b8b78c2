"""Runs "optimise from here" in the background, one search at a time."""

import logging
import secrets
import threading
from typing import Any

import attrs

from zoneframe.api.study import Study, split
from zoneframe.apps.server.drafting.drafts import Draft, Drafts
from zoneframe.apps.server.messages import Refusal
from zoneframe.apps.server.searching import search_from
from zoneframe.errors import InputError
from zoneframe.runtime.workers import open_workers

_REMEMBERED = 20


class Job:
    """The study's own search, from a draft and with its pins as further constraints."""

    def __init__(self, study: Study, drafts: Drafts, draft: Draft) -> None:
        self.id = secrets.token_hex(8)
        self.cancel = threading.Event()
        self._progress = {"stage": "Starting", "done": 0, "total": 0}
        self._outcome: dict[str, Any] | None = None
        self.thread = threading.Thread(target=self._run, args=(study, drafts, draft), daemon=True)
        self.thread.start()

    @property
    def running(self) -> bool:
        return self._outcome is None

    def to_dict(self) -> dict[str, Any]:
        state = "stopping" if self.cancel.is_set() else "running"
        return {"id": self.id, "state": state, **self._progress, **(self._outcome or {})}

    def _report(self, stage: str, done: int, total: int) -> None:
        self._progress = {"stage": str(stage), "done": int(done), "total": int(total)}

    def _run(self, study: Study, drafts: Drafts, draft: Draft) -> None:
        try:
            threads, limit = study.options.workers, study.options.time_limit
            with open_workers(threads, limit, self._report, self.cancel) as workers:
                found = search_from(draft, drafts, *split(study), workers)
            self._outcome = {"state": "done", **found}
        except InputError as error:
            self._outcome = {"state": "failed", "error": str(error)}
        except BaseException as error:  # whatever ends the thread, the page must stop waiting
            logging.getLogger(__name__).exception("The search failed.")
            self._outcome = {"state": "failed", "error": f"The search failed with {error!r}."}


@attrs.define
class Jobs:
    """The running search and the last few that ended. Only the event loop calls this."""

    _study: Study
    _drafts: Drafts
    _jobs: list[Job] = attrs.field(factory=list)

    def start(self, draft: Draft) -> Job:
        if self._jobs and self._jobs[-1].running:
            message = "Another search is running. Wait for it, or cancel it."
            raise Refusal(409, message, id=self._jobs[-1].id)
        self._jobs = [*self._jobs[-_REMEMBERED:], Job(self._study, self._drafts, draft)]
        return self._jobs[-1]

    def find(self, job_id: str) -> Job:
        for job in self._jobs:
            if job.id == job_id:
                return job
        raise Refusal(404, "The server knows no such search. Start it again.")

    def stop(self, patience_seconds: float = 5) -> None:
        for job in self._jobs:
            job.cancel.set()
            job.thread.join(patience_seconds)
