import numpy as np
import pytest
import shapely

from input_files import Folder, square, warned, write_map
from zoneframe import InputError

CENSUS = "zip,people,median_age,homes\n02134,300,30,1\n02135,100,50,3\n09999,7,7,7\n"
KEYS = {"path": "census.csv", "counts": ["people"], "averages": ["median_age"]}


@pytest.fixture
def folder(tmp_path):
    folder = Folder(tmp_path)
    folder.write("demand.csv", "beat,year,calls\na,2016,1\n")
    folder.write("census.csv", CENSUS)
    return folder


def read(folder, keys, beats=None):
    return folder.read(beats, {"period": "year"}, covariates=keys)


def figures(inputs, year=0):
    return {name: years[year].tolist() for name, years in inputs.history.covariates.items()}


def test_figures_per_beat_and_year_with_gaps(folder):
    folder.write("c.csv", "year,beat,jobs\n15,a,1\n15,b,2\n15,c,6\n16,a,4\n16,b,-\n16,c,9\n")
    inputs = read(folder, {"path": "c.csv"})
    assert figures(inputs, 2015) == {"jobs": [1, 2, 6, 3]}
    assert figures(inputs, 2016) == {"jobs": [4, 2, 9, 5]}
    assert warned(inputs, "1 missing value from another year")
    assert warned(inputs, "missing for beat d")


@pytest.mark.parametrize(
    "crosswalk",
    [
        "a,b,c,d\n2134,100,50,0,0\n2135,0,50,100,100\n",
        "beat,2134,2135\na,1,0\nb,.5,.5\nc,0,1\nd,0,1\n",
        "beat,zip,km2\na,2134,400\nb,2134,200\nb,2135,200\nc,2135,400\nd,2135,400\n",
    ],
)
def test_counts_are_apportioned_and_medians_averaged(folder, crosswalk):
    found = figures(read(folder, KEYS | {"crosswalk": folder.write("x.csv", crosswalk)}))
    np.testing.assert_allclose(found["people"], [200, 120, 40, 40])
    np.testing.assert_allclose(found["median_age"], [30, 40, 50, 50])


def test_shares_of_an_area_leave_out_what_lies_outside_the_city(folder):
    rows = "zip,beat,share\n2134,a,.5\n2134,b,.5\n2135,b,.2\n2135,c,.2\n2135,d,.4\n"
    keys = KEYS | {"crosswalk": folder.write("x.csv", rows), "weight": "people"}
    found = figures(read(folder, keys))
    np.testing.assert_allclose(found["people"], [150, 170, 20, 40])
    assert found["median_age"][1] == pytest.approx((150 * 30 + 20 * 50) / 170)


def test_polygons_apportion_by_area(folder):
    areas = [shapely.box(0, 0, 1500, 1000), shapely.box(1500, 0, 6500, 1000)]
    write_map(folder.path / "zips.shp", areas, ZCTA=["02134", "02135"])
    beats = folder.map([square(n, 0) for n in range(4)])
    inputs = read(folder, {"path": "census.csv", "polygons": "zips.shp"}, beats)
    np.testing.assert_allclose(figures(inputs)["people"], [200, 110, 20, 20])
    np.testing.assert_allclose(figures(inputs)["median_age"], [30, 40, 50, 50])
    assert warned(inputs, "Counts: homes, people. Averages: median_age")


def test_figures_from_after_until_are_not_seen(folder):
    keys = {"path": folder.write("c.csv", "beat,year,jobs\na,2016,1\na,2017,2\n")}
    assert list(read(folder, keys).history.covariates["jobs"]) == [2016, 2017]
    limited = folder.read(demand={"period": "year", "until": 2016}, covariates=keys)
    assert list(limited.history.covariates["jobs"]) == [2016]


def test_bad_covariates_get_one_message(folder):
    with pytest.raises(InputError, match="need crosswalk or polygons"):
        read(folder, KEYS)
    with pytest.raises(InputError, match=r"row 3: beat .* one row for each id and year"):
        read(folder, {"path": folder.write("c.csv", "beat,n\na,1\nA,2\n")})
    with pytest.raises(InputError, match='tables give "n"'):
        read(folder, [{"path": folder.write("c.csv", "beat,n\na,1\n")}] * 2)


def test_census_marks_are_no_figures(tmp_path):
    folder = Folder(tmp_path)
    folder.write("demand.csv", "beat,year,calls\na,2016,1\n")
    folder.write("acs.csv", 'beat,income\na,50000\nb,-666666666\nc,"250,000+"\nd,(X)\n')
    covariates = {"path": "acs.csv", "averages": ["Income"]}
    inputs = folder.read(demand={"period": "year"}, covariates=covariates)
    assert inputs.history.covariates["Income"][0].tolist() == [50_000, 150_000, 250_000, 150_000]
    assert warned(inputs, "census marks")


def test_census_ids_and_names_in_mixed_case(folder):
    folder.write(
        "census.csv",
        "GEO_ID,Age65Plus,PovertyRate\nGeography,Estimate,Percent\n"
        "860Z200US02134,300,30\n860Z200US02135,100,50\n",
    )
    folder.write("x.csv", "zip,beat\n02134,a\n02134,b\n02135,c\n02135,d\n")
    found = figures(read(folder, {"path": "census.csv", "crosswalk": "x.csv"}))
    assert found == {"Age65Plus": [150, 150, 50, 50], "PovertyRate": [30, 30, 50, 50]}
