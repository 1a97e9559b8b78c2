import json

import pytest

import zoneframe as zf
from zoneframe.inputs.overrides import parse_override

STUDY = """
[beats]
path = "beats.csv"
id = "beat"
zone = "zone"
adjacency = "edges.csv"

[demand]
path = "demand.csv"
beat = "beat"
period = "year"
calls = "calls"
on_scene_minutes = 30

[travel]
path = "travel.csv"

[[constraint]]
use = "max-moves"
limit = 2
"""

TEN_LINES = '''
import attrs
import zoneframe as zf

@attrs.frozen
class BusiestZone:
    """Workload of the busiest zone."""

    def score(self, evaluation: zf.Evaluation) -> float:
        return max(zone.workload_hours for zone in evaluation.zones.values())

@zf.hookimpl
def zoneframe_objectives():
    return {"busiest-zone": BusiestZone}
'''


def write_study(folder, text=STUDY, order=1):
    beats = range(1, 7)
    tables = {
        "beats": ["beat,zone", *(f"{b},{'AB'[b > 4]}" for b in beats)],
        "edges": ["from,to", *(f"{b},{b + 1}" for b in beats[:-1])],
        "demand": ["beat,year,calls", *(f"{b},2020,{4000 + b}" for b in beats)],
        "travel": ["from,to,minutes", *(f"{a},{b},{2 + abs(a - b)}" for a in beats for b in beats)],
    }
    folder.mkdir(exist_ok=True)
    for name, (header, *rows) in tables.items():
        (folder / f"{name}.csv").write_text("\n".join([header, *rows[::order]]))
    (folder / "study.toml").write_text(text)
    return folder / "study.toml"


def test_row_order_changes_nothing(tmp_path):
    forward, backward = (zf.load(write_study(tmp_path / str(k), order=k)).run() for k in (1, -1))
    assert [plan.to_dict() for plan in forward.plans] == [plan.to_dict() for plan in backward.plans]


@pytest.mark.parametrize(
    ("extra", "message"),
    [
        ("[serch]", 'unknown table "serch". Did you mean "search"'),
        ("[search]\nuse = 'anealing'", r'\[search\]: .*Did you mean "annealing"'),
        ("[search]\nstep = 5", r'\[search\]: .*Did you mean "steps"'),
        ("[search]\nuse = 'os.system'", 'there is no search "os.system"'),
        ("[surrogate]\nsample = 5", 'Did you mean "samples"'),
        ("[predictor]\nahead = 2", '"use" must name one of: .*spatial-lag'),
        ("[predictor]\nuse = 'trend'\nahead = 0", "ahead is 0; expected 1 or more"),
        ("[run]\nplans = 'three'", r"\[run\]: plans is \"three\"; expected a whole number"),
        ("[[constraint]]\nuse = 'pin'", r'number 2: .*"beats" is missing'),
    ],
)
def test_mistakes_name_the_file_the_table_and_the_remedy(tmp_path, extra, message):
    with pytest.raises(zf.InputError, match=rf"^study\.toml: .*{message}"):
        zf.load(write_study(tmp_path, STUDY + extra))


@pytest.mark.parametrize(
    "key", ["constraint.limit", "constraint.0.limit", "constraint.max-moves.limit"]
)
def test_set_reaches_a_constraint(tmp_path, key):
    study = zf.load(write_study(tmp_path), overrides=dict([parse_override(f"{key}=5")]))
    assert [constraint.limit for constraint in study.constraints] == [5]


def test_set_reads_toml_or_plain_text_and_paths_follow_the_study(tmp_path):
    texts = ["search.use=milp", "search.write_model=m.lp", 'constraint.pin.beats=["1", 2]']
    study = zf.load(write_study(tmp_path), overrides=dict(map(parse_override, texts)))
    assert study.search.write_model == tmp_path / "m.lp"
    assert study.constraints[1].beats == ("1", "2")


def test_a_ten_line_objective_runs_from_the_command_line(tmp_path, cli):
    (tmp_path / "busiest.py").write_text(TEN_LINES)
    choice = ["--plugin", tmp_path / "busiest.py", "--set", "objective.use=busiest-zone"]
    cli("run", write_study(tmp_path), "--out", tmp_path / "out", *choice)
    best = json.loads((tmp_path / "out/result.json").read_text())["plans"][0]
    assert best["moves"] == [{"beat": "4", "from": "A", "to": "B"}]
    assert best["objective"] == max(zone["workload_hours"] for zone in best["zones"].values())
