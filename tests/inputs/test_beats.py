import numpy as np
import pytest

from input_files import Folder, edges, left_out, warned
from zoneframe import InputError
from zoneframe.outputs.plan_csv import plan_csv

LINE = {"ab", "bc", "cd"}


@pytest.fixture
def folder(tmp_path):
    return Folder(tmp_path)


def test_ids_match_loosely_and_keep_the_maps_spelling(folder):
    folder.write("beats.csv", "beat,zone,people,zip\n101,1.0,5,02134\n050,1.0,,02135\n"
                 "2E47,2.0,7,02136\nB2,2.0,8,02137\n")  # fmt: skip
    folder.write("edges.csv", "50,101.0\n0101,2e47\n2E47, b2\n")
    folder.write("demand.csv", "beat,calls\n50.0,1\n 101 ,2\n2e47,3\nb2,4\n2E+47,5\n")
    inputs = folder.read()
    assert inputs.current == {"2E47": "2", "050": "1", "101": "1", "B2": "2"}
    assert inputs.city.beats == ("2E47", "050", "101", "B2")
    assert inputs.demand.calls.tolist() == [3, 1, 2, 4]
    assert inputs.city.edges.tolist() == [[0, 2], [0, 3], [1, 2]]
    assert inputs.city.attributes["people"] == (7, None, 5, 8)
    assert inputs.city.attributes["zip"][0] == "02136"


def test_columns_named_like_patterns_or_code(folder):
    folder.write("beats.csv", "*,^z.*$,^.$\na,1,1.5\nb,1,2\nc,2,3\nd,2,4\n")
    folder.write("demand.csv", "*,'; DROP TABLE t; --,^x$\na,1,Total\nb,2,\n")
    inputs = folder.read({"id": "*", "zone": "^z.*$"}, {"calls": "'; DROP TABLE t; --"})
    assert inputs.demand.calls.tolist() == [1, 2, 0, 0]
    assert inputs.city.attributes == {"^z.*$": (1, 1, 2, 2), "^.$": (1.5, 2, 3, 4)}


def test_an_ambiguous_id_is_an_error(folder):
    folder.write("beats.csv", "beat,zone\n050,1\n50,1\n")
    folder.write("edges.csv", "from,to\n050,50\n")
    folder.write("demand.csv", "beat,calls\n50,1\n50.0,2\n")
    with pytest.raises(InputError, match=r'row 3: beat "50.0" could be any of "050", "50"'):
        folder.read()


def test_ids_that_look_like_something_else_survive(folder):
    plan = {"-": "NA", "=1+1": "NA", "NA": "NA", "Total": "=2", "# 1": "=2"}
    rows = "".join(f"{beat},1\n" for beat in plan)
    folder.write("beats.csv", f"beat,zone\n{rows}")
    folder.write("edges.csv", "from,to\n-,=1+1\n=1+1,NA\nNA,Total\nTotal,# 1\n")
    folder.write("demand.csv", f"beat,calls\n{rows}")
    assert folder.read().demand.calls.tolist() == [1] * 5
    inputs = folder.read({"zone": None, "plan": folder.write("plan.csv", plan_csv(plan))})
    assert inputs.current == plan
    assert len(inputs.city.edges) == 4


def test_a_total_row_is_no_beat_and_says_so(folder):
    folder.write("beats.csv", "beat,zone\na,1\nb,1\nc,2\nd,2\nTotal,6\n")
    inputs = folder.read()
    assert inputs.city.beats == tuple("abcd")
    assert warned(inputs, "row 6 was taken for a total")


@pytest.mark.parametrize(
    "text",
    [
        '"",a,b,c,d\na,0,1,0,0\nb,1,0,1,0\nc,0,1,0,1\nd,0,0,1,0\n',
        "d,c,b,a\na,0,0,1,1\nb,0,1,1,1\nc,1,1,1,0\nd,1,1,0,0\n",
        "beat;a;b;c;d;x\na;;1;;;1\nb;;;1;;\nc;;;;1;\nx;1;;;;\n",
        "b,a\nc,b\nd,c\n",
        "one,other,length\na,b,5\nb,a,5\nb,c,7\nc,d,1\n",
        "from,to,adjacent\na,b,1\nb,c,1\nc,d,1\na,d,0\n",
        ",i,j\n0,a,b\n1,b,c\n2,c,d\n",
    ],
)
def test_adjacency_as_a_matrix_or_a_list(folder, text):
    folder.write("edges.csv", text)
    assert edges(folder.read()) == LINE


def test_links_and_barriers(folder):
    assert edges(folder.read({"links": [["A", "d"]], "barriers": [["c", "b"]]})) == {
        "ab",
        "cd",
        "ad",
    }


def test_the_island_policies(folder):
    folder.write("beats.csv", "beat,zone\na,1\nb,1\nc,2\nd,1\n")
    assert edges(folder.read()) == LINE | {"bd"}
    assert edges(folder.read({"barriers": [["b", "d"]]})) == LINE | {"ad"}
    kept = folder.read({"islands": "keep"})
    assert edges(kept) == LINE
    assert warned(kept, "Beat d is detached from zone 1")
    with pytest.raises(InputError, match="Beat d is detached from zone 1"):
        folder.read({"islands": "error"})


