"""Runs the guides' commands, and takes the manual's pictures. It needs Chromium and Playwright."""

import io
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

HERE = Path(__file__).resolve().parent
WIDTH = 1100

COMMANDS = (
    "demo --out demo",
    "staff demo/study.toml --set roster.leave_days=25 --out units",
    "init demo/areas.geojson demo/area-calls.csv --out beats",
    "run beats/study.toml --out new-beats",
    "compare demo/study.toml --plan demo/plan.csv --date 2024-01-01 --out review",
    "benchmark demo/study.toml --search threshold --search annealing --seeds 2 --budget 500 "
    "--out bench --plugin",
)
PICTURES = {
    "report": ("demo/report.html", "body", 720),
    "street": ("demo/report.html", "#street", 620),
    "staff": ("units/staff.html", "body", 760),
    "beats": ("new-beats/report.html", "#beats", 740),
    "compare": ("review/compare.html", "body", 760),
    "benchmark": ("bench/benchmark.html", "body", 1150),
}
"""Each picture's page, the element at its top, and its height."""


def main(folder: Path) -> None:
    sys.path.insert(0, str(HERE.parents[1] / "tests"))
    from browser import chromium, visit

    for line in COMMANDS:
        plugin = [HERE.parents[1] / "examples/threshold_search.py"] * line.endswith("--plugin")
        command = [sys.executable, "-m", "zoneframe", *line.split(), *plugin]
        subprocess.run(command, cwd=folder, check=True)
    with chromium() as browser:
        for name, (page, element, height) in PICTURES.items():
            with visit(browser, folder / page, {"width": WIDTH, "height": height}) as tab:
                top = tab.page.locator(element).bounding_box()["y"]
                clip = {"x": 0, "y": top, "width": WIDTH, "height": height}
                picture = Image.open(io.BytesIO(tab.page.screenshot(clip=clip, full_page=True)))
            small = picture.convert("RGB").quantize(128, dither=Image.Dither.NONE)
            small.save(HERE / f"{name}.png", optimize=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
