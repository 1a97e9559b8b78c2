import pytest

from proposals import BEATS, CALLS, NAMES, ZONES, write_map, write_table


@pytest.fixture
def mapped(tmp_path):
    write_map(tmp_path / "map.geojson", beat=BEATS, zone=ZONES)
    return tmp_path


@pytest.fixture
def totalled(tmp_path):
    write_table(tmp_path / "t.csv", where=NAMES, calls=CALLS)
    return tmp_path