def test_beats_without_a_zone(folder):
    folder.write("beats.csv", "beat,zone\na,North\nb,NORTH\nc,South\nd,NA\n")
    inputs = folder.read()
    assert inputs.current == {"a": "NORTH", "b": "NORTH", "c": "South"}
    assert inputs.audit.excluded == ("d",)
    assert left_out(inputs, "demand") == {"an excluded beat": 1}
    assert folder.read({"unzoned": "nearest"}).current["d"] == "South"
    assert folder.read({"placeholders": []}).current["d"] == "NA"
    assert folder.read({"zone": None}).current is None


def test_zone_0_is_a_placeholder_only_if_it_is_small(folder):
    def zones(zeros):
        labels = [0] * zeros + [1] * 9 + [2] * 9
        folder.write(
            "beats.csv", "beat,zone\n" + "".join(f"{n},{z}\n" for n, z in enumerate(labels))
        )
        folder.write("edges.csv", "".join(f"{n},{n + 1}\n" for n in range(len(labels) - 1)))
        folder.write("demand.csv", "beat,calls\n1,5\n")
        return list(folder.read().current.values())

    assert zones(2) == ["1"] * 11 + ["2"] * 9
    assert zones(5).count("0") == 5


@pytest.mark.parametrize(
    ("header", "points"),
    [
        ("x_km,y_km", "0,0 1,0 0,1 1,1"),
        ("x,y", "0,0 1000,0 0,1000 1000,1000"),
        ("Longitude,Latitude", "10,60 10.01792,60 10,60.008976 10.01792,60.008976"),
    ],
)
def test_centres_give_neighbours_and_travel(folder, header, points):
    rows = "".join(f"{b},1,{xy},2.25\n" for b, xy in zip("abcd", points.split(), strict=True))
    folder.write("beats.csv", f"beat,zone,{header},area_km2\n{rows}")
    inputs = folder.read({"adjacency": None}, travel={"speed_kmh": 60})
    assert edges(inputs) == {"ab", "ac", "bd", "cd"}
    np.testing.assert_allclose(inputs.city.travel_minutes[0], [1, 1, 1, 2], rtol=1e-3)


@pytest.mark.parametrize(
    ("text", "keys", "message"),
    [
        (None, {"adjacency": None}, "nothing says which beats are neighbours"),
        (None, {"id": "bead"}, 'Did you mean "beat"'),
        (None, {"links": [["a", "e"]]}, 'links: there is no beat "e"'),
        (None, {"links": [["a", "c"]], "barriers": [["c", "a"]]}, "in links and barriers"),
        (None, {"plan": "plan.csv"}, "both give the current plan"),
        (None, {"exclude": list("abcd")}, "leaves out every beat"),
        (None, {"units": 0}, "units is 0"),
        ("beat,zone\na,1\na,2\n", {}, "beat a has zone 1 and 2, in rows 2, 3"),
        ("beat,zone\na,1\nb,\n", {"unzoned": "error"}, "no zone for b"),
        ("beat,zone,n\na,1,1\nb,1,1.5\n", {"units": "n"}, 'row 3: n is "1.5"'),
        ("beat,zone\n" + "".join(f"{n},1\n" for n in range(5001)), {}, "5,001 beats"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_beats_get_one_message(folder, text, keys, message):
    if text:
        folder.write("beats.csv", text)
    with pytest.raises(InputError, match=message):
        folder.read(keys)


@pytest.mark.parametrize(
    "text",
    [
        ",a,b,c,d\na,,x,,\nb,x,,X,\nc,,x,,x\nd,,,x,\n",
        ",a,b,c,d\na,FALSE,TRUE,FALSE,FALSE\nb,TRUE,FALSE,TRUE,FALSE\nc,FALSE,TRUE,FALSE,TRUE\n",
        "a,b,c,d\n0,1,0,0\n1,0,1,0\n0,1,0,1\n0,0,1,0\n",
        "one,other,touches\na,b,yes\nb,c,yes\nc,d,yes\na,d,no\n",
        "src_BEAT,nbr_BEAT,LENGTH,NODE_COUNT\na,b,90,0\nb,c,90,0\nc,d,90,0\na,d,0,1\n",
    ],
    ids=["crosses", "true and false", "no row labels", "yes and no", "ArcGIS"],
)
def test_neighbours_as_programs_list_them(folder, text):
    folder.write("edges.csv", text)
    inputs = folder.read({"islands": "keep"})
    assert edges(inputs) == LINE


def test_row_numbers_are_not_taken_for_beats(folder):
    folder.write("beats.csv", "beat,zone\n1,1\n2,1\n3,1\n4,1\n")
    folder.write("demand.csv", "beat,calls\n1,1\n")
    folder.write("edges.csv", "OBJECTID,one,other,note\n1,3,4,bridge\n2,1,2,\n3,1,3,\n")
    inputs = folder.read()
    assert edges(inputs) == {"34", "12", "13"}
    assert warned(inputs, "whatever its note")
