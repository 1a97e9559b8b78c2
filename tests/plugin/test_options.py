from typing import Literal

import attrs
import pytest

from zoneframe import InputError
from zoneframe.plugin.options import options_of, structure


@attrs.frozen
class Inner:
    size: int


@attrs.frozen(kw_only=True)
class Table:
    count: int = attrs.field(default=1, validator=attrs.validators.ge(0))
    """How
    many."""
    share: float | None = None
    flag: bool = False
    units: int | str = 1
    mode: Literal["a", "b"] = "a"
    ids: tuple[str, ...] = ()
    pairs: tuple[tuple[str, str], ...] = ()
    inner: Inner | None = None


@pytest.mark.parametrize(
    ("key", "given", "expected"),
    [
        ("count", 2.0, 2),
        ("share", 1, 1.0),
        ("units", 2, 2),
        ("units", "2", "2"),
        ("ids", [101, "050"], ("101", "050")),
        ("pairs", [[1, "b"]], (("1", "b"),)),
        ("inner", {"size": 3}, Inner(3)),
    ],
)
def test_values_convert_where_nothing_is_lost(key, given, expected):
    value = getattr(structure(Table, {key: given}), key)
    assert (value, type(value)) == (expected, type(expected))


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"cuont": 1}, 'unknown key "cuont". Did you mean "count"'),
        ({"count": 2.7}, "count is 2.7; expected a whole number"),
        ({"count": True}, "count is true"),
        ({"count": -1}, "'count' must be >= 0"),
        ({"share": float("nan")}, "share is NaN; expected a number"),
        ({"flag": "no"}, "expected true or false"),
        ({"mode": "c"}, 'expected "a" or "b"'),
        ({"ids": "101"}, "expected a list"),
        ({"pairs": [["a"]]}, "a list of 2 entries"),
        ({"inner": {}}, 'inner: the key "size" is missing'),
    ],
)
def test_anything_else_is_an_error_that_names_the_key(table, message):
    with pytest.raises(InputError, match=message):
        structure(Table, table)


def test_help_comes_from_the_text_under_a_field():
    first = options_of(Table)[0]
    assert (first.name, first.default, first.help) == ("count", 1, "How many.")
