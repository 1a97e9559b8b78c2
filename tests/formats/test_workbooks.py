"""What a workbook or another typed file says of its cells is believed, and never guessed again."""

import datetime as dt
import json
import zipfile

import numpy as np
import openpyxl
import polars as pl
import pyogrio
import pytest
import xlsxwriter

from zoneframe import InputError
from zoneframe.formats.notes import Notes
from zoneframe.formats.tables.reader import TableFile, read_table

CALLS = [412.125, 97.0, 250.875]


def workbook(path, rows, merges=(), **options):
    """The table starts at B2, so that a reader which ignores the offset fails."""
    path = path / "t.xlsx"
    with xlsxwriter.Workbook(path, {"default_date_format": "[h]:mm:ss"} | options) as book:
        book.add_worksheet("About").write("A1", "Notes")
        sheet = book.add_worksheet("Data")
        for cells in merges:
            sheet.merge_range(cells, None)
        for number, row in enumerate(rows):
            for place, cell in enumerate(row):
                if isinstance(cell, tuple):
                    sheet.write_formula(number + 1, place + 1, cell[0], None, cell[1])
                else:
                    sheet.write(number + 1, place + 1, cell)
    return path


@pytest.mark.parametrize("decimal", [None, ","])
@pytest.mark.parametrize("suffix", ["xlsx", "ods", "parquet", "json", "dbf", "gpkg"])
def test_a_stored_number_has_no_mark_to_guess(tmp_path, suffix, decimal):
    path, frame = tmp_path / f"t.{suffix}", pl.DataFrame({"beat": list("abc"), "calls": CALLS})
    if suffix in ("parquet", "json"):
        getattr(frame, f"write_{suffix}")(path)
    else:
        fields = [np.array(list("abc"), object), np.array(CALLS)]
        pyogrio.raw.write(str(path), None, fields, frame.columns)
    table = read_table(path, Notes(), ["calls"], options=TableFile(decimal=decimal))
    table = table.without(np.array([False, False, True]), "unwanted")
    assert table.numbers("calls", counts=True, large=True).tolist() == CALLS[:2]
    assert not table.notes.audit().warnings


def test_text_beside_stored_numbers_keeps_its_own_mark(tmp_path):
    calls = [1.234, "1.234", "7,5", 2.5]
    (tmp_path / "t.json").write_text(json.dumps([{"calls": cell} for cell in calls]))
    for path in (tmp_path / "t.json", workbook(tmp_path, [["calls"], *([c] for c in calls)])):
        table = read_table(path, Notes(), ["calls"])
        assert table.numbers("calls").tolist() == [1.234, 1234, 7.5, 2.5]


@pytest.mark.parametrize("date_1904", [False, True])
def test_cells_that_are_stored_as_times_are_durations(tmp_path, date_1904):
    hours = [0.5, 36, 59.5 * 24, 60.5 * 24, 9000.25]
    spans = [dt.timedelta(hours=each) for each in hours]
    path = tmp_path / "t.xlsx"
    with xlsxwriter.Workbook(path, {"date_1904": date_1904}) as book:
        sheet, form = book.add_worksheet(), book.add_format({"num_format": "[h]:mm:ss"})
        sheet.write_column("A1", ["work", *(each / 24 for each in hours)], form)
    pl.DataFrame({"work": spans}).write_parquet(tmp_path / "t.parquet")
    (tmp_path / "t.csv").write_text("\n".join(["work", *(f'"{span}"' for span in spans)]))
    for name in ("t.xlsx", "t.parquet", "t.csv"):
        table = read_table(tmp_path / name, Notes(), ["work"])
        np.testing.assert_allclose(table.numbers("work", unit="hours"), hours)


def test_a_formula_without_a_result_is_named(tmp_path):
    rows = [["beat", "calls", "zone"], ["a", 9, 1], ["b", "=10+1", '=LEFT("1&2")']]
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(tmp_path / "o.xlsx")
    for path, row in ((workbook(tmp_path, rows), 4), (tmp_path / "o.xlsx", 3)):
        with pytest.raises(InputError, match=rf'row {row}: calls is "=10\+1".*recalculate'):
            read_table(path, Notes(), ["beat", "calls"])
        with pytest.raises(InputError, match=r'zone is "=LEFT."1&2'):
            read_table(path, Notes(), ["zone"])
        table = read_table(path, Notes(), ["beat"])
        assert len(table.notes.audit().warnings) == 2
        with pytest.raises(InputError, match="recalculate"):
            table.numbers("calls")


def test_stored_results_are_read_and_a_total_needs_none(tmp_path):
    rows = [["beat", "calls", "units"], ["a", ("=4+5", 9), 1], ["b", ("=1-1", 0), 2]]
    path = workbook(tmp_path, [*rows, ["Total", None, "=SUM(D3:D4)"]])
    table = read_table(path, Notes(), ["calls", "units"])
    assert table.matrix(["calls", "units"]).tolist() == [[9, 1], [0, 2]]


def test_an_error_cell_is_missing_and_reported(tmp_path):
    path = workbook(tmp_path, [["beat", "calls"], ["a", 9], ["b", ("=1/0", "#DIV/0!")]])
    table = read_table(path, Notes(), ["calls"])
    np.testing.assert_array_equal(table.numbers("calls"), [9, np.nan])
    [warning] = table.notes.audit().warnings
    assert "read as empty: row 4" in warning


def test_a_merged_cell_stands_for_each_of_its_rows_but_is_never_added_twice(tmp_path):
    rows = [["Plan"], ["zone", "beat", "n"], [1, "a", 2.125], [None, "b"], [None, "c", 5]]
    path = workbook(tmp_path, rows, ["B2:D2", "B4:B5", "D4:D5"])
    table = read_table(path, Notes(), ["zone", "beat"])
    assert table.ids("zone").to_list() == ["1", "1", None]
    assert table.numbers("n").tolist() == [2.125, 2.125, 5]
    with pytest.raises(InputError, match=r"row 5: n .* unmerge"):
        table.numbers("n", large=True)


def test_a_heading_that_is_merged_down_beside_a_row_of_years(tmp_path):
    rows = [["beat", "Calls"], [None, 2022, 2023], ["a", 1, 2], ["b", 3, 4]]
    table = read_table(workbook(tmp_path, rows, ["B2:B3", "C2:D2"]), Notes(), ["beat"])
    assert table.matrix(["2022", "2023"]).tolist() == [[1, 2], [3, 4]]


def test_merged_cells_of_an_open_document(tmp_path):
    def cell(text, span=1):
        return (
            f'<table:table-cell office:value-type="string" table:number-rows-spanned="{span}">'
            f"<text:p>{text}</text:p></table:table-cell>"
        )

    covered = "<table:covered-table-cell/>"
    rows = [cell("beat") + cell("zone"), cell("a") + cell("N", 2), cell("b") + covered]
    names = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    body = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    with zipfile.ZipFile(tmp_path / "t.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {names}><office:body><office:spreadsheet>"
            f'<table:table table:name="S">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    assert read_table(tmp_path / "t.ods", Notes()).frame.rows() == [("a", "N"), ("b", "N")]
