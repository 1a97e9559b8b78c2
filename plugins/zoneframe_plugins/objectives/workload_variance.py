"""The paper's objective."""

import attrs

import zoneframe as zf


@attrs.frozen
class WorkloadVariance:
    """Population variance of the zones' workloads, in hours²."""

    def score(self, evaluation: zf.Evaluation) -> float:
        hours = [zone.workload_hours for zone in evaluation.zones.values()]
        mean = sum(hours) / len(hours)
        return sum((value - mean) ** 2 for value in hours) / len(hours)

    def terms(self, reference: zf.Evaluation) -> list[zf.Term]:
        return [zf.Term("variance", "workload_hours")]
