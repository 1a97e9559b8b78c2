"""Times the stages of a run."""

import contextlib
import time
from collections.abc import Iterator

import attrs


@attrs.frozen
class Stopwatch:
    seconds: dict[str, float] = attrs.field(factory=dict)

    @contextlib.contextmanager
    def __call__(self, stage: str) -> Iterator[None]:
        began = time.perf_counter()
        yield
        self.seconds[stage] = round(self.seconds.get(stage, 0) + time.perf_counter() - began, 3)
