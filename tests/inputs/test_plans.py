import csv
import io
import json

import pytest
import xlsxwriter
from hypothesis import example, given, settings
from hypothesis import strategies as st

import zoneframe as zf
from input_files import Folder
from results import AWKWARD_BEATS, AWKWARD_ZONES, small_study
from zoneframe.formats.formulas import protect, unprotect
from zoneframe.formats.notes import Notes
from zoneframe.inputs.plans import reader as plans
from zoneframe.model.records.audit import Audit
from zoneframe.outputs.plan_csv import plan_csv
from zoneframe.outputs.plan_maps import plan_geojson

CITY = zf.City(beats=["050", "101", "2E47"], edges=[(0, 1), (1, 2)])
PLAN = {"050": "Süd", "101": "Süd", "2E47": "2"}
IDS = st.one_of(
    st.text("'=+-@\",;#|\t\n aé1", min_size=1, max_size=5).filter(lambda id: id == id.strip()),
    st.sampled_from(["NA", "-", "Total", "null", "# 1", "a: b", "beat", "zone", "1.0", "01", "1"]),
)


def read_plan(path, city, excluded=(), notes=None):
    demand = zf.Demand(calls=[1.0] * len(city.beats))
    study = zf.Study(city=city, demand=demand, audit=Audit(excluded=tuple(excluded)))
    return plans.read_plan(path, study, notes).assignment


def read(tmp_path, content, name="plan.csv", **options):
    path = tmp_path / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return read_plan(path, options.pop("city", CITY), **options)


@given(st.text("'=+-@\t\r ＝a"))
def test_protection_is_undone_exactly(text):
    assert unprotect(protect(text)) == text
    assert not protect(text).lstrip(" ").startswith(tuple("=+-@＝"))


def test_ordinary_ids_are_written_as_they_are():
    assert plan_csv({"050": "1", "'s-Gravenweg": "N-E"}) == "beat,zone\n050,1\n's-Gravenweg,N-E\n"


@settings(max_examples=150)
@given(st.dictionaries(IDS, IDS, min_size=1, max_size=5))
@example({"=1": "'=1", "'=1": "=1", "''=1": "'"})
@example({"beat": "zone", "Total": "NA", "# 1": "-"})
@example(dict(zip(AWKWARD_BEATS, AWKWARD_ZONES * 4, strict=True)))
def test_every_id_reads_back_and_none_is_a_formula(tmp_path_factory, plan):
    text = plan_csv(plan)
    city = zf.City(beats=plan, edges=[])
    assert read(tmp_path_factory.mktemp("plan"), text, city=city) == plan
    cells = [cell for row in csv.reader(io.StringIO(text)) for cell in row]
    assert not [cell for cell in cells if cell.startswith(tuple("=+-@\t"))]


@pytest.mark.parametrize(
    "content",
    [
        "\ufeffBeat ; ZONE\r\n50;Süd\r\n101,0;Süd\r\n\r\n2e47;2\r\n",
        "beat\tzone\n050\tSüd\n101\tSüd\n2E47\t2\n".encode("utf-16"),
        "Plan of May\n\nzone,note,beat\n2,,2E47\nSüd,,101\nSüd,moved,050\nSüd,,050\n",
        "beat,zone\n050,Süd\n101,Süd\n2E47,2\nTotal,3\n",
        "area,district\n050,Süd\n101,Süd\n2E47,2\n",
        "district,area\nSüd,050\nSüd,101\n2,2E47\n",
        "050,Süd\n101,Süd\n2E47,2\n",
        "Süd,050\nSüd,101\n2,2E47\n",
        'beat,zone\n="050",Süd\n\'101,Süd\n2E47,2\n',
        json.dumps({"assignment": {"050": "Süd", "101": "Süd", "2E47": 2}}),
        json.dumps({"format": 1, "name": "saved on the page", "assignment": PLAN}),
        json.dumps({"format": 1, "plans": [{"assignment": PLAN}, {}]}).encode("utf-16"),
    ],
)
def test_ordinary_saved_forms_give_the_same_plan(tmp_path, content):
    assert read(tmp_path, content) == PLAN
    folder = Folder(tmp_path)
    folder.write("beats.csv", "beat\n050\n101\n2E47\n")
    folder.write("demand.csv", "beat,calls\n101,1\n")
    keys = {"zone": None, "plan": "plan.csv", "adjacency": None, "links": [["050", "101"]]}
    assert folder.read(keys).current == PLAN


def test_a_guessed_encoding_is_a_warning(tmp_path):
    with pytest.warns(UserWarning, match="Windows-1252"):
        assert read(tmp_path, plan_csv(PLAN).encode("cp1252")) == PLAN


def test_a_workbook_is_read(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "plan.xlsx") as book:
        sheet = book.add_worksheet()
        for row, cells in enumerate([("Beat", "Zone"), (50, "Süd"), (101, "Süd"), ("2E47", 2)]):
            sheet.write_row(row, 0, cells)
    assert read_plan(tmp_path / "plan.xlsx", CITY) == PLAN


def test_our_geojson_reads_back(tmp_path):
    study = small_study(AWKWARD_BEATS, AWKWARD_ZONES)
    text = plan_geojson(study.evaluate())
    assert read(tmp_path, text, "plan.geojson", city=study.city) == study.current


def test_a_beat_that_the_study_excludes_is_named_and_left_out(tmp_path):
    notes = Notes()
    assert read(tmp_path, plan_csv(PLAN | {"0": "9"}), excluded=["0"], notes=notes) == PLAN
    assert "beat 0 is not part of the study" in notes.audit().warnings[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("beat,zone\n050,1\n101,1\n", "plan.csv gives no zone for beat 2E47"),
        ("beat,zone\n050,1\n1011,1\n", 'row 3: there is no beat "1011". Did you mean "101"'),
        ("beat,zone\n050,1\n101,\n", "row 3: beat 101 has no zone"),
        ("beat,zone\n050,1\n,2\n", "row 3: the beat is empty"),
        ("beat,zone\n050,1\n50,2\n", 'row 3: zone is "2"; expected "1", as an earlier row'),
        ("beat,area,calls\n050,1,2\n", '"zone"'),
        ("", "plan.csv"),
        ('{"format": 2, "plans": []}', "has format 2, and this zoneframe reads format 1"),
        ('{"format": 1, "status": "infeasible", "plans": []}', "its status is infeasible"),
        ('{"format": 1, "plans": [{"assignment": {"050": []}}]}', "holds no plan"),
        ('{"format": 1, "pla', "not valid JSON"),
        pytest.param('{"a":' * 100_000, "not valid JSON", id="deep"),
    ],
)
def test_a_bad_plan_is_explained(tmp_path, content, message):
    with pytest.raises(zf.InputError, match=message):
        read(tmp_path, content)


def test_a_folder_or_a_missing_file_is_explained(tmp_path):
    with pytest.raises(zf.InputError, match=r"is a folder\. Name a file, such as"):
        read_plan(tmp_path, CITY)
    with pytest.raises(zf.InputError, match="no such file"):
        read_plan(tmp_path / "absent.csv", CITY)
