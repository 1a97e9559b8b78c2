"""The page, driven in a real browser."""

import re

import attrs
import pytest

import zoneframe as zf
from browser import PHONE, visit
from map_page import assert_shows, await_text, centre, paint, press, save_as, settle
from serving import HOSTILE, Waits, mapped_town, served_by_command, write_study
from towns import brute_force, rule, town
from zoneframe import wording
from zoneframe.inputs.plans.reader import read_plan

KEEP_TOASTS = """() => {
  const toast = document.getElementById("toast");
  window.toasts = "";
  new MutationObserver(() => (toasts += toast.textContent)).observe(toast, { childList: true });
}"""


TOWN = mapped_town()


def test_move_broken_rule_undo_optimise_save_and_reload(open_page):
    study = mapped_town(constraints=[rule("max-moves", limit=2)])
    tab, site = open_page(study)
    page = tab.page
    assert_shows(page, study, study.current)

    page.mouse.click(*centre(page, 1))
    page.get_by_role("button", name="Move to B").click()
    moved = study.current | {"b1": "B"}
    assert_shows(page, study, moved)
    response = study.evaluate(moved).response_minutes()
    assert page.text_content("#tile-response .value") == f"{response:.2f} min"

    paint(page, "A", 3)
    assert_shows(page, study, moved | {"b3": "A"})
    assert "zone A is in 2 pieces; detached: b3" in page.text_content("#rules")
    assert page.get_attribute("#broken", "d") == page.get_attribute("[data-beat='3']", "d")

    page.click("#undo")
    assert_shows(page, study, moved)
    assert page.get_attribute("#broken", "d") == ""
    page.click("#redo")
    assert_shows(page, study, moved | {"b3": "A"})

    page.click("#optimise")
    await_text(page, "#outcome", "was put on the map")
    settle(page)
    assert page.text_content("#tile-objective .value") == wording.score(brute_force(study, 2)[0])

    save_as(page, "Best of two")
    await_text(page, "#save-note", "Saved as")
    (saved,) = site.call("GET", "plans")["plans"]
    page.reload()
    assert_shows(page, study, saved["assignment"])
    page.click("#undo")
    assert_shows(page, study, moved | {"b3": "A"})
    page.get_by_role("button", name="Open Best of two").click()
    assert_shows(page, study, saved["assignment"])

    page.click("#open-compare")
    await_text(page, "#comparison", "Best of two")
    cells = page.locator("#comparison tbody tr").first.locator("td").all_text_contents()
    scores = [study.evaluate(plan).objective for plan in (None, saved["assignment"])]
    assert [cell.split()[-1] for cell in cells] == [wording.score(each) for each in scores]


def test_a_stroke_paints_every_beat_that_it_crosses_and_is_one_step(open_page):
    study = TOWN
    page = open_page(study)[0].page
    page.get_by_role("button", name="Pin", exact=True).click()
    page.mouse.click(*centre(page, 10))
    page.evaluate(KEEP_TOASTS)
    paint(page, "A", 8, 11)
    assert_shows(page, study, study.current | {"b9": "A", "b11": "A"})
    assert "b10 is pinned" in page.evaluate("toasts")
    page.keyboard.press("Control+z")
    assert_shows(page, study, study.current)
    assert page.locator("#pins use").count() == 1


def test_hover_zoom_pan_and_shading(open_page):
    study = TOWN
    page = open_page(study)[0].page
    x, y = centre(page, 5)
    page.mouse.move(x, y)
    assert f"{study.evaluate().beats['b5'].response_minutes:.2f} min" in page.text_content("#tip")
    width = page.locator("[data-beat='5']").bounding_box()["width"]
    page.mouse.wheel(0, -300)
    page.wait_for_selector("#map.zoomed")
    assert page.locator("[data-beat='5']").bounding_box()["width"] > 1.5 * width
    assert centre(page, 5) == pytest.approx((x, y), abs=2)
    page.mouse.down()
    page.mouse.move(x + 40, y + 20, steps=3)
    page.mouse.up()
    assert centre(page, 5) == pytest.approx((x + 40, y + 20), abs=2)
    page.click("#zoom-fit")
    assert centre(page, 5) == pytest.approx((x, y), abs=2)

    fills = "[...document.querySelectorAll('#shapes path')].map((path) => path.style.fill)"
    for shading, colours in {"calls": 12, "workload": 3, "change": 1, "zone": 3}.items():
        page.select_option("#shading", shading)
        assert len(set(page.evaluate(fills)) - {""}) == colours


