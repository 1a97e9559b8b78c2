"""Units and areas in a draft, through the routes that take one."""

import attrs
import pytest

import zoneframe as zf
from serving import area_town, mapped_town, shift_town
from towns import rule
from zoneframe.outputs.result_json import plan_dict

SHIFTS = shift_town(constraints=[rule("no-worse", slack=0.02), rule("balance", tolerance=0.5)])
FREE = mapped_town(
    demand=zf.Demand(calls=[9000, 9000] + [1000] * 10), staffing=zf.plugin("staffing", "optimise")
)
AREAS = area_town(constraints=[rule("balance", level="beat", tolerance=0.9)])
REDRAWN = AREAS.areas.beats | {"b1": "P"}


def read_back(site, study, tmp_path, **draft):
    """The draft as `evaluate --plan` reads it from a saved plan and from each export."""
    site.call("POST", "plans", name="Mine", **draft)
    paths = list(site.folder.glob("*.json"))
    for kind in ("csv", "json", "geojson"):
        paths.append(tmp_path / f"plan.{kind}")
        paths[-1].write_bytes(site.request("POST", "export", json=draft | {"format": kind}).content)
    return [study.evaluate(path) for path in paths]


def test_today_s_borders_keep_today_s_posts_until_they_are_shared_out(serve, tmp_path):
    site, restaffed = serve(FREE), FREE.evaluate(FREE.current)
    assert restaffed.transfers
    answer = site.call("POST", "evaluate", assignment=FREE.current)
    assert answer["plan"] == plan_dict(FREE.evaluate(), brief=True)
    for plan in read_back(site, FREE, tmp_path, assignment=FREE.current):
        assert plan.units.tolist() == [[1] * 12]
    assert site.call("GET", "plans")["plans"][0]["units"] is None
    units = site.call("POST", "posts", assignment=FREE.current)["units"]
    assert [list(units.values())] == restaffed.units.tolist()


def test_posts_by_shift_are_scored_saved_and_exported(serve, tmp_path):
    site = serve(SHIFTS)
    units = dict.fromkeys(SHIFTS.current, 1) | {"b2": {"day": 2, "night": 1}}
    draft = {"assignment": SHIFTS.current, "units": units}
    expected = SHIFTS.evaluate(zf.Plan(SHIFTS.current, units))
    assert site.call("POST", "evaluate", **draft)["plan"] == plan_dict(expected, brief=True)
    for plan in read_back(site, SHIFTS, tmp_path, **draft):
        assert plan.units.tolist() == expected.units.tolist()
    (saved,) = site.call("GET", "plans")["plans"]
    assert saved["transfers"] == [{"from": "A", "to": "B", "units": 1, "shift": "day"}]
    assert saved["units"]["b2"] == {"day": 2, "night": 1}


def test_a_shift_has_the_figures_of_a_study_of_that_shift_alone(serve):
    night = serve(SHIFTS).call("POST", "evaluate", assignment=SHIFTS.current)["shifts"]["night"]
    # A third of the week has a fifth of the calls.
    alone = mapped_town(load=0.2 * 3).evaluate()
    assert night["citywide"]["response_minutes"] == pytest.approx(alone.response_minutes())
    assert night["zones"]["B"]["utilization"] == pytest.approx(alone.zones["B"].utilization)
    for name in ("busy", "response_minutes", "units"):
        assert night["beats"]["b0"][name] == pytest.approx(getattr(alone.beats["b0"], name))
    assert night["beats"]["b0"]["calls"] == pytest.approx(0.2 * SHIFTS.demand.calls[0])


def test_guards_say_how_far_a_plan_is_from_their_limits(serve):
    moved = SHIFTS.current | {"b1": "B", "b4": "B"}
    response, balance = serve(SHIFTS).call("POST", "evaluate", assignment=moved)["guards"]
    plan, today = SHIFTS.evaluate(moved), SHIFTS.evaluate()
    above = plan.response_minutes() / (1.02 * today.response_minutes()) - 1
    assert (response["excess"], response["met"]) == (pytest.approx(above), above <= 0)
    calls = [zone.calls for zone in plan.zones.values()]
    off = max(abs(3 * each / sum(calls) - 1) for each in calls)
    assert (balance["excess"], balance["met"]) == (pytest.approx(off - 0.5), off <= 0.5)
    assert balance["options"] == {"level": "zone", "of": "calls", "tolerance": 0.5}


def test_units_added_to_a_zone_leave_all_other_posts_alone(serve):
    wish = {"assignment": SHIFTS.current, "add": {"C": 2, "A": -1}, "shift": "night"}
    units = serve(SHIFTS).call("POST", "posts", **wish)["units"]
    assert [each["day"] for each in units.values()] == [2] + [1] * 11
    by_zone = {
        zone: sorted(units[beat]["night"] for beat in units if SHIFTS.current[beat] == zone)
        for zone in "ABC"
    }
    assert (by_zone["A"], by_zone["B"], sum(by_zone["C"])) == ([0, 1, 1, 1], [1] * 4, 6)


