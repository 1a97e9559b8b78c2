"""Runs the demo, and saves the opening of its report as demo.png beside this file."""

import io
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

HERE = Path(__file__).resolve().parent
WIDTH = 1024


def main() -> None:
    sys.path.insert(0, str(HERE.parents[1] / "tests"))
    from browser import chromium, visit

    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([sys.executable, "-m", "zoneframe", "demo", "--out", folder], check=True)
        report, viewport = Path(folder) / "report.html", {"width": WIDTH, "height": 1400}
        with chromium() as browser, visit(browser, report, viewport) as tab:
            bottom = tab.page.locator("nav").bounding_box()["y"]
            picture = tab.page.screenshot(clip={"x": 0, "y": 0, "width": WIDTH, "height": bottom})
    small = Image.open(io.BytesIO(picture)).convert("RGB").quantize(128, dither=Image.Dither.NONE)
    small.save(HERE / "demo.png", optimize=True)


if __name__ == "__main__":
    main()
