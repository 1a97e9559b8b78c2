"""Small studies, over every combination of inputs, give an answer or one clear error."""

import datetime as dt
import itertools
import json
import tempfile

import attrs
import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from shapely import LineString

import zoneframe as zf
from input_files import ORIGIN, UTM, Folder, square, write_map

CHOICES = {
    "noun": ["beat", "area"],
    "size": [4, 6, 2, 1],
    "places": ["map", "centres", "none"],
    "adjacency": [None, "row", "all", "broken"],
    "today": ["zones", "one zone", None],
    "work": ["calls", "hours", "years", "times", "units", "points"],
    "travel": [None, "all", "some", "streets"],
    "shifts": [None, "plain", "own units"],
    "units": [1, "cars", "by zone"],
    "covariates": [False, True],
}
USUAL = {name: choices[0] for name, choices in CHOICES.items()}


@attrs.frozen
class Town:
    """Places in two rows, and the tables of a study about them."""

    folder: Folder
    noun: str
    size: int

    @property
    def ids(self):
        return [f"p{n}" for n in range(self.size)]

    @property
    def centres(self):
        return np.column_stack(np.divmod(range(self.size), 2)) * 1000 + 500

    def table(self, name, columns):
        rows = [columns, *zip(*columns.values(), strict=True)]
        return self.folder.write(name, "".join(",".join(map(str, row)) + "\n" for row in rows))

    def pairs(self, name, kind, **more):
        row = list(itertools.pairwise(self.ids))
        pairs = {"all": list(itertools.permutations(self.ids, 2)), "broken": row[:-1]}.get(
            kind, row
        )
        columns = {"from": [a for a, _ in pairs], "to": [b for _, b in pairs]}
        return self.table(name, columns | {key: [cell] * len(pairs) for key, cell in more.items()})

    def city(self, places, adjacency, today, units):
        zones = [1 if today == "one zone" else 1 + 2 * n // self.size for n in range(self.size)]
        columns = {
            self.noun: self.ids,
            "zone": zones,
            "cars": [(n + 1) % 3 for n in range(self.size)],
        }
        keys = {"units": dict.fromkeys(map(str, zones), 2) if units == "by zone" else units}
        keys |= {"zone": "zone"} if today else {}
        if self.noun == "area" and today:
            columns["beat"], keys["beat"] = [f"{z}{n // 2}" for n, z in enumerate(zones)], "beat"
        if adjacency:
            keys["adjacency"] = self.pairs("edges.csv", adjacency)
        if places == "map":
            shapes = [square(*divmod(n, 2)) for n in range(self.size)]
            return keys | {"path": write_map(self.folder.path / "m.gpkg", shapes, **columns).name}
        if places == "centres":
            columns["x_m"], columns["y_m"] = self.centres.T
        return keys | {"path": self.table("places.csv", columns)}

    def work(self, kind):
        if kind in ("calls", "hours", "years"):
            years = np.repeat([2021, 2022, 2023] if kind == "years" else [2023], self.size)
            amounts = 300 * (np.arange(len(years)) % 4 + (self.size == 1))
            columns = {self.noun: self.ids * (len(years) // self.size), "y": years, "n": amounts}
            keys = {"path": self.table("d.csv", columns), "period": "y"}
            return {"demand": keys | {"workload" if kind == "hours" else "calls": "n"}}
        place = np.arange(248) % self.size
        start = [dt.datetime(2023, 3, 1) + dt.timedelta(hours=3 * n) for n in range(len(place))]
        stages = {"received": 0, "dispatched": 1, "arrived": 6, "cleared": 40}
        columns = {k: [at + dt.timedelta(minutes=m) for at in start] for k, m in stages.items()}
        if kind == "points":
            columns["lon"], columns["lat"] = (self.centres + ORIGIN)[place].T
        else:
            columns[self.noun] = np.array(self.ids)[place]
        if kind == "units":
            columns["unit"] = [f"car{n}" for n in place]
        keys = {name: name for name in columns} | ({"crs": UTM} if kind == "points" else {})
        return {"calls": keys | {"path": self.table("log.csv", columns)}}

    def travel(self, kind):
        if kind != "streets":
            return {"path": self.pairs("t.csv", kind, minutes=3)} if kind else {}
        lines = [LineString([(0, 400), (3000, 400), (3000, 1400), (0, 1400)])]
        return {"streets": write_map(self.folder.path / "s.gpkg", lines, kmh=[40]).name}


def inline(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f'"{key}" = {inline(v)}' for key, v in value.items()) + "}"
    return f"[{', '.join(map(inline, value))}]" if isinstance(value, list) else json.dumps(value)


def write_study(
    path, noun, size, places, adjacency, today, work, travel, shifts, units, covariates
):
    town = Town(Folder(path), noun, size)
    tables = {f"{noun}s": town.city(places, adjacency, today, units), "travel": town.travel(travel)}
    tables |= town.work(work)
    if shifts:
        night = {"name": "night"} | ({"units": 2} if shifts == "own units" else {})
        tables["shift"] = [{"name": "day", "hours": [7, 19]}, night]
    if covariates:
        tables["covariates"] = {
            "path": town.table("c.csv", {noun: town.ids, "people": range(size)})
        }
    if work == "years":
        tables["predictor"] = {"use": "spatial-lag" if covariates else "trend"}
    town.folder.write("study.toml", "".join(f"{k} = {inline(v)}\n" for k, v in tables.items()))
    return town.folder.path / "study.toml"


def must_have_an_answer(choices):
    placed = choices["places"] == "map" and choices["adjacency"] != "broken"
    return placed and choices["size"] > 2 and choices["today"]


@settings(max_examples=40)
@given(st.fixed_dictionaries({name: st.sampled_from(each) for name, each in CHOICES.items()}))
@example(USUAL | {"size": 6, "places": "none", "adjacency": "all", "work": "times"})
def test_a_study_gives_an_answer_or_an_input_error(choices):
    with tempfile.TemporaryDirectory() as path:
        try:
            plan = zf.load(write_study(path, **choices)).evaluate()
        except zf.InputError as error:
            assert not isinstance(error, zf.PluginError) or "travel times" in str(error)
            assert not must_have_an_answer(choices)
            assert str(error).endswith((".", "?"))
            return
    assert sum(zone.calls for zone in plan.zones.values()) > 0
    assert sum(beat.calls for beat in plan.beats.values()) == pytest.approx(
        sum(zone.calls for zone in plan.zones.values())
    )
