"""The current plan, for constraints that compare with it."""

import zoneframe as zf


def current_plan(evaluation: zf.Evaluation) -> zf.Evaluation:
    if evaluation.current is None:
        raise zf.InputError(
            "it compares with the current plan, and the study has none. "
            "Set zone or plan under [beats], or state the constraint without it."
        )
    return evaluation.current
