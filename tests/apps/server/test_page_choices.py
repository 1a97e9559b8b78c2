"""Units, shifts, guards, the trade-off, streets and areas, driven in a real browser."""

import re

import attrs
import numpy as np
import shapely

import zoneframe as zf
from browser import PHONE
from map_page import assert_shows, await_text, cells, centre, drag, paint, press, save_as
from serving import HOSTILE, area_town, mapped_town, shift_town, underlay
from towns import rule, town
from zoneframe import wording

SHIFTS = shift_town(constraints=[rule("no-worse"), rule("balance", tolerance=0.4)])
AREAS = area_town(constraints=[rule("balance", level="beat", tolerance=0.9)])
FREE = mapped_town(
    demand=zf.Demand(calls=[9000, 9000] + [1000] * 10), staffing=zf.plugin("staffing", "optimise")
)


def staffed(**changes):
    """The town of shifts, with some beats' units by day and by night."""
    units = dict.fromkeys(SHIFTS.current, (1, 1)) | {"b0": (2, 1)} | changes
    by_shift = {beat: {"day": day, "night": night} for beat, (day, night) in units.items()}
    return zf.Plan(SHIFTS.current, by_shift)


def await_units(page, total):
    page.locator("#units tfoot .now").get_by_text(total, exact=True).wait_for()


def test_units_are_added_removed_and_sent_in_the_chosen_shift(open_page):
    page = open_page(SHIFTS)[0].page
    page.mouse.click(*centre(page, 5))
    page.get_by_label("Add a unit", exact=True).dblclick()
    await_units(page, "14–15")
    assert_shows(page, SHIFTS, staffed(b5=(3, 3)))
    assert page.text_content("#posts [data-place='5'] .chip") == "+2"

    page.select_option("#shift", label="night")
    page.get_by_label("Remove a unit", exact=True).click()
    page.mouse.click(*centre(page, 0))
    page.get_by_label("Send a unit to another beat").click()
    page.mouse.click(*centre(page, 3))
    await_text(page, "#transfers", "1 unit A")
    plan = staffed(b5=(3, 2), b0=(2, 0), b3=(1, 2))
    night = SHIFTS.evaluate(plan).zones["A"].shifts["night"]
    assert cells(page, "#zones")[0][-1] == wording.number(night.response_minutes, 2)
    assert [row[:2] for row in cells(page, "#units")] == [["4", "3"], ["4", "5"], ["4", "5"]]
    page.mouse.click(*centre(page, 0))
    page.get_by_label("Remove a unit", exact=True).click()
    await_text(page, "#toast", "Beat b0 has none, night shift")

    save_as(page, "Nights")
    await_text(page, "#saved", "0 moves · 1 unit transfer")
    page.click("#release-units")
    page.select_option("#shift", label="Whole week")
    assert_shows(page, SHIFTS, SHIFTS.current)
    page.reload()
    page.get_by_role("button", name="Open Nights").click()
    assert_shows(page, SHIFTS, plan)
    page.click("#open-compare")
    await_text(page, "#comparison", "1 unit A → B night")


def test_units_and_shifts_by_keyboard(open_page):
    page = open_page(SHIFTS)[0].page
    page.focus("#map")
    press(page, "ArrowRight", "s", "a", "ArrowRight", "s", "m", "ArrowRight", "Enter")
    press(page, "s", "ArrowDown", "r")
    await_units(page, "11–13")
    assert_shows(page, SHIFTS, staffed(b0=(3, 1), b1=(1, 0), b2=(1, 2), b6=(0, 0)))
    assert page.input_value("#shift") == ""


def test_guards_follow_the_plan(open_page):
    page = open_page(SHIFTS)[0].page
    today = SHIFTS.evaluate().response_minutes()
    assert f"at the limit {today:.2f} min, limit {today:.2f}" in page.text_content("#guards li")
    page.get_by_label("Remove a unit from zone B").click()
    await_text(page, "#guards .broken", "over")
    now = page.text_content("#tile-response .value")
    assert f"{now}, limit {today:.2f}" in page.text_content("#guards .broken")
    calls = [zone.calls for zone in SHIFTS.evaluate(SHIFTS.current | {"b1": "B"}).zones.values()]
    page.click("#reset")
    paint(page, "B", 1)
    off = max(abs(3 * each / sum(calls) - 1) for each in calls)
    await_text(page, "#guards", f"up to {off:.1%} off, limit 40.0%")


