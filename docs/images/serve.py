"""Takes serve.png. From the project's root: PYTHONPATH=tests python docs/images/serve.py"""

import tempfile
from pathlib import Path

import zoneframe as zf
from browser import chromium, visit
from serving import serving
from zoneframe.apps.demo.files import write_demo

with (
    tempfile.TemporaryDirectory() as folder,
    serving(zf.load(write_demo(Path(folder))), Path(folder, "plans")) as site,
    chromium() as browser,
    visit(browser, site.link) as tab,
):
    page = tab.page
    for _ in range(2):
        page.locator("#advice[aria-busy=false] button").first.click()
    page.fill("#plan-name", "Two moves")
    page.click("#save")
    page.wait_for_selector("#saved li")
    page.wait_for_selector("#advice[aria-busy=false]")
    page.click("[data-beat='20']")
    page.hover("h1")
    page.screenshot(path=Path(__file__).with_suffix(".png"))
