"""Follows a run's best plan through all of its searches."""

import attrs

from zoneframe.model.results.trace import TracePoint, trace_of
from zoneframe.optimise.metering import MeteredProblem, thinned
from zoneframe.optimise.pool import Pool

_MOST_POINTS = 200


@attrs.define(eq=False)
class Tracer:
    evaluations: int = 0
    _points: list[TracePoint] = attrs.field(factory=list)

    def count(self, searched: MeteredProblem, *, exact: bool) -> None:
        """Add a finished search. A surrogate's scores are no figures, and stay out of the trace."""
        if exact and searched.primary:
            self._points += [
                TracePoint(self.evaluations + evaluations, score)
                for evaluations, score, _ in searched.improvements()
            ]
        self.evaluations += searched.tally.evaluations

    def note_best(self, pool: Pool) -> None:
        self._points += [TracePoint(self.evaluations, pool.score(p)) for p in pool.ranked()[:1]]

    def trace(self, best: float) -> tuple[TracePoint, ...]:
        points = [*self._points, TracePoint(self.evaluations, best)]
        return tuple(thinned(trace_of(points, best), _MOST_POINTS))
