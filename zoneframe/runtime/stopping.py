"""When work must stop: at a deadline, or when the user asks."""

import contextlib
import math
import signal
import threading
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Literal

import attrs


@attrs.define(eq=False)
class Stop:
    cancel: threading.Event = attrs.field(factory=threading.Event)
    deadline: float = math.inf
    """On the clock of `time.monotonic`."""
    reason: Literal["time_limit", "interrupted"] | None = None
    """Set once some work was in fact cut short."""

    @classmethod
    def after(cls, seconds: float, cancel: threading.Event | None = None) -> "Stop":
        return cls(cancel or threading.Event(), time.monotonic() + seconds)

    def __reduce__(self) -> tuple[Callable[[float], "Stop"], tuple[float]]:
        return Stop.after, (self.seconds_left,)  # a remote worker has a clock of its own

    @property
    def seconds_left(self) -> float:
        return max(self.deadline - time.monotonic(), 0.0)

    def is_due(self) -> bool:
        if self.cancel.is_set():
            self.reason = "interrupted"
        elif not self.seconds_left:
            self.reason = "time_limit"
        else:
            return False
        return True

    def is_overdue(self) -> bool:
        grace = 2.0  # seconds past the deadline, for a remote task to hand back its best so far
        return self.cancel.is_set() or time.monotonic() > self.deadline + grace


@contextlib.contextmanager
def gentle_interrupt(cancel: threading.Event) -> Iterator[None]:
    """The first Ctrl-C sets `cancel`, and the second aborts."""
    in_main = threading.current_thread() is threading.main_thread()
    if not (in_main and signal.getsignal(signal.SIGINT) is signal.default_int_handler):
        yield
        return
    signal.signal(signal.SIGINT, partial(_on_interrupt, cancel))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)


def _on_interrupt(cancel: threading.Event, *_: object) -> None:
    if cancel.is_set():
        raise KeyboardInterrupt
    cancel.set()
