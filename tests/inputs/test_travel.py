import bz2
import itertools

import networkx as nx
import numpy as np
import pyproj
import pytest
from shapely import LineString

from input_files import ORIGIN, UTM, Folder, left_out, square, warned, write_map
from zoneframe import InputError

GRID = [square(0, 0), square(1, 0), square(0, 1), square(1, 1)]
CENTRES = [(500, 500), (1500, 500), (500, 1500), (1500, 1500)]
BLOCKS = np.array([[0, 1, 1, 2], [1, 0, 2, 1], [1, 2, 0, 1], [2, 1, 1, 0]])
RING = [LineString([CENTRES[a], CENTRES[b]]) for a, b in [(0, 1), (1, 3), (3, 2), (2, 0)]]
HASH = [LineString([(0, at), (2000, at)]) for at in (500, 1500)]
HASH += [LineString([(at, 0), (at, 2000)]) for at in (500, 1500)]
INSIDE = 2 / 3 * np.eye(4)


@pytest.fixture
def folder(tmp_path):
    return Folder(tmp_path)


def by_street(folder, lines, keys=None, **columns):
    write_map(folder.path / "s.gpkg", lines, **columns or {"speed_kmh": [60] * len(lines)})
    return folder.read(folder.map(GRID), travel={"streets": "s.gpkg"} | (keys or {}))


def test_the_default_is_rectilinear_at_30_kmh(folder):
    np.testing.assert_allclose(
        folder.read(folder.map(GRID)).city.travel_minutes, 2 * (BLOCKS + INSIDE)
    )
    assert folder.read().city.travel_minutes is None


def test_a_matrix_and_rows_agree(folder):
    minutes = np.arange(16.0).reshape(4, 4)
    pairs = list(itertools.product(range(4), repeat=2))[::-1]
    rows = "".join(f"{minutes[a, b] * 60},{'abcd'[b]},{'abcd'[a]}\n" for a, b in pairs)
    matrix = "".join(f"{'abcd'[a]},{','.join(map(str, minutes[a, ::-1]))}\n" for a in range(4))
    for text in (f"seconds,to,from\n{rows}", f"d,c,b,a\n{matrix}"):
        inputs = folder.read(travel={"path": folder.write("t.csv", text)})
        np.testing.assert_allclose(inputs.city.travel_minutes, minutes)


def test_gaps_in_a_table_are_filled_and_named(folder):
    travel = {"path": folder.write("t.csv", "from,to,minutes\na,b,3\nb,c,6\nc,d,9\nd,c,12\n")}
    inputs = folder.read(travel=travel)
    np.testing.assert_allclose(inputs.city.travel_minutes[[0, 3]], [[2, 3, 9, 18], [21, 18, 12, 6]])
    for text in ("one direction only", "quickest way through other beats", "no time inside"):
        assert warned(inputs, text)
    with pytest.raises(InputError, match="no time for 6 pairs of beats, such as a to c"):
        folder.read(travel=travel | {"unreachable": "error"})
    folder.write("t.csv", "from,to,minutes\na,b,3\nb,c,6\n")
    with pytest.raises(InputError, match="a to d"):
        folder.read(travel=travel)


@pytest.mark.parametrize(
    "lines",
    [RING, HASH, [*HASH[:2], *(LineString([(x, 501), (x, 1499)]) for x in (500, 1500))]],
    ids=["noded", "crossing", "falling short"],
)
def test_streets_join_where_they_meet(folder, lines):
    minutes = by_street(folder, lines).city.travel_minutes
    np.testing.assert_allclose(minutes, BLOCKS + INSIDE, atol=0.005)


def test_a_bridge_passes_over(folder):
    lines = [*HASH[:3], HASH[3]]
    inputs = by_street(folder, lines, speed_kmh=[60] * 4, bridge=["no", "no", "no", "yes"])
    assert inputs.city.travel_minutes[1, 3] == pytest.approx(3)


@pytest.mark.parametrize(("code", "there", "back"), [("yes", 1, 3), ("TF", 3, 1), ("B", 1, 1)])
def test_one_way_streets(folder, code, there, back):
    inputs = by_street(folder, RING, speed_kmh=[60] * 4, ONE_WAY=[code, "", "", ""])
    assert inputs.city.travel_minutes[[0, 1], [1, 0]] == pytest.approx([there, back])


def test_zero_speeds_and_miles(folder):
    inputs = by_street(folder, RING, SpeedLimit=[0, 35, 35, 35])
    assert inputs.city.travel_minutes[[0, 0], [1, 2]] == pytest.approx([2, 60 / 35 / 1.609344])
    assert warned(inputs, "read as mph")
    assert warned(inputs, "for 1 street, which are driven at 30 km/h")


