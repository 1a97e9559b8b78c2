"""Takes serve.png. From the project's root: PYTHONPATH=tests python docs/images/serve.py"""

import tempfile
from pathlib import Path

import zoneframe as zf
from browser import chromium, visit
from serving import serving
from zoneframe.apps.demo.files import write_demo

TRADE_OFF = {"run.trade_off": ["workload-variance", "response-time"]}

with (
    tempfile.TemporaryDirectory() as folder,
    serving(zf.load(write_demo(Path(folder)), overrides=TRADE_OFF), Path(folder, "plans")) as site,
    chromium() as browser,
    visit(browser, site.link) as tab,
):
    page = tab.page
    page.click("#optimise")
    page.wait_for_selector("#front-plan li", timeout=0)
    page.wait_for_selector("#figures[aria-busy=false]")
    page.wait_for_selector("#advice[aria-busy=false]")
    page.click("[data-beat='20']")
    page.hover("h1")
    page.screenshot(path=Path(__file__).with_suffix(".png"))
