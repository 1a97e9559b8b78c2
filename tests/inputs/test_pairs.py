import numpy as np
import pytest

from zoneframe import InputError
from zoneframe.formats.notes import Notes
from zoneframe.formats.tables.reader import read_table
from zoneframe.inputs.matching import UNKNOWN, Matcher
from zoneframe.inputs.pairs import read_pairs

BEATS = Matcher(["1", "2", "3"])
ROWS = ["3,33,31,32", "1,13,11,12", "2,23,21,22"]


def pairs_of(folder, lines):
    (folder / "t.csv").write_text("\n".join(lines))
    return read_pairs(read_table(folder / "t.csv", Notes()), BEATS, BEATS)


@pytest.mark.parametrize(
    ("header", "form"),
    [
        (",beat", "{n},{row}"),
        (",", "{n},{row}"),
        ("id", "{n},{row}"),  # a header that is one name short
        ("OBJECTID,from", "{n},{row}"),
        ("id,name", "{n},{row}"),
        ("line,origin", "{n},{row}"),
        (",Unnamed: 0,id", "{n},{n},{row}"),
        (",zone", "{row[0]},{zone}{rest}"),
    ],
)
def test_row_numbers_and_zones_are_not_the_labels_of_a_matrix(tmp_path, header, form):
    rows = [
        form.format(n=n, row=row, zone=min(n, 2), rest=row[1:]) for n, row in enumerate(ROWS, 1)
    ]
    pairs = pairs_of(tmp_path, [f"{header},3,1,2", *rows])
    assert len(pairs.values) == 9
    np.testing.assert_array_equal(pairs.values, 10 * pairs.first + pairs.second + 11)


@pytest.mark.parametrize("name", ["", "id", "No.", "#", "row_id"])
def test_row_numbers_before_a_list_of_pairs(tmp_path, name):
    pairs = pairs_of(tmp_path, [f"{name},a,b", "1,3,1", "2,1,2"])
    assert (pairs.first.tolist(), pairs.second.tolist()) == ([2, 0], [0, 1])


def test_ids_that_a_program_wrote_with_an_exponent():
    beats = Matcher(["101", "2E47", "100000", "1010", "1012", "20"])
    names = ["1.01E+02", "1,01E+02", "2.00E+47", f"{2e47:f}"[:-7], "1e+05", "1.01e+03", "2E1"]
    assert [beats.code(name) for name in names] == [0, 0, 1, 1, 2, 3, UNKNOWN]
    with pytest.raises(InputError, match="any of 1010, 1012"):
        beats.code("1.01E+03")
