"""The M/M/c queue. A load is the work offered, in units: calls a minute × minutes a call."""

from collections.abc import Iterable


def erlang_c(load: float, units: int) -> float:
    """The chance that a call finds every unit busy; 1 at or past full utilisation."""
    if load >= units:
        return 1.0
    blocked = 1.0
    for count in range(1, units + 1):  # Erlang's B, by a recursion that cannot overflow
        blocked = load * blocked / (count + load * blocked)
    return blocked * units / (units - load * (1 - blocked))


def queue_wait(load: float, units: int, service_minutes: float) -> float | None:
    """The mean wait of all calls in minutes, or None where the queue has no steady state."""
    if not load:
        return 0.0
    return erlang_c(load, units) * service_minutes / (units - load) if load < units else None


def priority_waits(wait: float, utilization: float, shares: Iterable[float]) -> list[float]:
    """Cobham's waits W (1 - ρ) / ((1 - σ_{k-1})(1 - σ_k)), when urgent calls go first.

    `wait` is the mean of all calls, and `shares` are the priorities' shares, most urgent first.
    """
    waits, ahead = [], 0.0
    for share in shares:
        through = min(ahead + share, 1.0)
        slack = (1 - ahead * utilization) * (1 - through * utilization)
        waits.append(wait * (1 - utilization) / slack)
        ahead = through
    return waits
