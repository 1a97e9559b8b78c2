import attrs
import pytest

from serving import HOSTILE, mapped_town
from towns import rule
from zoneframe.apps.server.drafting.faults import Inspector


@attrs.frozen
class Says:
    """A third party's rule without a linear form: it objects to the third column's foot in B."""

    text: str

    def violations(self, evaluation):
        return [self.text] if evaluation.labels[10] == 1 else []


def marked(study, changes):
    plan = study.evaluate(study.current | changes)
    faults = Inspector(study.problem).faults(plan, plan.violations)
    return [(fault.rule, fault.beats) for fault in faults]


def test_only_the_detached_piece_is_marked():
    assert marked(mapped_town(), {"b3": "A"}) == [("contiguity", ("b3",))]
    assert marked(mapped_town(), {"b4": "B"}) == [("contiguity", ("b8",))]


@pytest.mark.parametrize(
    ("name", "options", "beats"),
    [
        ("max-moves", {"limit": 1}, [("b1", "b10")]),
        ("pin", {"beats": ["b1", "b0", "b10"]}, [("b1",), ("b10",)]),
        ("forbid-transfer", {"from_zone": "C", "to_zone": "B"}, [("b10",)]),
        ("together", {"beats": ["b0", "b1"]}, [("b0", "b1")]),
        ("apart", {"beats": ["b1", "b3", "b10"]}, [("b1", "b10")]),
        ("zone-size", {"min_beats": 4}, [("b0", "b4", "b8"), ("b3", "b7", "b11")]),
    ],
)
def test_built_in_rules_mark_their_beats(name, options, beats):
    study = mapped_town(constraints=[rule(name, **options)])
    assert marked(study, {"b1": "B", "b10": "B"}) == [(name, each) for each in beats]


def test_compactness_marks_the_far_ends():
    study = mapped_town(constraints=[rule("distance-compactness", max_km=4)])
    assert marked(study, {"b3": "B"}) == [("distance-compactness", ("b3", "b9"))]


@pytest.mark.parametrize(
    ("text", "beats"),
    [
        ("b10 may not join b9.", ("b9", "b10")),
        ("Zone C is too small", ("b3", "b7", "b11")),
        ("the union says no", ("b10",)),
    ],
)
def test_a_rule_without_a_linear_form_is_placed_by_its_words_or_its_cause(text, beats):
    study = mapped_town(constraints=[Says(text)])
    assert marked(study, {"b1": "B", "b10": "B"}) == [("Says", beats)]


@pytest.mark.parametrize(
    ("text", "beats"),
    [
        ("zone 3 has 4 beats, and 5 are needed", ("4", "8", "12")),
        ("beats 1, 5 and 11 lie 2.5 km from zone 3", ("1", "5", "11")),
    ],
)
def test_numbers_are_not_taken_for_beats(text, beats):
    ids = [str(number) for number in range(1, 13)]
    study = mapped_town(ids, "123", constraints=[Says(text)])
    assert marked(study, {"11": "2"}) == [("Says", beats)]


def test_any_text_can_be_an_id():
    study = mapped_town(HOSTILE, ["(A", "B: *", "C"], constraints=[rule("pin", beats=HOSTILE)])
    assert marked(study, {HOSTILE[0]: "C"}) == [
        ("contiguity", (HOSTILE[1],)),
        ("contiguity", (HOSTILE[0],)),
        ("pin", (HOSTILE[0],)),
    ]
