import io

import attrs
import openpyxl
import polars as pl
import pytest

import zoneframe as zf
from results import AWKWARD_BEATS, AWKWARD_ZONES, full_study, small_study
from zoneframe.outputs.frames import RESULT_TABLES
from zoneframe.outputs.workbook import workbook

NOTHING = {"plans": (), "frontier": {}, "timeline": ()}
NOTHING |= dict.fromkeys(("current", "borders_alone", "units_alone"))


@pytest.fixture(scope="module")
def result():
    return full_study(beats=AWKWARD_BEATS, zones=AWKWARD_ZONES).run()


def test_frames_hold_the_results_figures(result):
    best = result.plans[0]
    plans = result.to_frame()
    assert plans["plan"].to_list() == ["current", "1", "2"]
    assert plans["objective"].to_list() == [p.objective for p in (result.current, *result.plans)]
    hours = result.to_frame("zones").filter(plan="1")["workload_hours"]
    assert hours.var(ddof=0) == pytest.approx(best.objective)
    assert best.to_frame("shifts")["workload_hours"].sum() == pytest.approx(hours.sum())
    assert best.to_frame("priorities")["calls"].sum() == pytest.approx(best.demand.calls.sum())
    assert dict(best.to_frame("beats").select("beat", "zone").rows()) == best.assignment
    assert best.to_frame("moves").rows() == [attrs.astuple(move) for move in best.moves]
    assert result.to_frame("frontier")["limit"].to_list() == [1, 2]
    assert best.to_frame("posts")["units"].to_list() == best.units.ravel().tolist()
    gap = best.to_frame("headlines").filter(figure="workload_gap")
    assert gap["value"].item() == pytest.approx(hours.max() - hours.min())
    gains = dict(result.to_frame("gains").select("plan", "objective").rows())
    assert gains["borders_alone"] == result.borders_alone.objective
    forecast = result.to_frame("timeline").filter(plan="1", forecast=True)
    assert forecast["workload_hours"].to_list() == pytest.approx(hours.to_list())


@pytest.mark.parametrize("table", RESULT_TABLES)
def test_an_empty_table_keeps_its_columns_and_types(result, table):
    empty = attrs.evolve(result, **NOTHING).to_frame(table)
    assert empty.is_empty() and empty.schema == result.to_frame(table).schema
    assert pl.Null not in empty.dtypes


def test_an_unknown_table_is_explained(result):
    with pytest.raises(zf.InputError, match='Did you mean "zones"'):
        result.to_frame("zone")


def test_a_workbook_has_every_table_and_no_formula(result):
    book = openpyxl.load_workbook(io.BytesIO(workbook(attrs.evolve(result, warnings=("=A1",)))))
    filled = [name for name in RESULT_TABLES if name not in ("areas", "trade_off")]
    assert book.sheetnames == [*filled, "warnings"]
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert not [cell for cell in cells if cell.data_type == "f" or cell.hyperlink]
    assert [cell.value for cell in book["beats"]["B"][1:13]] == AWKWARD_BEATS
    assert book["plans"]["C3"].value == pytest.approx(result.plans[0].objective)


def test_a_workbook_names_an_overload():
    result = small_study(load=3.7, objective=zf.plugin("objective", "response-time")).run()
    assert openpyxl.load_workbook(io.BytesIO(workbook(result)))["plans"]["C2"].value == "overloaded"