def test_everything_works_by_keyboard(open_page):
    study = TOWN
    tab, site = open_page(study)
    page = tab.page

    def tab_to(selector):
        for _ in range(90):
            if page.evaluate("(wanted) => document.activeElement.matches(wanted)", selector):
                return
            press(page, "Tab")
        pytest.fail(f"Tab never reaches {selector}")

    tab_to("#map")
    press(page, "ArrowRight", "ArrowRight", "2", "Enter")
    assert_shows(page, study, study.current | {"b1": "B"})
    assert "Beat b1 in zone B, today A" in page.text_content("#spoken")
    press(page, "p", "Escape", "ArrowDown", "ArrowDown", "PageDown", "Enter", "Enter", "Escape")
    assert_shows(page, study, study.current | {"b1": "B", "b10": "B"})
    press(page, "Control+z", "Control+z", "Control+Shift+z", "+")
    assert page.locator("#map.zoomed").count() == 1
    press(page, "/", "B", "7", "Enter")
    assert "Beat b7" in page.text_content("#beat-name")

    assignment = study.current | {"b1": "B"}
    page.wait_for_selector("#advice[aria-busy=false]")
    best = site.call("POST", "suggest", assignment=assignment, pins=["b1"])["moves"][0]
    tab_to("#suggestions button")
    press(page, "Enter")
    assert_shows(page, study, assignment | {best["beat"]: best["to"]})
    tab_to("#optimise")
    press(page, "Enter")
    await_text(page, "#outcome", "plan")
    tab_to("#plan-name")
    press(page, "k", "Enter")
    await_text(page, "#save-note", "Saved as")
    (saved,) = site.call("GET", "plans")["plans"]
    assert (saved["pins"], saved["assignment"]["b1"]) == (["b1"], "B")


def test_a_late_answer_never_overwrites_a_newer_one(open_page):
    study = TOWN
    page = open_page(study)[0].page
    held = []
    page.route("**/api/evaluate", lambda route: route.continue_() if held else held.append(route))
    paint(page, "B", 1)
    assert page.get_attribute("#figures", "aria-busy") == "true"
    paint(page, "B", 10)
    newer = study.current | {"b1": "B", "b10": "B"}
    assert_shows(page, study, newer)
    assert held[0].request.post_data_json["assignment"] == study.current | {"b1": "B"}
    with page.expect_request_finished(lambda request: request == held[0].request):
        held[0].continue_()
    page.wait_for_timeout(200)
    assert page.get_attribute("#figures", "aria-busy") == "false"
    assert_shows(page, study, newer)


def test_two_tabs_do_not_overwrite_each_other_silently(open_page, browser):
    study = TOWN
    first, site = open_page(study)
    save_as(first.page, "Shared")
    await_text(first.page, "#save-note", "Saved as")

    def stored():
        plans = site.call("GET", "plans")["plans"]
        return {plan["name"]: study.evaluate(plan["assignment"]).moves[0].beat for plan in plans}

    with visit(browser, site.link) as second:
        second.page.get_by_role("button", name="Open Shared").click()
        paint(first.page, "B", 1)
        first.page.click("#save")
        await_text(first.page, "#save-note", "Saved as")
        paint(second.page, "B", 10)
        second.page.click("#save")
        await_text(second.page, "#question[open]", "changed elsewhere")
        assert stored() == {"Shared": "b1"}
        second.page.get_by_role("button", name="Keep both").click()
        await_text(second.page, "#save-note", "Saved as “Shared (2)”")
        assert stored() == {"Shared": "b1", "Shared (2)": "b10"}
        save_as(second.page, "Shared")
        second.page.get_by_role("button", name="Replace").click()
        await_text(second.page, "#save-note", "Saved as “Shared”")
        assert stored() == {"Shared": "b10", "Shared (2)": "b10"}
        assert ["409" in error for error in second.errors] == [True, True]
        second.errors.clear()


def test_a_search_shows_progress_outlives_a_reload_and_can_be_cancelled(open_page):
    study = mapped_town(search=Waits())
    page = open_page(study)[0].page
    page.click("#optimise")
    await_text(page, "#progress-text", "Waiting")
    page.reload()
    await_text(page, "#progress-text", "Waiting")
    assert page.evaluate("document.querySelector('progress').position") == 0.25
    page.click("#cancel")
    await_text(page, "#outcome", "Cancelled")
    assert_shows(page, study, study.current)

    page.click("#optimise")
    await_text(page, "#progress:not([hidden])", "Waiting")
    paint(page, "A", 3)
    study.search.release.set()
    await_text(page, "#outcome", "Choose a plan")
    assert_shows(page, study, study.current | {"b3": "A"})
    page.click("#undo")
    assert page.text_content("#outcome") == ""


def test_the_list_of_far_zones_can_be_read_by_keyboard_without_moving_the_beat(open_page):
    study = TOWN
    page = open_page(study)[0].page
    page.mouse.click(*centre(page, 0))
    page.get_by_label("Move to another zone").press("ArrowDown")
    assert_shows(page, study, study.current)


def test_figures_return_when_the_connection_does(open_page):
    study = TOWN
    tab = open_page(study)[0]
    page = tab.page
    page.wait_for_selector("#advice[aria-busy=false]")
    page.route("**/api/evaluate", lambda route: route.abort(), times=1)
    paint(page, "B", 1)
    await_text(page, "#rules", "no figures")
    tab.errors.clear()
    save_as(page, "Any request")
    await_text(page, "#rules", "Every rule is met")
    assert_shows(page, study, study.current | {"b1": "B"})


def test_pins_that_cannot_be_met_are_explained(open_page):
    page = open_page(mapped_town(constraints=[rule("pin", beats=["b1"])]))[0].page
    paint(page, "B", 1)
    page.keyboard.press("p")
    page.click("#optimise")
    await_text(
        page, "#outcome", "No plan can meet these rules together: pin (constraint 1), your pins."
    )


