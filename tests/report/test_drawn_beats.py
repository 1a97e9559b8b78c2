"""The report of a study of areas."""

import attrs
import numpy as np
import pytest

import zoneframe as zf
from results import CALLS, page, small_study
from zoneframe.api.saving import FIGURE_FILE
from zoneframe.model.results import places
from zoneframe.model.results.headlines import headlines
from zoneframe.report.charts.marks import Dots
from zoneframe.report.maps import atlas
from zoneframe.report.pages.report import charts_of
from zoneframe.report.text import decision
from zoneframe.report.text.opening.gains import joint_design
from zoneframe.report.text.proof import what_was_proved

TODAY = {f"b{area}": "pppqrrqqrsss"[area] for area in range(12)}


@attrs.frozen
class Idle:
    def search(self, problem, rng):
        return zf.Candidates([problem.start])


def run(objective="beat-travel", city=None, options=None, **fields):
    given = {
        "areas": zf.Areas(beats=TODAY),
        "current": {"p": "N", "q": "N", "r": "S", "s": "S"},
        "objective": zf.plugin("objective", objective),
        "constraints": [],
        "options": zf.RunOptions(**{"plans": 2, "workers": 1} | (options or {})),
    }
    return small_study(load=0.3, city={"noun": "area", **(city or {})}, **given | fields).run()


@pytest.fixture(scope="module")
def result():
    return run()


def test_a_beat_plan_is_worded_as_one(result):
    best = result.plans[0]
    moved = [area for area in TODAY if best.areas[area] != TODAY[area]]
    share = sum(CALLS[int(area[1:])] for area in moved) / sum(CALLS)
    sections, words = page(result)
    assert decision.headline(result) == f"Move {len(moved)} of the 12 areas to another beat"
    assert f"with {share:.0%} of all calls" in words and "beats" in sections
    assert f"from {result.current.objective:.2f} to {best.objective:.2f} minutes" in words
    calls = np.array([beat.calls for beat in best.beats.values()])
    assert f"within {np.abs(calls / calls.mean() - 1).max():.0%} of the mean" in words
    bounded = attrs.evolve(result, status="feasible", bound=0.9 * best.objective)
    assert f"below {bounded.bound:.3f} minutes, so at most 10.0%" in what_was_proved(bounded)


def test_both_levels_are_drawn_with_a_dot_in_each_centre(result):
    charts, best = charts_of(result), result.plans[0]
    assert {"beats", "beats-today", "beats-change", "zones", "zones-today"} <= charts.keys()
    assert all(FIGURE_FILE.fullmatch(f"{name}.svg") for name in charts)
    [dots] = (mark for mark in charts["beats"].picture.marks if isinstance(mark, Dots))
    middles = atlas.Atlas(result.about.city).places.centres
    centres = [int(beat.centre[1:]) for beat in best.beats.values()]
    assert dots.points == pytest.approx(middles[centres], abs=0.5)


def test_the_areas_responses_average_to_the_citys(result):
    best = result.plans[0]
    mean = np.average(places.place_responses(best), weights=CALLS)
    assert mean == pytest.approx(best.response_minutes())
    assert headlines(best)[0].plan == pytest.approx(best.objective)


@pytest.mark.parametrize("most", [5, 1000])
@pytest.mark.parametrize(
    ("fields", "headline"),
    [
        ({"city": {"geometry": None, "centroids_km": None}}, "areas to another beat"),
        ({"options": {"beats": 5, "zones": 1}}, "Draw 5 beats in place of today's 4"),
        (
            {"areas": zf.Areas(), "current": None, "options": {"beats": 3}, "search": Idle()},
            "Group the 12 areas into 3 beats and 1 zone",
        ),
    ],
)
def test_other_studies_of_areas_whether_or_not_areas_are_drawn(monkeypatch, most, fields, headline):
    monkeypatch.setattr(atlas, "MOST_AREAS", most)
    result = run(**fields)
    assert headline in page(result)[1] and headline in result._repr_html_().replace("&#39;", "'")
    noun = charts_of(result)["demand-0"].scale.label.split()[-1]
    assert noun == ("beat" if most == 5 else "area")


def test_fewer_zones_do_not_pass_for_better_beats():
    assert "not due to better borders alone" in page(run(options={"zones": 1}), "<nav")[1]


def test_the_gain_of_joint_design_is_told_as_it_is():
    result = run("response-time")
    best = result.plans[0]

    def told(factor):
        steps = attrs.evolve(best, objective=factor * best.objective)
        return joint_design(attrs.evolve(result, two_steps=steps))[0]

    assert "gained nothing" in told(1)
    assert "a gain of less than 0.1%" in told(1.0001)
    assert f"is {1.25 * best.objective:.2f} minutes" in told(1.25) and "20.0%" in told(1.25)
    assert joint_design(result)[0] in page(result, "<nav")[1]
