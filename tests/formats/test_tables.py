import csv
import datetime as dt
import gzip
import io
import zipfile

import numpy as np
import polars as pl
import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

from zoneframe import InputError
from zoneframe.formats.files import expand
from zoneframe.formats.notes import Notes
from zoneframe.formats.tables import delimited
from zoneframe.formats.tables.reader import TableFile, read_table

CLEAN = "beat,name,calls\n050,Café,1234.5\n2E47,Nord,7\n101,Süd,\n"
SAVED = {
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "windows-1252": CLEAN.encode("cp1252"),
    "mixed encodings": CLEAN.encode().replace("ü".encode(), b"\xfc"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no final newline": CLEAN.rstrip(),
    "end-of-file mark": CLEAN + "\x1a",
    "null padding": CLEAN.replace("Nord", "Nord\0"),
    "semicolons": "beat;name;calls\n050;Café;1.234,5\n2E47;Nord;7\n101;Süd;NA\n",
    "pipes": CLEAN.replace(",", "|"),
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "thousands": CLEAN.replace("1234.5", '"1,234.5"'),
    "spaced thousands": CLEAN.replace("1234.5", '"1\u202f234,5"'),
    "dash": CLEAN.replace("Süd,", "Süd,-"),
    "lower-case na": CLEAN.replace("Süd,", "Süd,na"),
    "titles": "Calls, by beat\nPrinted:,1 May\n\n" + CLEAN + "\n,,\nSource: the records unit\n",
    "padded title": "Calls by beat,,\n,,\n" + CLEAN,
    "total": CLEAN + "Grand Total,,1241.5\n",
    "header case": CLEAN.replace("beat,name,calls", " BEAT , Name,Calls\u00a0"),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "padded rows": CLEAN.replace("\n", ",\n").replace("calls,", "calls"),
    "spaces before quotes": 'beat, name, calls\n050, "Café", "1,234.5"\n2E47, Nord, 7\n101, Süd\n',
    "repeated header": CLEAN.replace("2E47", "beat,name,calls\n2E47"),
    "row names": "beat,name,calls\n1,050,Café,1234.5\n2,2E47,Nord,7\n3,101,Süd,NA\n",
    "gzip": gzip.compress(CLEAN.encode()),
}


@pytest.fixture
def read(tmp_path):
    def run(content, needs=(), **keywords):
        path = tmp_path / "t.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_table(path, Notes(), needs, **keywords)

    return run


def assert_clean(table):
    assert table.ids("beat").to_list() == ["050", "2E47", "101"]
    assert table.text("name").to_list() == ["Café", "Nord", "Süd"]
    np.testing.assert_array_equal(table.numbers("calls"), [1234.5, 7, np.nan])


@pytest.mark.parametrize("needs", [(), ("beat", "calls")])
@pytest.mark.parametrize("name", SAVED)
def test_a_table_as_people_save_it_reads_as_the_clean_one(read, name, needs):
    assert_clean(read(SAVED[name], needs))


def test_a_zip_with_one_table(read):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("export/t.csv", CLEAN)
        archive.writestr("__MACOSX/._t.csv", "x")
    assert_clean(read(buffer.getvalue()))


def test_a_workbook_is_read_from_the_sheet_with_the_columns(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "t.xlsx") as book:
        book.add_worksheet("About").write("A1", "Notes")
        sheet = book.add_worksheet("Data")
        sheet.write("B2", "Calls by beat")
        rows = [
            ["Beat", "Name", "Calls"],
            ["050", "Café", 1234.5],
            ["2E47", "Nord", 7],
            [101, "Süd"],
        ]
        for number, row in enumerate([*rows, ["Total", None, 1241.5]]):
            sheet.write_row(3 + number, 1, row)
    table = read_table(tmp_path / "t.xlsx", Notes(), ["beat", "calls"])
    assert_clean(table)
    assert table.rows.tolist() == [5, 6, 7]
    with pytest.raises(InputError, match='Did you mean "Data"'):
        read_table(tmp_path / "t.xlsx", Notes(), options=TableFile(sheet="Dat"))


def test_damaged_parquet_gets_one_message_and_no_panic(tmp_path, capfd):
    path, refused = tmp_path / "t.parquet", 0
    pl.DataFrame({"beat": list("abcd")}).write_parquet(path, compression="uncompressed")
    whole = path.read_bytes()
    for place in range(4, 80):
        path.write_bytes(whole[:place] + b"\0" + whole[place + 1 :])
        try:
            read_table(path, Notes())
        except InputError:
            refused += 1
    assert refused
    assert not capfd.readouterr().err


def test_parquet_cells_become_text(tmp_path):
    when = pl.Series([dt.datetime(2016, 7, 1, 9)]).dt.replace_time_zone("America/New_York")
    pl.DataFrame({"beat": [101.0], "at": when, "*": [1]}).write_parquet(tmp_path / "t[1].parquet")
    table = read_table(tmp_path / "t[1].parquet", Notes(), ["at", "beat"], only=True)
    assert table.frame.rows() == [("101", "2016-07-01 09:00:00-04:00")]


@pytest.mark.parametrize(
    ("text", "counts", "expected", "warns"),
    [
        ("a,n\nx,1.234\ny,2.500", False, [1.234, 2.5], False),
        ('a,n\nx,"1,234"\ny,12', True, [1234, 12], False),
        ("a\tn\nx\t3,250\ny\t4,125", False, [3.25, 4.125], True),
        ("a;n\nx;3.250\ny;4.125", False, [3.25, 4.125], True),
        ('a,n\nx,"1,234"\ny,"0,5"', False, [1.234, 0.5], False),
        ("a;n\nx;1.234\ny;987", False, [1234, 987], True),
        ("a\tn\nx\t1.234\ny\t987", True, [1234, 987], True),
        ("a;n\nx;1.234\ny;2.500", True, [1234, 2500], True),
        ("a;n\nx;1,234\ny;2,500", False, [1.234, 2.5], True),
        ("a;n\n0,5;1.234\ny;5", False, [1234, 5], False),
        ("a;n\nx;1.234\ny;2.5", True, [1.234, 2.5], False),
        ("a,n\nx,$40\ny,1'200\nz,12%\nw,1e3", False, [40, 1200, 12, 1000], False),
    ],
)
def test_the_decimal_mark(read, text, counts, expected, warns):
    table = read(text)
    assert table.numbers("n", counts=counts).tolist() == expected
    assert bool(table.notes.audit().warnings) == warns


def test_the_decimal_mark_can_be_given(read):
    assert read("a,n\nx,1.234", options=TableFile(decimal=",")).numbers("n") == [1234]


@pytest.mark.parametrize("cell", ["n/a", "-3", "inf", "1e99", "12 or so", "1.2.3"])
def test_a_bad_number_names_its_row(read, cell):
    table = read(f"Title\n\nbeat,calls\na,1\n\nb,{cell}\n")
    with pytest.raises(InputError, match=f't.csv, row 6: calls is "{cell}"; expected a number'):
        table.numbers("calls")
    assert np.isnan(table.numbers("calls", strict=False)[1])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("beat,call\na,1\n", 'no column "calls". Did you mean "call"'),
        ("beat,calls,Calls ,calls\na,1,2,3\n", "columns 2, 4 are all named"),
        ("beat,calls\na,1\nb,1,234\nc,5\n", "row 3 has more cells"),
        ('beat,calls\na,1\n"b,2\nc,3\n', "row 3: a quote"),
        ('beat,calls\na,"1\nb,2\nc,"3"\n', "row 2: a quote"),
        ("<!DOCTYPE html><html>", "web page"),
        (bytes(range(256)) * 4, "binary data"),
        (gzip.compress(CLEAN.encode())[:-12], "cannot be read"),
    ],
)
def test_a_broken_table_gets_one_message(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content, ["calls"])


