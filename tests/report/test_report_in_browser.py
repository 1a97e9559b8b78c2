import re

import attrs
import pytest

from browser import LAPTOP, PHONE, chromium, visit
from results import AWKWARD_BEATS, AWKWARD_ZONES, front_result, full_study


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def result():
    study = full_study(beats=AWKWARD_BEATS, zones=AWKWARD_ZONES, name="</title><i>study")
    return attrs.evolve(study.run(), warnings=("<script>alert(1)</script> \x1b[2J",))


@pytest.fixture(scope="module")
def report(result, tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    result.save(folder)
    return folder / "report.html"


@pytest.fixture(scope="module")
def front(tmp_path_factory):
    folder = tmp_path_factory.mktemp("front")
    front_result().save(folder)
    return folder / "report.html"


def test_choosing_a_point_shows_its_map_and_figures_without_scripts(browser, front):
    plans = front_result().trade_off
    first = next(option for option, plan in enumerate(plans, 1) if plan.recommended)
    assert len(plans) > 2
    with visit(browser, front, java_script_enabled=False) as tab:
        shown = tab.page.locator(".option:visible")
        assert f"Option {first}, recommended" in shown.inner_text()
        for option, plan in enumerate(plans, 1):
            number = tab.page.locator(".plot text[font-weight]", has_text=re.compile(f"^{option}$"))
            number.click(force=True)  # on the point as it is drawn, whatever lies over it
            assert shown.locator("svg").get_attribute("aria-label").startswith(f"Option {option}")
            response = shown.get_by_role("row", name="Mean response").locator("td").nth(1)
            assert float(response.inner_text()) == pytest.approx(plan.response_minutes(), abs=0.05)
        tab.page.keyboard.press("ArrowLeft")
        assert shown.get_attribute("id") == f"plan-of-option-{len(plans) - 1}"


def test_print_shows_every_option_and_a_phone_fits_them(browser, front):
    options = len(front_result().trade_off)
    with visit(browser, front, PHONE) as tab:
        assert tab.page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
        assert tab.page.locator("i").count() == 0
        tab.page.set_viewport_size({"width": 680, "height": 1000})
        tab.page.emulate_media(media="print")
        assert tab.page.locator(".option svg:visible").count() == options
        table = tab.page.get_by_role("table", name="Every option")
        assert table.locator("tbody tr").count() == options
        assert tab.page.evaluate("document.documentElement.scrollWidth") == 680


def test_names_are_shown_as_typed(browser, report):
    with visit(browser, report) as tab:
        tab.page.get_by_text("Show every beat").click()
        words = tab.page.inner_text("main")
        assert [name for name in (*AWKWARD_BEATS, *AWKWARD_ZONES) if name not in words] == []
        assert r"<script>alert(1)</script> \x1b[2J" in words
        assert tab.page.title() == "Patrol zones: </title><i>study"
        assert tab.page.locator("script, img, i").count() == 0
        drawn = tab.page.locator("svg text").all_text_contents()
        assert {*AWKWARD_ZONES, "=1+1"} <= set(drawn)


def test_the_page_shows_the_results_figures(browser, report, result):
    with visit(browser, report) as tab:
        table = tab.page.get_by_role("table", name="Each zone, before and after")
        shown = table.locator("tbody td:nth-child(7)").all_inner_texts()
    assert shown == [f"{zone.workload_hours:,.0f}" for zone in result.plans[0].zones.values()]


@pytest.mark.parametrize("viewport", [LAPTOP, PHONE])
def test_it_fits_the_screen(browser, report, viewport):
    with visit(browser, report, viewport) as tab:
        assert tab.page.evaluate("document.documentElement.scrollWidth") == viewport["width"]


def test_it_prints_with_no_table_cut_off(browser, report):
    a4_within_margins = {"width": 680, "height": 1000}
    with visit(browser, report, a4_within_margins) as tab:
        tab.page.emulate_media(media="print")
        assert tab.page.evaluate("document.documentElement.scrollWidth") == 680
        assert tab.page.pdf().startswith(b"%PDF")


def test_every_link_leads_to_one_place_in_the_file(report):
    source = report.read_text(encoding="utf-8")
    ids = re.findall(r' id="([^"]+)"', source)
    links = re.findall(r'(?:href="|url\()#([\w-]+)', source)
    assert len(ids) == len(set(ids)) and links and set(links) <= set(ids)
    assert "http" not in source.replace("http-equiv", "")


def test_a_notebook_cell_keeps_names_as_text(browser, result, tmp_path):
    cell = tmp_path / "cell.html"
    cell.write_text('<meta charset="utf-8">' + result._repr_html_(), encoding="utf-8")
    with visit(browser, cell) as tab:
        assert AWKWARD_BEATS[0] in tab.page.inner_text("body")
        assert tab.page.locator("img").count() == 0
