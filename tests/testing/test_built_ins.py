import pytest

import zoneframe as zf
from zoneframe.plugin.hooks import KINDS
from zoneframe.testing.running import outcomes, suite_for

REGISTRY = zf.Registry.discover()
BUILT_INS = [
    entry
    for kind in KINDS
    for entry in REGISTRY.entries(kind)
    if entry.cls.__module__.startswith("zoneframe_plugins.")
]
FEWER_EXAMPLES = {"predictor": 3, "search": 2}


@pytest.mark.parametrize("entry", BUILT_INS, ids=lambda entry: entry.name)
def test_every_built_in_conforms_as_it_stands(entry):
    suite = suite_for(entry, None, REGISTRY)
    suite.examples = FEWER_EXAMPLES.get(entry.kind, 8)
    found = dict(outcomes(suite))
    assert len(found) >= 6
    assert {check: message for check, message in found.items() if message} == {}
