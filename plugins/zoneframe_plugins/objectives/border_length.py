"""Short borders make zones that are compact and easy to learn."""

import attrs

import zoneframe as zf


@attrs.frozen
class BorderLength:
    """Kilometres of border between zones; without a map, the pairs of neighbours that it parts."""

    def score(self, evaluation: zf.Evaluation) -> float:
        return evaluation.border_length

    def terms(self, reference: zf.Evaluation) -> list[zf.Cuts]:
        return [reference.borders]
