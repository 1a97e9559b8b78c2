"""Runs tasks in order on threads or a Dask cluster, reports progress, and knows when to stop."""

import contextlib
import math
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any, Literal, TypeVar

import attrs

from zoneframe.engine.cluster import Cluster, connect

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
    cancel: threading.Event = attrs.field(factory=threading.Event)
    deadline: float = math.inf
    """On the clock of `time.monotonic`."""
    cluster: Cluster | None = None
    stopped: Literal["time_limit", "interrupted"] | None = None
    """Set once some work was in fact cut short."""

    def __reduce__(self) -> tuple[Callable[[float], "Workers"], tuple[float]]:
        return _on_remote_worker, (self.seconds_left,)

    @property
    def seconds_left(self) -> float:
        return max(self.deadline - time.monotonic(), 0.0)

    def should_stop(self) -> bool:
        if self.cancel.is_set():
            self.stopped = "interrupted"
        elif not self.seconds_left:
            self.stopped = "time_limit"
        else:
            return False
        return True

    def unstoppable(self) -> "Workers":
        """The same workers for work that must finish, such as rescoring the best plan."""
        return Workers(self.threads, self.progress, cluster=self.cluster)

    def for_share_of_time(self, share: float) -> contextlib.AbstractContextManager["Workers"]:
        """The same workers, stopping once this share of the time that is left has passed."""
        return self._until(time.monotonic() + share * self.seconds_left)

    def without_deadline(self) -> contextlib.AbstractContextManager["Workers"]:
        """The same workers, stopping only when the user asks."""
        return self._until(math.inf)

    @contextlib.contextmanager
    def _until(self, deadline: float) -> Iterator["Workers"]:
        other = attrs.evolve(self, deadline=deadline, stopped=None)
        yield other
        self.stopped = other.stopped or self.stopped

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
        with self._submitted(partial(_run_batch, function, self), batches) as pending:
            for batch, wait in zip(batches, pending, strict=True):
                answered = wait()
                answers += answered
                self.report(stage, len(answers), len(tasks))
                if len(answered) < len(batch):
                    break
        if self.cluster is not None and tasks:
            self.should_stop()  # to note a stop, which remote workers do on copies of their own
        return answers

    @contextlib.contextmanager
    def _submitted(
        self, run: Callable[[Any], Any], batches: Sequence[Any]
    ) -> Iterator[list[Callable[[], Any]]]:
        if self.cluster is not None:
            futures = [self.cluster.submit(partial(run, batch)) for batch in batches]
            try:
                yield [partial(self.cluster.answer, each, self._past_waiting) for each in futures]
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

    def _past_waiting(self) -> bool:
        grace = 2.0  # seconds past the deadline, for a remote task to hand back its best so far
        return self.cancel.is_set() or time.monotonic() > self.deadline + grace


def _run_batch(function: Callable[[Any], Any], workers: Workers, batch: Sequence[Any]) -> list[Any]:
    answers = []
    for task in batch:
        if workers.should_stop():
            break
        answers.append(function(task))
    return answers


def _on_remote_worker(seconds_left: float) -> Workers:
    return Workers(deadline=time.monotonic() + seconds_left)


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

    workers = Workers(
        threads or _processors(),
        progress,
        cancel or threading.Event(),
        time.monotonic() + (time_limit or math.inf),
    )
    with contextlib.ExitStack() as stack:
        # Threaded BLAS adds up in an order that depends on the machine, and our matrices are small.
        stack.enter_context(threadpool_limits(1, "blas"))
        if scheduler is not None:
            workers.cluster = stack.enter_context(connect(scheduler))
        in_main = threading.current_thread() is threading.main_thread()
        if in_main and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            stack.callback(signal.signal, signal.SIGINT, signal.default_int_handler)
            signal.signal(signal.SIGINT, partial(_on_interrupt, workers.cancel))
        yield workers


def _on_interrupt(cancel: threading.Event, *_: object) -> None:
    if cancel.is_set():
        raise KeyboardInterrupt
    cancel.set()


def _processors() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