@pytest.mark.parametrize("level", ["zone", "beat"])
def test_suggestions_keep_the_user_s_posts_at_either_level(serve, level):
    zones, units = AREAS.current | {"R": "W"}, {"P": 2, "Q": 0, "R": 1, "S": 0}
    draft = {"assignment": zones, "areas": REDRAWN, "units": units}
    moves = serve(AREAS).call("POST", "suggest", level=level, **draft)["moves"]
    assert moves
    for move in moves:
        change = {move["beat" if level == "zone" else "area"]: move["to"]}
        after = (zones | change, REDRAWN) if level == "zone" else (zones, REDRAWN | change)
        plan = AREAS.evaluate(zf.Plan(after[0], units, after[1]))
        assert (plan.objective, not plan.violations) == (move["objective"], move["legal"])


def test_no_move_is_said_to_mend_a_wrong_number_of_units(serve):
    units = dict.fromkeys(FREE.current, 2)
    moves = serve(FREE).call("POST", "suggest", assignment=FREE.current, units=units)["moves"]
    assert {move["legal"] for move in moves} == {False}


def test_drawn_beats_are_scored_saved_and_exported(serve, tmp_path):
    site, draft = serve(AREAS), {"assignment": AREAS.current, "areas": REDRAWN}
    expected = AREAS.evaluate(zf.Plan(AREAS.current, areas=REDRAWN))
    assert site.call("POST", "evaluate", **draft)["plan"] == plan_dict(expected, brief=True)
    for plan in read_back(site, AREAS, tmp_path, **draft):
        assert (plan.areas, plan.assignment) == (REDRAWN, AREAS.current)


def test_faults_are_placed_at_both_levels(serve):
    draft = {"assignment": AREAS.current | {"S": "W"}, "areas": AREAS.areas.beats | {"b3": "P"}}
    faults = serve(AREAS).call("POST", "evaluate", **draft)["faults"]
    assert [(fault["beats"], fault.get("areas")) for fault in faults] == [([], ["b3"])]
    faults = serve(AREAS).call("POST", "evaluate", assignment=draft["assignment"])["faults"]
    assert [(fault["beats"], fault.get("areas")) for fault in faults] == [(["S"], None)]


def test_a_search_keeps_pinned_areas_in_their_beats_and_zones(serve):
    site, areas = serve(AREAS), AREAS.areas.beats | {"b1": "P", "b2": "P"}
    draft = {"assignment": AREAS.current, "areas": areas, "pins": ["b2", "b8"]}
    (best,) = site.finished(site.call("POST", "searches", 202, **draft))["plans"]
    assert (best["areas"]["b2"], best["areas"]["b8"], best["assignment"]["P"]) == ("P", "P", "W")
    assert AREAS.evaluate(zf.Plan(best["assignment"], areas=best["areas"])).violations == ()


@pytest.mark.parametrize("today", [True, False])
def test_a_study_that_asks_for_other_beats_starts_with_them(serve, today):
    study = area_town(options=zf.RunOptions(beats=5, plans=1, workers=1))
    study = study if today else attrs.evolve(study, areas=zf.Areas(), current=None)
    site = serve(study)
    overview = site.call("GET", "study")
    assert len(set(overview["start_areas"].values())) == len(overview["beats"]) == 5
    draft = {"assignment": overview["start"], "areas": overview["start_areas"]}
    (best,) = site.finished(site.call("POST", "searches", 202, **draft))["plans"]
    assert set(best["assignment"]) == set(overview["beats"])


@pytest.mark.parametrize(
    ("study", "route", "fields", "message"),
    [
        (SHIFTS, "evaluate", {"units": {"b0": 1}}, "no units for beat b1"),
        (SHIFTS, "evaluate", {"units": {"b0": -1}}, "a whole number from 0"),
        (SHIFTS, "evaluate", {"units": {"b0": 1.5}}, "a whole number from 0"),
        (SHIFTS, "evaluate", {"units": {"b0": 10**6}}, "a whole number from 0"),
        (SHIFTS, "evaluate", {"units": {"b0": {"dya": 1}}}, 'shift "dya"'),
        (SHIFTS, "posts", {"shift": "noon"}, 'no shift "noon"'),
        (SHIFTS, "posts", {"add": {"Z": 1}}, 'no zone "Z"'),
        (SHIFTS, "posts", {"add": {"A": "some"}}, "a whole number from -"),
        (SHIFTS, "suggest", {"level": "beat"}, "no [areas]"),
        (AREAS, "evaluate", {"areas": REDRAWN | {"b0": "Z"}}, "no beat Z"),
        (AREAS, "evaluate", {"areas": {"b0": "P"}}, "no beat for area b1"),
    ],
)
def test_a_bad_draft_gets_one_clear_error(serve, study, route, fields, message):
    answer = serve(study).call("POST", route, 400, assignment=study.current, **fields)
    assert message in answer["error"]
