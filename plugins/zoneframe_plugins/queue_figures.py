"""What the objectives and constraints that need a queue have in common."""

import zoneframe as zf


def require_queue_figures(evaluation: zf.Evaluation) -> None:
    if all(zone.travel_minutes is None for zone in evaluation.zones.values()):
        raise missing_queue_figures()


def missing_queue_figures() -> zf.InputError:
    return zf.InputError(
        "it needs queue figures, and an evaluator such as additive gives none. "
        'Set [evaluator] use = "hypercube", or choose the objective "workload-variance".'
    )


def priority_named(priority: str | None, demand: zf.Demand) -> str | None:
    """A priority as the study spells it."""
    if priority is None or priority in demand.priorities:
        return priority
    for name in demand.priorities:
        if name.casefold() == priority.casefold():
            return name
    known = ", ".join(demand.priorities)
    raise zf.InputError(
        f'the study has no priority "{priority}". '
        + (f"Choose from: {known}." if known else "Give the study priorities, or remove it.")
    )
