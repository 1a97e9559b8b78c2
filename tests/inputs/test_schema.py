import tomllib
from pathlib import Path

import jsonschema
import pytest

import zoneframe as zf
from zoneframe.inputs.schema import study_schema

ROOT = Path(__file__).parents[2]
SCHEMA = study_schema(zf.Registry.discover())
LEAST = '[beats]\npath = "b.shp"\n[demand]\npath = "d.csv"\n'


def test_it_is_a_schema_that_accepts_our_studies():
    jsonschema.Draft7Validator.check_schema(SCHEMA)
    for path in ("examples/no-map/study.toml", "zoneframe/apps/demo/study.toml"):
        jsonschema.validate(tomllib.loads((ROOT / path).read_text()), SCHEMA)
    jsonschema.validate(tomllib.loads(LEAST + "[search]\nrestarts = 2"), SCHEMA)


@pytest.mark.parametrize(
    "extra",
    [
        "[serch]",
        "[run]\nplans = 'three'",
        "[run]\nrisk = 'high'",
        "[search]\nuse = 'milp'\nrestarts = 2",
        "[predictor]\nahead = 2",
        "[[constraint]]\nuse = 'max-moves'",
        "[calls]\npath = 'c.csv'",
    ],
)
def test_it_rejects_what_the_loader_rejects(extra):
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(tomllib.loads(LEAST + extra), SCHEMA)


def test_every_key_has_help():
    def undocumented(schema):
        if isinstance(schema, dict):
            for key, value in schema.get("properties", {}).items():
                if value.get("description") == "":
                    yield key
        children = schema.values() if isinstance(schema, dict) else schema
        for child in children if isinstance(schema, dict | list) else ():
            yield from undocumented(child)

    assert not list(undocumented(SCHEMA))
