"""Whatever a file holds, reading it gives values or an InputError."""

import contextlib
import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from input_files import Folder, square
from zoneframe import InputError
from zoneframe.formats.dates.spans import UndecidedError, spans_of
from zoneframe.formats.toml import read_toml

FEATURES = [
    {
        "type": "Feature",
        "properties": {"beat": beat, "zone": 1},
        "geometry": shape.__geo_interface__,
    }
    for beat, shape in zip("ab", [square(0, 0, 0.5), square(1, 0, 0.5)], strict=True)
]
FILES = {
    "beats.csv": "beat,zone,units,x,y,area\na,1,1,0,0,1\nb,1,2,1,0,1\nc,2,1,2,0,1\nd,2,1,3,0,1\n",
    "edges.csv": ",a,b,c,d\na,0,1,0,0\nb,1,0,1,0\nc,0,1,0,1\nd,0,0,1,0\n",
    "demand.csv": "beat,when,calls,p,q\na,1/1/16,5,1,2\nb,2/1/16,6,1,2\nc,2/1/16,7,0,1\n",
    "travel.csv": "from,to,minutes\na,b,1\nb,c,2\nc,d,3\n",
    "plan.csv": "beat,zone\na,1\nb,1\nc,2\nd,2\n",
    "census.csv": "zip,year,people,median\n1,2016,5,6\n2,2016,7,8\n",
    "cross.csv": "a,b,c,d\n1,100,50,0,0\n2,0,50,100,100\n",
    "map.geojson": json.dumps({"type": "FeatureCollection", "features": FEATURES}),
}
PIECES = [
    *',;\t\n\r"\0 -.0a[]{}:#', "", "NA", "Total", "1e400", "9" * 30, "null", "2016", "beat", "é",
    "\ufeff", "٣", "²", "\\ud800", "-1", "sep=", "[[]]",
]  # fmt: skip
edits = st.lists(
    st.tuples(st.floats(0, 1), st.sampled_from([0, 1, 1, 2, 5, 30]), st.sampled_from(PIECES)),
    min_size=1,
    max_size=4,
)


def edited(text, changes):
    for where, length, piece in changes:
        start = int(where * len(text))
        text = text[:start] + piece + text[start + length :]
    return text


def read_with(folder, name, content):
    for file, text in (FILES | {name: content}).items():
        folder.write(file, text)
    beats = {
        "map.geojson": {"path": name, "adjacency": None},
        "plan.csv": {"zone": None, "plan": name},
    }
    return folder.read(
        beats.get(name, {"units": "units"}),
        {"period": "when", "priorities": {"high": "p", "low": "q"}},
        travel={"path": "travel.csv"},
        covariates={"path": "census.csv", "crosswalk": "cross.csv"},
    )


@pytest.mark.parametrize("name", FILES)
def test_damaged_files(tmp_path, name):
    folder = Folder(tmp_path)
    assert read_with(folder, name, FILES[name]).demand.calls.any()

    @given(edits)
    def check(changes):
        with contextlib.suppress(InputError):
            inputs = read_with(folder, name, edited(FILES[name], changes))
            assert np.isfinite(inputs.city.travel_minutes).all()
            assert all(account.used >= 0 for account in inputs.audit.files)

    check()


@given(st.binary(max_size=200) | edits.map(lambda e: edited('[a]\npath = "b\\c"\n', e).encode()))
def test_any_study_file(tmp_path_factory, content):
    path = tmp_path_factory.getbasetemp() / "fuzzed.toml"
    path.write_bytes(content)
    with contextlib.suppress(InputError):
        assert isinstance(read_toml(path), dict)


@given(st.lists(st.text("0129/-. qjanfy:", max_size=11), max_size=6))
def test_any_period_labels(labels):
    with contextlib.suppress(UndecidedError):
        assert all(span.start < span.end for span in spans_of(labels).values())
