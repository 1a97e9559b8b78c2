"""Every key of every table, with every kind of bad value, gets an error in our own words."""

import datetime as dt
import math
import re
from typing import get_args

import attrs
import pytest

import zoneframe as zf
from zoneframe.inputs.method import OPTION_TABLES, SHARED_KEYS
from zoneframe.inputs.study_data import InputTables
from zoneframe.plugin.hooks import KINDS
from zoneframe.plugin.options import options_of, structure

NUMBERS = [-1, 0, -0.5, 2.5, 10**12, math.inf, -math.inf, math.nan]
OTHERS = ["", "?", True, [], [-1], [[]], ["a", "a"], {}, {"?": -1}, [{}], dt.time(1), None]
PYTHON = re.compile(
    r"'\w+' must|must be [<>]|<class|Attribute\(|NoneType|not supported between|object (is|has)"
    r"|invalid literal|could not convert|cannot convert|unhashable|__init__"
)
REGISTRY = zf.Registry.discover()


def tables_in(kind):
    if attrs.has(kind):
        yield kind
    for inner in [o.type for o in options_of(kind)] if attrs.has(kind) else get_args(kind):
        yield from tables_in(inner)


PLUGINS = [entry.cls for kind in KINDS for entry in REGISTRY.entries(kind)]
ROOTS = [InputTables, *SHARED_KEYS.values(), *(cls for _, cls in OPTION_TABLES.values()), *PLUGINS]
TABLES = list(dict.fromkeys(table for root in ROOTS for table in tables_in(root)))


def smallest_table(cls):
    required = {o.name: o.type for o in options_of(cls) if o.default is attrs.NOTHING}
    filler = {
        name: 8 if {int, float} & {kind, *get_args(kind)} else "a"
        for name, kind in required.items()
    }
    return {**filler, **next(iter(getattr(cls, "example_options", [{}])))}


def objections(build, cls, keys, values):
    table = smallest_table(cls)
    for key in keys:
        for value in values:
            try:
                build(table | {key: value})
            except zf.InputError as error:
                yield str(error)


@pytest.mark.parametrize("cls", TABLES, ids=lambda cls: cls.__name__)
def test_from_a_study_file(cls):
    keys = [option.name for option in options_of(cls)]
    found = list(objections(lambda table: structure(cls, table), cls, keys, NUMBERS + OTHERS))
    assert all(any(key in text for text in found) for key in keys)
    assert not list(filter(PYTHON.search, found))


@pytest.mark.parametrize(
    "cls",
    [
        cls
        for cls in [*TABLES, zf.Term]
        if cls.__module__.startswith(("zoneframe.", "zoneframe_pl"))
    ],
    ids=lambda cls: cls.__name__,
)
def test_no_class_of_ours_uses_attrs_own_validators(cls):
    """Python may call a class directly, and nothing stands between to reword its errors."""
    validators = " ".join(repr(field.validator) for field in attrs.fields(cls))
    assert not re.findall(r"<Validator for|<(?!optional)\w+ validator", validators)


@pytest.mark.parametrize("cls", [zf.RunOptions, zf.Sampling, zf.Targets, zf.Roster, zf.Patrol])
def test_from_python(cls):
    keys = [o.name for o in options_of(cls) if {int, float} & {o.type, *get_args(o.type)}]
    found = list(objections(lambda table: cls(**table), cls, keys, NUMBERS))
    assert found
    assert not list(filter(PYTHON.search, found))
