"""What the objectives that need a queue have in common."""

import zoneframe as zf


def missing_queue_figures() -> zf.InputError:
    return zf.InputError(
        "it needs queue figures, and an evaluator such as additive gives none. "
        'Set [evaluator] use = "hypercube", or choose the objective "workload-variance".'
    )
