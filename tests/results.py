"""Quick results for the tests of outputs, and names that are hard to keep as text."""

import functools
import html
import itertools
import json
import re

import attrs
import numpy as np
import shapely

import zoneframe as zf
from towns import grid_city, plans_within
from zoneframe.report.pages.report import charts_of, report_html

AWKWARD_BEATS = [
    "</script><img src=x onerror=alert(1)>", "=1+1", "$x^$", "{{ 7*7 }}", "[red]a[/red]", "'=2",
    "_hidden", 'a,"b";c', "</text></svg>&amp;", "@SUM(A1)", "東区", "007",
]  # fmt: skip
AWKWARD_ZONES = ["<b>A</b>", "-2+3", r"$\bad$"]
COLUMNS = [0, 0, 1, 2] * 3
CALLS = [5200, 4100, 2600, 1900, 4800, 3900, 2200, 2500, 5600, 3300, 2900, 2100]


@attrs.frozen
class Exhaustive:
    """Tries every plan within so many moves."""

    moves: int = 1

    def search(self, problem, rng):
        legal = filter(problem.is_legal, plans_within(problem, self.moves))
        return zf.Candidates(sorted(legal, key=problem.score)[:10], proved=True)


def squares(rows=3, columns=4):
    cells = itertools.product(range(rows), range(columns))
    corners = [(-84.4 + 0.01 * column, 33.7 - 0.01 * row) for row, column in cells]
    return np.array([shapely.box(x, y, x + 0.01, y + 0.01) for x, y in corners])


def small_study(beats=None, zones="ABC", load=1.0, city=None, **fields):
    """Twelve square beats, of which the first zone has half."""
    named = {"beats": beats} if beats else {}
    city = grid_city(**{"geometry": squares()} | named | (city or {}))
    defaults = {
        "city": city,
        "demand": zf.Demand(calls=load * np.array(CALLS)),
        "current": {beat: zones[zone] for beat, zone in zip(city.beats, COLUMNS, strict=True)},
        "search": Exhaustive(),
        "constraints": [zf.plugin("constraint", "max-moves", limit=1)],
        "sampling": zf.Sampling(when="never"),
        "options": zf.RunOptions(plans=1, workers=1),
    }
    return zf.Study(**defaults | fields)


def full_study(**fields):
    """With something for every section of the report."""
    growth = np.random.default_rng(0).normal(1.02, 0.03, (3, 12)).cumprod(axis=0)
    day = np.tile(np.arange(24) >= 8, 7)
    defaults = {
        "history": zf.History(periods=map(zf.Period, (2021, 2022, 2023)), rates=CALLS * growth),
        "demand": zf.Demand(
            calls=CALLS * growth[-1],
            period="2023",
            priorities={"1": 0.25, "2": 0.75},
            shifts=[
                zf.Shift(name="day", hours=day, call_share=0.8, units=1),
                zf.Shift(name="night", hours=~day, call_share=0.2, units=1),
            ],
        ),
        "predictor": zf.plugin("predictor", "last-period"),
        "search": Exhaustive(2),
        "constraints": [zf.plugin("constraint", "max-moves", limit=2)],
        "sampling": zf.Sampling(when="always", samples=30),
        "options": zf.RunOptions(plans=2, frontier=True, workers=1),
    }
    return small_study(**defaults | fields)


@functools.cache
def full_result():
    """Results are frozen, so one run serves every test."""
    return full_study().run()


@functools.cache
def front_result():
    """With a trade-off, and a covariate that rises from west to east."""
    aims = ("workload-variance", "response-time")
    return small_study(
        constraints=[zf.plugin("constraint", "max-moves", limit=2)],
        options=zf.RunOptions(plans=1, workers=1, trade_off=aims),
        covariates={"<i>income": {0: np.tile([10.0, 20, 30, 40], 3)}},
    ).run()


def page(result, until="</main>"):
    """The report's sections, and its words."""
    source = report_html(result, charts_of(result))
    body = re.sub(r"<[^>]*>", " ", source.partition("<body>")[2].partition(until)[0])
    words = " ".join(html.unescape(body).split())
    assert not re.search(r"\b(nan|inf|None)\b|(,\d{3}){5}", words)
    return re.findall(r'<section id="(\w+)"', source), words


def write_study(folder, tables="", beats='zone = "zone"', names=None):
    """The small study as files, with `tables` added to its TOML."""
    names = names or [f"b{number}" for number in range(12)]
    features = [
        {
            "type": "Feature",
            "properties": {"beat": name, "zone": "ABC"[zone]},
            "geometry": shapely.geometry.mapping(square),
        }
        for name, zone, square in zip(names, COLUMNS, squares(), strict=True)
    ]
    (folder / "beats.geojson").write_text(
        json.dumps({"type": "FeatureCollection", "features": features})
    )
    quoted = (name.replace('"', '""') for name in names)
    rows = "".join(f'"{name}",2024,{calls}\n' for name, calls in zip(quoted, CALLS, strict=True))
    (folder / "demand.csv").write_text("beat,year,calls\n" + rows, encoding="utf-8")
    (folder / "study.toml").write_text(
        f'[beats]\npath = "beats.geojson"\nid = "beat"\n{beats}\n'
        '[demand]\npath = "demand.csv"\nbeat = "beat"\nperiod = "year"\ncalls = "calls"\n'
        f'[[constraint]]\nuse = "max-moves"\nlimit = 1\n{tables}'
    )
    return folder / "study.toml"
