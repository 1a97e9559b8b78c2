"""A faulty plugin of any kind stops a run with one message that names it and its package."""

import pytest

from installing import installed, study_using, zoneframe
from zoneframe.plugin.hooks import KINDS

SOURCE = """
import numpy as np, zoneframe as zf

NAN = float("nan")

def metrics(hours, **more):
    return zf.ZoneMetrics(workload_hours=hours, calls=1, units=1, **more)

def forecast(rate, beats):
    return zf.Forecast(mean=np.full((1, beats), rate), scenarios=np.ones((1000, 1, beats)))

class Model:
    def __init__(self, answer, slope=None):
        self.estimate = lambda *_: answer
        self.workload = lambda _: None if slope is None else zf.Linear([0, 0], slope)

class Faulty:
    def {method}(self, *given, **named):
        return {answer}

@zf.hookimpl
def {hook}():
    return dict(faulty=Faulty)
"""
ANSWERS = {
    "predictor": ["forecast(NAN, 6)", "forecast(1, 5)", "np.ones(6)"],
    "staffing": ["np.full(6, NAN)", "np.ones(5)", "None"],
    "evaluator": ["metrics(NAN)", "metrics(1, busy=np.ones(99))", "metrics(np.ones(2))", "None"],
    "surrogate": ["Model(metrics(NAN))", "Model(metrics(1), np.ones(3))", "Model(1.0)", "None"],
    "objective": ["NAN", "np.ones(2)", "None"],
    "search": ["zf.Candidates([[NAN] * 6])", "zf.Candidates([[0, 1]])", "[given[0].start]"],
    "constraint": ["NAN", "True", "[NAN]", "np.ones((2, 2))"],
}


@pytest.mark.parametrize(
    ("kind", "answer"),
    [(kind, answer) for kind, answers in ANSWERS.items() for answer in ["1 / 0", *answers]],
)
def test_a_fault_names_the_plugin_and_its_package(tmp_path, capsys, kind, answer):
    source = SOURCE.format(method=KINDS[kind].method, hook=KINDS[kind].hook, answer=answer)
    (tmp_path / "acme.py").write_text(source)
    with installed(tmp_path, "acme-plugins", "acme"):
        code = zoneframe("run", *study_using(tmp_path, kind, "faulty"), "--out", tmp_path / "out")
    assert f'Error: {kind} "faulty" from acme-plugins 1.2' in capsys.readouterr().err
    assert code == 2
    assert not (tmp_path / "out" / "result.json").exists()


def test_a_package_for_another_api_is_explained(tmp_path, capsys):
    (tmp_path / "acme.py").write_text("ZONEFRAME_API = 2")
    with installed(tmp_path, "acme-plugins", "acme"):
        assert zoneframe("evaluate", *study_using(tmp_path, "objective", "theirs")) == 2
    assert "acme-plugins 1.2 is written for version 2 of the plugin API" in capsys.readouterr().err
