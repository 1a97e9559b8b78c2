"""The browser fixture notices what it promises to notice."""

import pytest

from browser import chromium, visit


def test_errors_dialogs_and_other_files_fail_a_visit(tmp_path):
    pages = {
        "boom": "<script>console.error('boom')</script>",
        "missing": "<script>missing()</script>",
        "dialog": "<script>alert(1)</script>",
    }
    page = tmp_path / "page.html"
    with chromium() as browser:
        for sign, html in pages.items():
            page.write_text(html)
            with pytest.raises(AssertionError, match=sign), visit(browser, page):
                pass
        page.write_text("<img src='other.png'>")
        with visit(browser, page) as tab:
            assert tab.outside == [(tmp_path / "other.png").as_uri()]
            tab.outside.clear()
            tab.errors.clear()


@pytest.mark.parametrize(("ci", "outcome"), [("", pytest.skip), ("true", pytest.fail)])
def test_a_missing_browser_skips_except_in_ci(monkeypatch, tmp_path, ci, outcome):
    monkeypatch.setenv("ZONEFRAME_CHROMIUM", str(tmp_path / "absent"))
    monkeypatch.setenv("CI", ci)
    with pytest.raises(outcome.Exception, match="ZONEFRAME_CHROMIUM"), chromium():
        pass
