import re

import attrs
import pytest

from browser import LAPTOP, PHONE, chromium, visit
from results import AWKWARD_BEATS, AWKWARD_ZONES, full_study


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
