"""The best score so far, against the work done."""

from collections.abc import Iterable

import attrs


@attrs.frozen
class TracePoint:
    evaluations: int
    """The plans that the search had scored by then."""
    objective: float
    """The best score until then, by the real evaluator."""


def trace_of(points: Iterable[TracePoint], last: float) -> tuple[TracePoint, ...]:
    """The points that improve on all before them, down to the score of the plan handed back.

    A better plan that a search met and did not return is no credit to it.
    """
    trace: list[TracePoint] = []
    for point in points:
        if last <= point.objective and (not trace or point.objective < trace[-1].objective):
            trace.append(point)
    return tuple(trace)
