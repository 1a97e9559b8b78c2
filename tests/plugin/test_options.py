from pathlib import Path
from typing import Literal

import attrs
import cattrs
import pytest
from attrs import validators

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
        ({"count": -1}, "count is -1; expected 0 or more. Change the value."),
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


@pytest.mark.parametrize(
    ("kind", "given"),
    [(int, 2.7), (int, True), (bool, "no"), (float, "nan"), (str, [1]), (tuple[str, ...], "101")],
)
def test_cattrs_alone_would_take_what_we_refuse(kind, given):
    cls = attrs.make_class("One", {"key": attrs.field(type=kind)})
    assert cattrs.structure({"key": given}, cls).key is not given
    with pytest.raises(InputError, match=r"key is .*; expected"):
        structure(cls, {"key": given})


def test_cattrs_alone_cannot_choose_in_a_union():
    with pytest.raises(cattrs.errors.StructureHandlerNotFoundError):
        cattrs.structure(2, int | str)


@pytest.mark.parametrize(
    ("validator", "given", "expected"),
    [
        (validators.optional(validators.lt(1)), 1, "less than 1"),
        (validators.gt(0), "x", "more than 0"),
        (validators.in_({"b", "a"}), "c", '"a" or "b"'),
        (validators.instance_of(str), 1, "text"),
        (validators.min_len(1), [], "a length of 1 or more"),
        (validators.max_len(1), "ab", "a length of 1 or less"),
        (validators.matches_re("a+"), "b", "text of the form a+"),
        (validators.deep_iterable(validators.ge(0)), [-1], "0 or more"),
        (validators.is_callable(), 1, "another value"),
        (validators.not_(validators.in_([1])), 1, "another value"),
    ],
)
def test_a_plugin_may_use_attrs_own_validators(validator, given, expected):
    cls = attrs.make_class("One", {"key": attrs.field(validator=validator)})
    with pytest.raises(InputError, match=r"^key is ") as caught:
        structure(cls, {"key": given})
    assert str(caught.value).endswith(f"; expected {expected}. Change the value.")


@pytest.mark.parametrize(
    ("kind", "given", "expected"),
    [
        (Path | None, "a", Path("study/a")),
        (str | Path, "a", Path("study/a")),
        (Path | Literal["auto"], "auto", "auto"),
        (list[Path], ["a", "b"], [Path("study/a"), Path("study/b")]),
        (Path | tuple[Path, ...], ["a"], (Path("study/a"),)),
        (dict[str, Path], {"x": "a"}, {"x": Path("study/a")}),
        (str, "a", "a"),
    ],
)
def test_paths_are_relative_to_the_study_at_any_depth(kind, given, expected):
    inner = attrs.make_class("Inner", {"key": attrs.field(type=kind)})
    outer = attrs.make_class("Outer", {"inner": attrs.field(type=inner)})
    assert structure(outer, {"inner": {"key": given}}, (), Path("study")).inner.key == expected
