import csv
from collections import Counter

import numpy as np
import pytest

import zoneframe as zf
from input_files import left_out, warned


def pairs(city):
    return {f"{city.beats[a]}-{city.beats[b]}" for a, b in city.edges}


def load(data, beats, demand, **others):
    """Atlanta's study file, with other tables."""
    tables = {"beats": beats, "demand": demand, "constraint": []} | others
    return zf.load(data / "atlanta/observed.toml", overrides=tables)


@pytest.fixture(scope="module")
def atlanta(data):
    return zf.load(data / "atlanta/observed.toml")


def test_atlanta_gives_the_papers_variance(atlanta):
    assert atlanta.evaluate().objective == pytest.approx(33_441_928, abs=0.5)


def test_atlanta_with_the_fewest_keys(data, atlanta):
    study = load(
        data,
        {"path": "APD_BEAT_2011_region.shp", "id": "BEAT", "plan": "zones_2011.csv"},
        {
            "path": "workload.csv",
            "period": "year",
            "workload": "workload",
            "workload_unit": "seconds",
        },
        covariates={"path": "census.csv", "crosswalk": "cross_map.csv"},
    )
    assert study.evaluate().objective == atlanta.evaluate().objective
    assert len(pairs(study.city) & pairs(atlanta.city)) == 188
    assert pairs(study.city) - pairs(atlanta.city) == {"111-406", "404-406", "405-406"}

    with (data / "atlanta/cross_map.csv").open() as file:
        header, *rows = csv.reader(file)
    shares = {row[0]: float(row[1 + header.index("202")]) for row in rows}
    with (data / "atlanta/census.csv").open() as file:
        census = [r for r in csv.DictReader(file) if r["year"] == "2016" and shares.get(r["zip"])]
    ages, weights = [float(r["median_age"]) for r in census], [shares[r["zip"]] for r in census]
    age = study.history.covariates["median_age"][2016][study.city.index("202")]
    assert age == pytest.approx(np.average(ages, weights=weights))


def test_carrollton_with_its_streets(data):
    study = load(
        data,
        {"path": "../carrollton/areas.gpkg", "id": "PDGrid", "zone": "BEATNUMBER"},
        {"path": "../carrollton/RA_Calls.dbf", "beat": "ra", "calls": "Cnt_ra"},
        travel={"streets": "../carrollton/streets.gpkg"},
    )
    city = study.city
    assert set(study.current.values()) == {str(zone) for zone in range(1, 13)}
    assert len(city.beats) == 325
    assert "2E47" in city.beats
    assert sum(left_out(study, "demand").values()) == 82
    assert warned(study, "359 streets")
    assert not study.evaluate().violations

    # Wheeler's plan lists the drive from each district's centre to each of its areas.
    place = {str(number): beat for beat, number in enumerate(city.attributes["NumberId"])}
    with (data / "carrollton/PMed_Results1.csv").open() as file:
        trips = [row for row in csv.DictReader(file) if row["source"] != row["dest"]]
    ours = [city.travel_minutes[place[trip["source"]], place[trip["dest"]]] for trip in trips]
    theirs = [float(trip["dist"]) for trip in trips]
    assert np.corrcoef(ours, theirs)[0, 1] > 0.8
    assert np.median(np.divide(ours, theirs)) == pytest.approx(1, abs=0.2)


def test_carrolltons_raw_areas_give_the_published_beats(data):
    tidy = zf.load(data / "carrollton/beats.toml")
    tables = {
        "areas": {"path": "areas.gpkg", "id": "PDGrid", "beat": "BEATNUMBER"},
        "demand": {"path": "RA_Calls.dbf", "area": "ra", "calls": "Cnt_ra"},
    }
    raw = zf.load(data / "carrollton/beats.toml", overrides=tables)
    assert raw.areas.beats == tidy.areas.beats
    assert raw.demand.calls.tolist() == tidy.demand.calls.tolist()
    assert sorted(Counter(tidy.current.values()).values()) == [4, 4, 4]
    assert (raw.city.border_km > 0).all()


def test_seattle_by_month_and_by_year(data):
    beats = {"path": "../seattle/beats.geojson", "zone": "first_prec"}
    demand = {"path": "../seattle/crime_stats.csv", "beat": "Police Beat"}
    demand |= {"period": "REPORT_DATE", "calls": "STAT_VALUE"}
    monthly = load(data, beats, demand)
    assert (len(monthly.city.beats), len(monthly.history.periods)) == (51, 76)
    totals = Counter()
    with (data / "seattle/crime_stats.csv").open() as file:
        for row in csv.DictReader(file):
            totals[row["Police Beat"], row["REPORT_DATE"][-4:]] += int(row["STAT_VALUE"])
    yearly = load(data, beats, demand | {"frequency": "year"})
    assert yearly.demand.period == "2013"
    assert yearly.demand.calls.tolist() == [totals[beat, "2013"] for beat in yearly.city.beats]