def test_today_has_today_s_figures_until_units_are_shared_out(open_page):
    page = open_page(FREE)[0].page
    assert_shows(page, FREE, None)
    page.click("#share-out")
    await_text(page, "#transfers", "unit")
    assert_shows(page, FREE, FREE.current)
    page.click("#undo")
    paint(page, "B", 10)
    assert_shows(page, FREE, FREE.current | {"b10": "B"})
    transfers = FREE.evaluate(FREE.current | {"b10": "B"}).transfers
    assert page.locator("#transfers li").count() == len(transfers) > 0


def test_steps_along_the_front_show_its_plans_and_are_one_step_of_undo(open_page):
    options = zf.RunOptions(
        workers=1, trade_off=("workload-variance", "response-time", "border-length")
    )
    study = mapped_town(constraints=[rule("max-moves", limit=2)], options=options)
    front = study.run().trade_off
    assert len(front) > 2
    page = open_page(study)[0].page
    page.click("#optimise")
    await_text(page, "#front-plan", "recommended")
    assert_shows(page, study, next(plan for plan in front if plan.recommended).assignment)
    page.locator("#front-step").press("End")
    assert_shows(page, study, front[-1].assignment)
    page.click("#front-back")
    assert_shows(page, study, front[-2].assignment)
    assert wording.score(front[-2].scores["response-time"]) in page.text_content("#front-plan")
    page.locator("#front circle").first.dispatch_event("click")
    page.click("#front-on")
    assert_shows(page, study, front[1].assignment)
    page.click("#undo")
    assert_shows(page, study, study.current)


def test_streets_are_named_as_text_where_they_are_in_view(open_page):
    streets = {
        HOSTILE[0]: shapely.LineString([(0, -0.01), (0.04, -0.01)]),
        "Short Lane": shapely.LineString([(0.028, -0.02), (0.029, -0.02)]),
    }
    page = open_page(mapped_town(underlay=underlay(**streets)))[0].page
    await_text(page, "#street-names", HOSTILE[0][:30])
    assert page.locator("#street-names text").count() == 1
    (x, above), (_, below) = centre(page, 6), centre(page, 10)
    page.mouse.move(x + 50, (above + below) / 2)
    page.mouse.wheel(0, -700)
    await_text(page, "#street-names", "Short Lane")
    assert page.locator("#street-names text").count() == 1
    page.click("#show-streets")
    assert not page.is_visible("#street-names text")
    assert page.locator("img").count() == 0


def assert_draws(page, zones=(), **areas):
    zones, areas = AREAS.current | dict(zones), AREAS.areas.beats | areas
    plan = zf.Plan({beat: zones[beat] for beat in zones if beat in areas.values()}, areas=areas)
    assert_shows(page, AREAS, plan)
    marks = "(marks) => marks.map((mark) => [mark.textContent, `b${mark.dataset.place}`])"
    centres = {beat: figures.centre for beat, figures in AREAS.evaluate(plan).beats.items()}
    assert dict(page.eval_on_selector_all("#posts > g", marks)) == centres


def test_areas_are_painted_into_beats_and_beats_into_zones(open_page):
    page = open_page(AREAS)[0].page
    assert_draws(page)
    paint(page, "P", 1, level="beat")
    assert_draws(page, b1="P")
    page.get_by_role("button", name="Extend").click()
    drag(page, 11, 10)
    assert_draws(page, b1="P", b10="S")
    page.get_by_label("Edit zones").click()
    paint(page, "E", 5)
    assert_draws(page, {"Q": "E"}, b1="P", b10="S")
    assert "Beat Q in zone E, today W" in page.text_content("#beat-name")
    page.get_by_label("Take back the move of areas from beat R to beat S").click()
    assert_draws(page, {"Q": "E"}, b1="P")
    save_as(page, "Both")
    await_text(page, "#saved", "1 area moved · 1 beat moved")
    page.click("#reset")
    page.get_by_role("button", name="Open Both").click()
    assert_draws(page, {"Q": "E"}, b1="P")