def test_a_stray_fragment_attracts_no_beat(folder):
    lines = [LineString([(0, 400), (2000, 400), (2000, 1600), (0, 1600)])]
    inputs = by_street(folder, [*lines, LineString([(490, 500), (510, 500)])])
    assert inputs.city.travel_minutes[0, 1] == pytest.approx(1.2)
    assert left_out(inputs, "streets") == {"a stray fragment": 1}


def test_a_pair_without_a_route(folder):
    inputs = by_street(folder, HASH[:2])
    assert inputs.city.travel_minutes[0, 1:] == pytest.approx([1, 2, 4])
    assert warned(inputs, "no route for 8 pairs")
    with pytest.raises(InputError, match="no route"):
        by_street(folder, HASH[:2], {"unreachable": "error"})


def test_routes_agree_with_networkx(folder):
    rng = np.random.default_rng(3)
    graph, lines, speeds, ways = nx.DiGraph(), [], [], []
    for ends in nx.grid_2d_graph(9, 9).edges:
        a, b = (tuple(250 * np.array(end)) for end in ends)
        lines.append(LineString([a, b]))
        speeds.append(rng.uniform(20, 70))
        ways.append(rng.choice(["B", "FT", "TF"], p=[0.7, 0.15, 0.15]))
        allowed = {"B": [(a, b), (b, a)], "FT": [(a, b)], "TF": [(b, a)]}[ways[-1]]
        graph.add_edges_from(allowed, weight=15 / speeds[-1])
    minutes = by_street(folder, lines, kmh=speeds, oneway=list(map(str, ways))).city.travel_minutes
    for a, b in itertools.permutations(range(4), 2):
        assert minutes[a, b] == pytest.approx(
            nx.dijkstra_path_length(graph, CENTRES[a], CENTRES[b])
        )


@pytest.mark.parametrize(("name", "pack"), [("s.osm", bytes), ("s.osm.bz2", bz2.compress)])
def test_an_openstreetmap_extract(folder, name, pack):
    move = pyproj.Transformer.from_crs(UTM, "EPSG:4326", always_xy=True).transform
    places = [move(*np.add(centre, ORIGIN)) for centre in CENTRES]
    ways = {
        (1, 2): {"highway": "primary", "maxspeed": "60", "oneway": "yes"},
        (2, 4): {"highway": "primary", "maxspeed": "30 mph"},
        (4, 3, 1): {"highway": "residential"},
        (1, 4): {"highway": "footway"},
    }
    text = "".join(f'<node id="{n}" lon="{x}" lat="{y}"/>' for n, (x, y) in enumerate(places, 1))
    for number, (nodes, tags) in enumerate(ways.items(), 1):
        text += f'<way id="{number}">' + "".join(f'<nd ref="{node}"/>' for node in nodes)
        text += "".join(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items()) + "</way>"
    travel = {"streets": folder.write(name, pack(f'<osm version="0.6">{text}</osm>'.encode()))}
    inputs = folder.read(folder.map(GRID), travel=travel)
    mile = 2 / 1.609344
    expected = [1, 1 + mile, mile + 120 / 35]
    assert inputs.city.travel_minutes[[0, 0, 1], [1, 3, 0]] == pytest.approx(expected, abs=1e-3)
    assert left_out(inputs, "streets") == {"not a road for cars": 1}


def test_streets_of_another_city_are_an_error(folder):
    with pytest.raises(InputError, match="no street lies near any beat"):
        by_street(folder, [LineString([(90_000, 0), (91_000, 0)])])


@pytest.mark.parametrize(
    ("header", "row", "minutes"),
    [
        ("from,to,sector_minutes", "{a},{b},{n}", 1),
        ("from,to,duration_s", "{a},{b},{n}", 1 / 60),
        ("from,to,hrs", "{a},{b},{n}", 60),
        ("DestinationID,OriginID,Total_Kilometers,Total_Minutes", "{b},{a},9,{n}", 1),
    ],
)
def test_the_names_of_columns_give_the_unit_and_direction(folder, header, row, minutes):
    pairs = enumerate(itertools.product("abcd", repeat=2), start=1)
    text = "\n".join([header, *(row.format(a=a, b=b, n=n) for n, (a, b) in pairs)])
    inputs = folder.read(travel={"path": folder.write("t.csv", text)})
    np.testing.assert_allclose(inputs.city.travel_minutes.ravel(), np.arange(1, 17) * minutes)
    assert not inputs.audit.warnings


