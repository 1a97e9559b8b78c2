"""Runs tasks in order on threads or a Dask cluster, and reports progress."""

import contextlib
import math
import os
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any, TypeVar

import attrs

from zoneframe.runtime.cluster import Cluster, connect
from zoneframe.runtime.stopping import Stop, gentle_interrupt

Task = TypeVar("Task")
Answer = TypeVar("Answer")

Progress = Callable[[str, int, int], None]
"""Told a stage's name, the steps done and the steps in all."""

_BATCHES = 64


@attrs.define(eq=False)
class Workers:
    """Where work runs. The answers never depend on how it is spread."""

    threads: int = 1
    progress: Progress | None = None
    stop: Stop = attrs.field(factory=Stop)
    cluster: Cluster | None = None

    def __reduce__(self) -> tuple[type["Workers"], tuple[int, None, Stop]]:
        return Workers, (1, None, self.stop)

    def unstoppable(self) -> "Workers":
        """The same workers for work that must finish, such as rescoring the best plan."""
        return Workers(self.threads, self.progress, cluster=self.cluster)

    def for_share_of_time(self, share: float) -> contextlib.AbstractContextManager["Workers"]:
        """The same workers, stopping once this share of the time that is left has passed."""
        return self._lasting(share * self.stop.seconds_left)

    def without_deadline(self) -> contextlib.AbstractContextManager["Workers"]:
        """The same workers, stopping only when the user asks."""
        return self._lasting(math.inf)

    @contextlib.contextmanager
    def _lasting(self, seconds: float) -> Iterator["Workers"]:
        other = attrs.evolve(self, stop=Stop.after(seconds, self.stop.cancel))
        yield other
        self.stop.reason = other.stop.reason or self.stop.reason

    def report(self, stage: str, done: int, total: int) -> None:
        if self.progress is not None:
            self.progress(stage, done, total)

    def map(
        self, function: Callable[[Task], Answer], tasks: Sequence[Task], stage: str
    ) -> list[Answer]:
        """The answers to `tasks` in order; only those to the first ones if told to stop."""
        size = -(-len(tasks) // _BATCHES) or 1
        batches = [tasks[start : start + size] for start in range(0, len(tasks), size)]
        answers: list[Answer] = []
        with self._submitted(partial(_run_batch, function, self.stop), batches) as pending:
            for batch, wait in zip(batches, pending, strict=True):
                answered = wait()
                answers += answered
                self.report(stage, len(answers), len(tasks))
                if len(answered) < len(batch):
                    break
        if self.cluster is not None and tasks:
            self.stop.is_due()  # to note a stop, which remote workers do on copies of their own
        return answers

    @contextlib.contextmanager
    def _submitted(
        self, run: Callable[[Any], Any], batches: Sequence[Any]
    ) -> Iterator[list[Callable[[], Any]]]:
        if self.cluster is not None:
            futures = [self.cluster.submit(partial(run, batch)) for batch in batches]
            try:
                yield [partial(self.cluster.answer, each, self.stop.is_overdue) for each in futures]
            finally:
                self.cluster.cancel(futures)
        elif self.threads > 1 and len(batches) > 1:
            pool = ThreadPoolExecutor(self.threads)
            try:
                yield [pool.submit(run, batch).result for batch in batches]
            finally:
                pool.shutdown(cancel_futures=True)
        else:
            yield [partial(run, batch) for batch in batches]


def _run_batch(function: Callable[[Any], Any], stop: Stop, batch: Sequence[Any]) -> list[Any]:
    answers = []
    for task in batch:
        if stop.is_due():
            break
        answers.append(function(task))
    return answers


@contextlib.contextmanager
def open_workers(
    threads: int | None,
    time_limit: float | None = None,
    progress: Progress | None = None,
    cancel: threading.Event | None = None,
    scheduler: str | None = None,
) -> Iterator[Workers]:
    """Workers for one run. The first Ctrl-C asks them to stop, and the second aborts."""
    from threadpoolctl import threadpool_limits

    stop = Stop.after(time_limit or math.inf, cancel)
    workers = Workers(threads or _processors(), progress, stop)
    with contextlib.ExitStack() as stack:
        # Threaded BLAS adds up in an order that depends on the machine, and our matrices are small.
        stack.enter_context(threadpool_limits(1, "blas"))
        if scheduler is not None:
            workers.cluster = stack.enter_context(connect(scheduler))
        stack.enter_context(gentle_interrupt(stop.cancel))
        yield workers


def _processors() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