def test_a_beat_can_be_emptied_and_drawn_again_by_keyboard(open_page):
    page = open_page(AREAS)[0].page
    page.focus("#map")
    press(page, "ArrowRight", "b", "ArrowRight", *["Enter", "ArrowDown"] * 3)
    assert_draws(page, b1="P", b5="P", b9="P")
    page.click("#open-compare")
    page.wait_for_selector("#comparison table")
    assert not re.search("NaN|undefined|null|Infinity|false", page.inner_text("body"))
    press(page, "Escape")
    page.focus("#map")
    press(page, "]", "Enter", "l", "ArrowRight", "ArrowRight", "ArrowRight")
    assert_draws(page, b1="P", b5="P")
    assert "Beat S in zone E" in page.text_content("#beat-name")


def test_a_search_from_drawn_beats_keeps_the_pins_also_on_a_phone(open_page):
    tab, site = open_page(AREAS, viewport=PHONE)
    page = tab.page
    paint(page, "P", 1, level="beat")
    press(page, "p")
    page.click("#optimise")
    await_text(page, "#outcome", "plan")
    page.locator("#candidates button").first.click()
    save_as(page, "Found")
    await_text(page, "#save-note", "Saved as")
    (saved,) = site.call("GET", "plans")["plans"]
    assert (saved["pins"], saved["areas"]["b1"]) == (["b1"], "P")
    assert_draws(page, saved["assignment"], **saved["areas"])
    assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]


def test_many_beats_without_a_map_are_chosen_from_a_list(open_page):
    plain = town(rows=5, columns=6, evaluator=zf.plugin("evaluator", "additive"))
    beats = {area: f"B{min(place, 25)}" for place, area in enumerate(plain.city.beats)}
    objective = zf.plugin("objective", "beat-travel")
    study = attrs.evolve(plain, areas=zf.Areas(beats=beats), current=None, objective=objective)
    page = open_page(study)[0].page
    page.get_by_label("The beat to paint with").select_option(label="B24")
    page.mouse.click(*centre(page, 25))
    plan = study.evaluate(zf.Plan(study.evaluate().assignment, areas=beats | {"b25": "B24"}))
    await_text(page, "#tile-moves .value", "1")
    assert page.text_content("#tile-objective .value") == wording.score(plan.objective)


def test_areas_with_shifts_and_no_plan_today_also_when_no_unit_is_left(open_page):
    demand, options = shift_town(load=0.2).demand, zf.RunOptions(beats=2, workers=1)
    page = open_page(area_town(areas=zf.Areas(), current=None, demand=demand, options=options))[
        0
    ].page
    page.select_option("#shift", label="night")
    page.get_by_label("Remove a unit from zone 1").dblclick()
    await_units(page, "0")
    await_text(page, "#rules", "Zone 1 is overloaded")
    page.select_option("#shading", "response")
    page.mouse.click(*centre(page, 0))
    page.click("#open-compare")
    page.wait_for_selector("#comparison table")
    assert not re.search("NaN|undefined|null|Infinity|false", page.inner_text("body"))


def test_a_stroke_on_a_large_map_paints_merged_shapes_and_asks_for_figures_once(open_page):
    row, column = np.divmod(np.arange(32 * 32), 32)
    squares = shapely.box(column / 100, -(row + 1) / 100, (column + 1) / 100, -row / 100)
    plain = town(rows=32, columns=32, evaluator=zf.plugin("evaluator", "additive"))
    beats = dict(zip(plain.city.beats, np.where(column < 16, "L", "R").tolist(), strict=True))
    city = attrs.evolve(plain.city, geometry=squares)
    page = open_page(attrs.evolve(plain, city=city, areas=zf.Areas(beats=beats), current=None))[
        0
    ].page
    asked = []
    page.on("request", lambda sent: sent.url.endswith("evaluate") and asked.append(sent))
    page.get_by_role("button", name="Extend").click()
    box = page.locator("#shapes").bounding_box()
    x, y, side = box["x"], box["y"], box["width"] / 32
    page.mouse.move(x + 15.5 * side, y + 2.5 * side)
    page.mouse.down()
    page.mouse.move(x + 18.5 * side, y + 2.5 * side, steps=3)
    page.mouse.up()
    await_text(page, "#tile-moves .value", "3")
    painted = beats | dict.fromkeys(["b80", "b81", "b82"], "L")
    assert [sent.post_data_json["areas"] for sent in asked] == [painted]
    outlines = page.eval_on_selector_all(
        "#shapes path", "(all) => all.map((each) => each.getAttribute('d'))"
    )
    assert [path.count("M") for path in outlines] == [512 + 3, 512 - 3]
