import io
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.image import imread

from zoneframe.report.charts.axes import Axis, round_ticks, rows
from zoneframe.report.charts.chart import Chart
from zoneframe.report.charts.marks import Dots, Label, Picture, Shape, Trace, rectangle, text_width
from zoneframe.report.charts.plot import Plot
from zoneframe.report.charts.scale import Scale
from zoneframe.report.charts.svg import inline_svg


def labels(picture):
    return {mark.text: mark for mark in picture.marks if isinstance(mark, Label)}


@pytest.mark.parametrize(
    ("low", "high", "texts"),
    [
        (0, 63_000, ["0", "20,000", "40,000", "60,000"]),
        (-0.31, 0.31, ["−0.2", "0", "0.2"]),
        (0.1, 0.3, ["0.1", "0.15", "0.2", "0.25", "0.3"]),
    ],
)
def test_ticks_are_round_numbers(low, high, texts):
    assert list(round_ticks(low, high, 5).values()) == texts


def test_a_dot_stands_level_with_its_ticks():
    plot = Plot()
    plot.dots([20], [1], "#000000")
    picture = plot.picture(Axis("Hours", 0, 40), rows(["North", "South", "A very long name"]))
    [(x, y)] = next(mark.points for mark in picture.marks if isinstance(mark, Dots))
    texts = labels(picture)
    assert (x, y) == pytest.approx((texts["20"].x, texts["South"].y))
    assert texts["North"].y > texts["South"].y
    assert texts["A very long name"].x > text_width("A very long name", 9)


@pytest.mark.parametrize("values", [[], [0, 0], [5, 5], [1, np.nan], [1e12, 1e12 + 1e-3]])
def test_marks_stay_on_the_picture_whatever_their_range(values):
    plot = Plot()
    plot.dots(values, values, "#000000")
    picture = plot.picture(Axis(), Axis(low=0))
    points = next(mark.points for mark in picture.marks if isinstance(mark, Dots))
    assert ((points > 0) & (points < [picture.width, picture.top])).all()


def test_rounding_does_not_gather_along_an_outline():
    points = np.cumsum(np.full((500, 2), 0.149), axis=0)
    svg = inline_svg(Picture(100, 100, [Shape([Trace(points)], edge="#000000")]), "")
    steps = re.findall(r"-?[\d.]+", ElementTree.fromstring(svg)[0].get("d"))
    drawn = np.array(steps, dtype=float).reshape(-1, 2).cumsum(axis=0) * [1, -1]
    assert np.abs(drawn - points).max() <= 0.0501


def test_a_png_has_the_marks_where_the_picture_does():
    picture = Picture(72, 72, [Shape([rectangle(0, 0, 36, 72)], "#ff0000")])
    pixels = imread(io.BytesIO(Chart("", picture).file("png")))
    assert pixels[100, [50, 150], :3].tolist() == [[1, 0, 0], [1, 1, 1]]


def test_a_scale_holds_its_ends_and_greys_what_is_missing():
    scale = Scale("", ("#000000", "#fefefe"), 0, 10)
    colours = ["#000000", "#7f7f7f", "#fefefe", "#b9b9b9"]
    assert scale.colours_of([-3, 5, 99, np.nan]) == colours
