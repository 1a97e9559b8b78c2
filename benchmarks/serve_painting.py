"""How fluid painting is in `zoneframe serve`, with 5,000 areas in 80 beats and a grid of streets.

    PYTHONPATH=tests python benchmarks/serve_painting.py [AREAS]

Headless Chromium, with no graphics card, drags the Extend tool across the city, one step a frame.
It reports the time between frames, and the processor time of the page's thread in each, which
depends far less on what else the computer is doing.
"""

import statistics
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import shapely
from scipy.cluster.vq import kmeans2

import zoneframe as zf
from browser import chromium, visit
from serving import serving
from zoneframe.model.geography.underlay import Features, Underlay

BEATS, ZONES, STREETS = 80, 8, 120
SIDE_DEGREES, KM_A_DEGREE = 0.2, 111.2
STROKES = 4
TARGET_MS = 1000 / 30

# The steps are made inside the page, so that no round trip to the browser is timed.
STROKE = """async ([x, y]) => {
  const map = document.getElementById("map");
  const gaps = [];
  let last = await new Promise(requestAnimationFrame);
  for (let step = 1; step <= 50; step += 1) {
    const at = { clientX: x + 6 * step, clientY: y + step, pointerId: 1 };
    map.dispatchEvent(new PointerEvent("pointermove", at));
    const now = await new Promise(requestAnimationFrame);
    gaps.push(now - last);
    last = now;
  }
  return gaps;
}"""


def city_of(size):
    rng = np.random.default_rng(0)
    points = rng.uniform(0, SIDE_DEGREES, (size, 2))
    cells = shapely.get_parts(shapely.voronoi_polygons(shapely.multipoints(points), ordered=True))
    cells = shapely.clip_by_rect(cells, 0, 0, SIDE_DEGREES, SIDE_DEGREES)
    pairs = shapely.STRtree(cells).query(cells, "intersects").T
    km = points * KM_A_DEGREE
    middles, beats = kmeans2(points, BEATS, minit="++", seed=0)
    zones = kmeans2(middles, ZONES, minit="++", seed=0)[1]
    ids = [f"a{area}" for area in range(size)]
    lines = np.linspace(0, SIDE_DEGREES, STREETS)
    blocks = [[(x, lines[k]), (x, lines[k + 1])] for x in lines for k in range(STREETS - 1)]
    streets = shapely.linestrings(np.vstack([blocks, np.flip(blocks, axis=2)]))
    names = tuple(f"Street {block // (STREETS - 1)}" for block in range(len(streets)))
    return zf.Study(
        city=zf.City(
            beats=ids,
            noun="area",
            edges=pairs[pairs[:, 0] < pairs[:, 1]],
            geometry=cells,
            centroids_km=km,
            travel_minutes=2 * np.abs(km[:, None, 0] - km[:, 0])
            + 2 * np.abs(km[:, None, 1] - km[:, 1]),
        ),
        demand=zf.Demand(calls=rng.uniform(0.2, 1.8, size) * 500_000 / size),
        areas=zf.Areas(beats={area: str(beat + 1) for area, beat in zip(ids, beats, strict=True)}),
        current={str(beat + 1): str(zone + 1) for beat, zone in enumerate(zones)},
        objective=zf.plugin("objective", "beat-travel"),
        constraints=[zf.plugin("constraint", "balance", level="beat", tolerance=0.2)],
        underlay=Underlay(lambda: Features(streets, names)),
    )


def paint(page):
    """The gaps between frames, the thread's time in all, and the waits for figures, in ms."""
    devtools = page.context.new_cdp_session(page)
    devtools.send("Performance.enable")

    def thread_ms():
        metrics = devtools.send("Performance.getMetrics")["metrics"]
        return 1000 * next(each["value"] for each in metrics if each["name"] == "ThreadTime")

    page.wait_for_selector("#show-streets")
    page.get_by_role("button", name="Extend").click()
    box, gaps, busy, waits = page.locator("#shapes").bounding_box(), [], 0, []
    for stroke in range(STROKES):
        origin = box["x"] + 40, box["y"] + box["height"] * (stroke + 0.5) / (STROKES + 0.5)
        page.mouse.move(*origin)
        page.mouse.down()
        busy -= thread_ms()
        gaps += page.evaluate(STROKE, origin)
        busy += thread_ms()
        page.mouse.up()
        began = time.perf_counter()
        page.wait_for_selector("#figures[aria-busy=false]")
        waits.append(1000 * (time.perf_counter() - began))
    return gaps, busy, waits


def main():
    study = city_of(int(sys.argv[1]) if sys.argv[1:] else 5000)
    with (
        tempfile.TemporaryDirectory() as plans,
        serving(study, Path(plans)) as site,
        chromium() as browser,
        visit(browser, site.link) as tab,
    ):
        gaps, busy, waits = paint(tab.page)
        moved = tab.page.text_content("#tile-moves .value")
    median, slow = statistics.median(gaps), statistics.quantiles(gaps, n=20)[-1]
    print(f"{len(gaps)} frames moved {moved} of {len(study.city.beats):,} areas")
    print(f"between frames: median {median:.0f} ms, 95th percentile {slow:.0f} ms")
    print(f"the page's thread: {busy / len(gaps):.1f} ms of processor time a frame")
    print(f"from the end of a stroke to its figures: median {statistics.median(waits):.0f} ms")
    print(f"target, 30 frames a second: {'met' if round(median) <= TARGET_MS else 'MISSED'}")


if __name__ == "__main__":
    main()