def test_stray_quotes_swallow_no_rows(read):
    table = read('id,what\n1,5" pipe\n2,x\n3,a 6" knife\n4,"two\nlines"\n5,"Joe" said\n')
    assert table.ids("what").to_list() == ['5" pipe', "x", 'a 6" knife', "two\nlines", "Joe said"]


def test_every_row_is_accounted_for(read):
    table = read("beat,n\na,1\nb,2,3\nTotal,4\nSum,5\nc,6\n", skip_broken=True, ids=["Sum"])
    account = table.account("demand")
    assert (account.read, account.used) == (5, 3)
    assert {group.reason: group.examples for group in account.left_out} == {
        "a total": ("row 4",),
        "more cells than the header": ("row 3",),
    }


def test_a_column_name_is_never_a_pattern(read):
    table = read("^a.*$,*,ab\n1,2,3\n", ["^a.*$", "*"], only=True)
    assert [table.numbers(name)[0] for name in ("^a.*$", "*")] == [1, 2]


cells = st.text(alphabet='xy ,;"\né', max_size=6).map(lambda text: f"<{text}>")


@given(st.lists(st.tuples(cells, cells), min_size=1, max_size=12), st.sampled_from(",;\t"))
def test_what_the_csv_module_writes_reads_back_across_blocks(tmp_path_factory, rows, separator):
    path = tmp_path_factory.mktemp("csv") / "t.csv"
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, delimiter=separator).writerows([("one", "two"), *rows])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(delimited, "_BLOCK_CELLS", 4)
        table = read_table(path, Notes(), ["one", "two"])
    assert table.frame.rows() == rows
    assert table.rows.tolist() == list(range(2, len(rows) + 2))


def test_patterns_expand_in_a_folder_whose_name_looks_like_one(tmp_path):
    folder = tmp_path / "data [old]"
    folder.mkdir()
    for name in ("b.csv", "a.csv", "~$a.csv"):
        (folder / name).touch()
    assert [path.name for path in expand(folder, ["*.csv", "a.csv"])] == ["a.csv", "b.csv"]
    with pytest.raises(InputError, match="No file matches"):
        expand(folder, "*.xlsx")