def test_text_stays_text(open_page, tmp_path):
    zones = ["<b>A</b>", "constructor", "{{7*7}}"]
    study = attrs.evolve(mapped_town(HOSTILE, zones), name=HOSTILE[0])
    page = open_page(study)[0].page
    assert HOSTILE[0] in page.title()
    for beat, name in enumerate(HOSTILE):
        page.mouse.click(*centre(page, beat))
        assert f"Beat {name} in zone {study.current[name]}" in page.inner_text("#beat-name")
    paint(page, zones[2], 0)
    paint(page, zones[0], 2)
    assignment = study.current | {HOSTILE[0]: zones[2], "__proto__": zones[0]}
    assert_shows(page, study, assignment)
    assert f"detached: {HOSTILE[0]}" in page.inner_text("#rules")
    save_as(page, HOSTILE[0])
    await_text(page, "#saved", HOSTILE[0])
    with page.expect_download() as download:
        page.get_by_role("button", name="CSV").click()
    download.value.save_as(tmp_path / "plan.csv")
    assert read_plan(tmp_path / "plan.csv", study).assignment == assignment
    page.click("#open-compare")
    await_text(page, "#comparison thead", HOSTILE[0])
    assert page.locator("img").count() == 0
    page.keyboard.press("Escape")
    page.get_by_label(f"Delete {HOSTILE[0]}").click()
    page.locator("#answers").get_by_text("Delete").click()
    page.wait_for_selector("#saved li", state="detached")


UNUSUAL = {
    "overloaded": lambda: mapped_town(load=3, objective=zf.plugin("objective", "response-time")),
    "additive": lambda: mapped_town(evaluator=zf.plugin("evaluator", "additive")),
    "no map": town,
    "no current plan": lambda: town(current=None, options=zf.RunOptions(zones=3)),
    "a zone less": lambda: mapped_town(options=zf.RunOptions(zones=2)),
}


@pytest.mark.parametrize("kind", UNUSUAL)
def test_unusual_studies_also_with_an_emptied_zone(open_page, kind):
    study = UNUSUAL[kind]()
    page = open_page(study)[0].page
    start = study.problem.evaluate(study.problem.start)
    assert_shows(page, study, start.assignment)
    assert (page.text_content("#tile-objective .value") == "overloaded") == (kind == "overloaded")
    assert page.locator("#tile-response").count() == (kind != "additive")
    taker, giver = start.zone_ids[:2]
    for beat in start.members(giver):
        paint(page, taker, beat)
    assert_shows(page, study, {b: taker if z == giver else z for b, z in start.assignment.items()})
    page.wait_for_selector("#advice[aria-busy=false]")
    page.select_option("#shading", "workload")
    page.click("#open-compare")
    page.wait_for_selector("#comparison table")
    assert not re.search("NaN|undefined|null|Infinity|∞|false", page.inner_text("body"))


def test_a_phone_fits_the_page_and_moves_a_beat_by_touch(open_page):
    study = mapped_town(HOSTILE)
    page = open_page(study, viewport=PHONE, has_touch=True, is_mobile=True)[0].page
    page.touchscreen.tap(*centre(page, 0))
    page.get_by_label("Paint zone C").tap()
    page.touchscreen.tap(*centre(page, 0))
    assert_shows(page, study, study.current | {HOSTILE[0]: "C"})
    assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]


def test_work_survives_a_killed_server(browser, tmp_path):
    path = write_study(tmp_path)
    study = zf.load(path)
    with served_by_command(path) as site, visit(browser, site.link) as tab:
        page = tab.page
        settle(page)
        paint(page, "S", 1)
        save_as(page, "Kept")
        await_text(page, "#save-note", "Saved as")
        site.process.kill()
        site.process.wait()
        paint(page, "S", 4)
        await_text(page, "#offline", "not answering")
        await_text(page, "#rules", "no figures")
        page.click("#save")
        await_text(page, "#save-note", "Not saved")
        with served_by_command(path, "--port", site.port) as again:
            assert all("ERR_" in error for error in tab.errors)
            tab.errors.clear()
            page.goto(again.link)
            assert_shows(page, study, study.current | {"2": "S", "5": "S"})
            page.get_by_role("button", name="Open Kept").click()
            assert_shows(page, study, study.current | {"2": "S"})
            page.close()


def test_atlanta_s_figures_equal_those_of_its_exported_plan(open_page, data, tmp_path):
    path = data / "atlanta" / "study.toml"
    study = zf.load(path)
    page = open_page(study)[0].page
    page.fill("#find", "203")
    page.keyboard.press("Enter")
    page.get_by_role("button", name="Move to 1").click()
    assert_shows(page, study, study.current | {"203": "1"})
    with page.expect_download() as download:
        page.get_by_role("button", name="CSV").click()
    download.value.save_as(tmp_path / "plan.csv")
    plan = study.evaluate(tmp_path / "plan.csv")
    assert page.text_content("#tile-objective .value") == f"{plan.objective:,.0f}"