def test_a_column_of_times_that_may_be_none_is_questioned(folder):
    rows = "a,b,1\nb,a,0\nb,c,1\nc,d,1\n"
    inputs = folder.read(travel={"path": folder.write("t.csv", f"from,to,cost\n{rows}")})
    assert warned(inputs, "cost was read as minutes")
    assert warned(inputs, "0 minutes for 1 pair")
    with pytest.raises(InputError, match="distance_km is a distance"):
        folder.read(travel={"path": folder.write("t.csv", f"from,to,distance_km\n{rows}")})


@pytest.mark.parametrize(
    "columns",
    [
        {"POSTED_SPD": ["25", "25.0", "2.5E+01", "25 MPH"]},
        {"SpeedLimit": [25] * 4, "FCLASS": ["residential", "local", "arterial", None]},
        {"maxspeed": ["['25 mph', '30 mph']"] * 4, "highway": ["road", "['road', 'service']"] * 2},
    ],
    ids=["a short name", "a city's own classes", "OSMnx"],
)
def test_every_street_is_kept_at_its_limit(folder, columns):
    minutes = by_street(folder, RING, **columns).city.travel_minutes
    np.testing.assert_allclose(minutes, (BLOCKS + INSIDE) * 60 / (25 * 1.609344))


def test_a_one_way_column_under_a_longer_name(folder):
    inputs = by_street(folder, RING, kmh=[60] * 4, ONEWAYCODE=["FT"] * 4)
    np.testing.assert_allclose(inputs.city.travel_minutes[[0, 1], [1, 0]], [1, 3])


def test_an_overpass_download_with_its_nodes_in_no_order(folder):
    degrees = pyproj.Transformer.from_crs(UTM, "EPSG:4326", always_xy=True).transform
    places = {n: degrees(*np.add(CENTRES[n - 1], ORIGIN)) for n in (3, 1, 4, 2)}
    nodes = "".join(f'<node id="{n}" lon="{x}" lat="{y}"/>' for n, (x, y) in places.items())
    way = "".join(f'<nd ref="{n}"/>' for n in (1, 2, 4, 3, 1))
    tags = '<tag k="highway" v="primary"/><tag k="maxspeed" v="60"/>'
    folder.write("s.osm.xml", f'<osm version="0.6">{nodes}<way id="1">{way}{tags}</way></osm>')
    inputs = folder.read(folder.map(GRID), travel={"streets": "s.osm.xml"})
    np.testing.assert_allclose(inputs.city.travel_minutes, BLOCKS + INSIDE, rtol=1e-3)


def numbered(folder, ids):
    folder.write("beats.csv", "beat,zone\n" + "".join(f"{beat},1\n" for beat in ids))
    folder.write("demand.csv", "beat,calls\n" + "".join(f"{beat},1\n" for beat in ids))
    pairs = "".join(f"{a},{b}\n" for a, b in itertools.pairwise(ids))
    folder.write("edges.csv", f"X1,X2\n{pairs}")


@pytest.mark.parametrize("prefix", ["X", "x"])
@pytest.mark.parametrize("corner", ['"",', ""])
@pytest.mark.parametrize("ids", ["1 2 3 4", "011 12 2E47 101", "X1 X2 X3 X4"])
def test_a_matrix_with_the_column_names_that_r_gives(folder, ids, corner, prefix):
    ids, minutes = ids.split(), np.arange(1.0, 17).reshape(4, 4)
    numbered(folder, ids)
    header = ",".join(f'"{prefix}{beat.removeprefix("X")}"' for beat in ids)
    rows = "".join(
        f'"{a}",{",".join(map(str, row))}\n' for a, row in zip(ids, minutes, strict=True)
    )
    city = folder.read(travel={"path": folder.write("t.csv", f"{corner}{header}\n{rows}")}).city
    order = [city.beats.index(beat) for beat in ids]
    np.testing.assert_allclose(city.travel_minutes[np.ix_(order, order)], minutes)


def test_the_default_column_names_of_r_are_no_beats(folder):
    numbered(folder, "1234")
    travel = {"path": folder.write("t.csv", "X1,X2,X3\n1,2,5\n2,3,6\n3,4,7\n")}
    assert folder.read(travel=travel).city.travel_minutes[0, 1:].tolist() == [5, 11, 18]


@pytest.mark.parametrize(("cell", "doubted"), [("0:05:30", False), ("5:30", True)])
@pytest.mark.parametrize(
    "text",
    ["from,to,time\na,b,?\nb,c,?\nc,d,?\n", ",a,b,c,d\na,,?,,\nb,,,?,\nc,,,,?\n"],
    ids=["rows", "matrix"],
)
def test_times_written_as_on_a_clock(folder, text, cell, doubted):
    inputs = folder.read(travel={"path": folder.write("t.csv", text.replace("?", cell))})
    assert inputs.city.travel_minutes[0, 1:].tolist() == [5.5, 11, 16.5]
    assert warned(inputs, "read as minutes") == doubted
