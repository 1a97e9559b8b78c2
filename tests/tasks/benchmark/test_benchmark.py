"""Searches are compared on one problem, with equal budgets, and on their own plans alone."""

import json
import math
from pathlib import Path

import attrs
import numpy as np
import pytest

import zoneframe as zf
from installing import zoneframe
from towns import brute_force, grid_city, plans_within, rule, town
from zoneframe.toolkit import BestPlans, neighbouring_plans

EXAMPLES = Path(__file__).parents[3] / "examples"


def small(**fields):
    defaults = {"evaluator": "additive", "constraints": [rule("max-moves", limit=2)]}
    return town(**defaults | fields)


@attrs.frozen
class Scripted:
    answer: object

    def search(self, problem, rng):
        return self.answer(problem, rng)


def everything(problem, rng, *, obedient=True):
    best = BestPlans(problem)
    for plan in plans_within(problem, 2):
        if obedient and problem.should_stop():
            return zf.Candidates(best.plans)
        best.offer(plan)
        if not obedient:
            problem.record(10)
    return zf.Candidates(best.plans, proved=True)


def one_step(problem, rng):
    near = list(filter(problem.is_legal, neighbouring_plans(problem.city, problem.start)))
    return zf.Candidates([near[rng.integers(len(near))]])


def silent(problem, rng):
    everything(problem, rng)
    return zf.Candidates([])


EVERYTHING, ONE_STEP, SILENT = map(Scripted, (everything, one_step, silent))


def test_the_table_agrees_with_brute_force():
    study = small(options=zf.RunOptions(seed=7))
    found = study.benchmark({"all": EVERYTHING, "one": ONE_STEP}, seeds=3)
    scores, whole, lucky = brute_force(study, 2), found.searches["all"], found.searches["one"]
    assert found.seeds == (7, 8, 9)
    assert found.start == study.evaluate().objective
    assert whole.best == whole.median == found.bound == pytest.approx(scores[0])
    assert (whole.gap, whole.evaluations) == (0, len(scores))
    rescored = [study.evaluate(trial.assignment).objective for trial in lucky.trials]
    assert len(set(rescored)) > 1
    assert [lucky.best, lucky.median, lucky.worst] == pytest.approx(sorted(rescored))
    assert lucky.gap == pytest.approx(1 - scores[0] / lucky.median)


def test_a_search_borrows_no_plan_from_the_samples():
    study = small(sampling=zf.Sampling(when="always", samples=30))
    stays = Scripted(lambda problem, rng: zf.Candidates([problem.start]))
    found = study.benchmark({"silent": SILENT, "stays": stays, "all": EVERYTHING}, seeds=1)
    assert found.on_surrogate
    assert (found.searches["silent"].best, found.searches["silent"].trials[0].trace) == (None, ())
    assert found.searches["stays"].best == study.evaluate().objective
    [trial] = found.searches["all"].trials
    assert trial.trace[-1].objective == trial.objective < found.start
    assert {round(point.objective) for point in trial.trace} <= set(
        map(round, brute_force(study, 2))
    )


def test_a_search_that_ignores_its_budget_gains_nothing():
    study = small()
    greedy = Scripted(lambda problem, rng: everything(problem, rng, obedient=False))
    found = study.benchmark({"fair": EVERYTHING, "greedy": greedy}, seeds=1, budget=12)
    scores = [study.problem.score(plan) for plan in plans_within(study.problem, 2)]
    assert (found.searches["fair"].evaluations, found.searches["fair"].best) == (
        12,
        min(scores[:12]),
    )
    assert found.searches["greedy"].best == min(scores[:2]) > min(scores)
    assert found.bound is None
    assert "greedy went past its budget" in found.warnings[0]


def test_false_claims_and_illegal_plans_count_for_nothing():
    searches = {
        "boaster": Scripted(lambda problem, rng: zf.Candidates([problem.start], proved=True)),
        "cheat": Scripted(lambda problem, rng: zf.Candidates([0 * problem.start], proved=True)),
        "some": Scripted(lambda problem, rng: zf.Candidates(everything(problem, rng).plans)),
    }
    found = small().benchmark(searches, seeds=1)
    assert (found.bound, found.searches["cheat"].best) == (None, None)
    assert not found.searches["boaster"].trials[0].proved
    assert [text.split()[0] for text in found.warnings] == ["cheat", "boaster"]


def test_no_search_is_spared_work_by_the_one_before():
    calls = []

    class Counting:
        def evaluate(self, zone):
            calls.append(zone)
            return zf.plugin("evaluator", "additive").evaluate(zone)

    def counted(problem, rng):
        before = len(calls)
        problem.score(one_step(problem, rng).plans[0])
        problem.record(len(calls) - before)
        return zf.Candidates([])

    study = small(evaluator=Counting(), sampling=zf.Sampling(when="never"))
    found = study.benchmark({"a": Scripted(counted), "b": Scripted(counted)}, seeds=1)
    assert found.searches["a"].evaluations == found.searches["b"].evaluations == 1 + 3


def test_a_study_of_areas_compares_the_drawing_of_beats():
    city = grid_city(2, 3, noun="area")
    beats = dict(zip(city.beats, "AABAAB", strict=True))
    study = zf.Study(
        city=city,
        demand=zf.Demand(calls=np.arange(1, 7) * 100),
        areas=zf.Areas(beats=beats),
        objective="beat-travel",
    )
    found = study.benchmark({"all": EVERYTHING}, seeds=1)
    [trial] = found.searches["all"].trials
    plan = zf.Plan(dict.fromkeys("AB", "1"), areas=trial.assignment)
    assert found.level == "beat"
    assert trial.objective == pytest.approx(study.evaluate(plan).objective)
    assert trial.objective < found.start


def test_a_name_takes_the_studys_options_or_its_own():
    study = small(search={"use": "annealing", "restarts": 1, "steps": 50})
    found = study.benchmark(["annealing", "annealing:restarts=2,steps=20"], seeds=1)
    options = found.provenance["options"]["search"].values()
    assert [(each["restarts"], each["steps"]) for each in options] == [(1, 50), (2, 20)]


@pytest.mark.parametrize(
    ("searches", "more", "message"),
    [
        (["anealing"], {}, 'Did you mean "annealing"'),
        (["milp", "milp"], {}, "given twice"),
        (["milp:7"], {}, "NAME:key=value"),
        ([], {}, "no search to compare"),
        ("milp", {"seeds": 0}, "seeds is 0"),
        ("milp", {"budget": math.inf}, "expected a whole number"),
    ],
)
def test_mistakes_are_explained(searches, more, message):
    with pytest.raises(zf.InputError, match=message):
        small().benchmark(searches, **more)


def example(*more):
    plugin = ["--plugin", EXAMPLES / "threshold_search.py"]
    return zoneframe("benchmark", EXAMPLES / "no-map/study.toml", *plugin, *more)


def test_the_example_search_meets_a_built_in_one(tmp_path, capsys):
    searches = ["--search", "threshold:steps=300", "--search", "branch-and-bound"]
    assert example(*searches, "--seeds", 2, "--json", "--out", tmp_path) == 0
    found = json.loads(capsys.readouterr().out)
    assert found == json.loads((tmp_path / "benchmark.json").read_bytes())
    least = brute_force(zf.load(EXAMPLES / "no-map/study.toml"), 2)[0]
    assert [each["best"] for each in found["searches"].values()] == pytest.approx([least] * 2)
    assert found["bound"] == pytest.approx(least)
    assert any(name.endswith("threshold_search.py") for name in found["provenance"]["inputs"])
    for name in ("benchmark.svg", "benchmark.html"):
        assert "threshold:steps=300" in (tmp_path / name).read_text("utf-8")


def test_without_any_plan_there_is_still_a_page(tmp_path):
    found = small().benchmark({"<silent>": SILENT}, seeds=1)
    page = found.save(tmp_path)[0].read_text("utf-8")
    assert "no plan" in page and "<silent>" not in page
    assert "No search returned" in found._repr_html_()


def test_an_impossible_study_exits_with_3(capsys):
    assert example("--set", "constraint.zone-size.max_beats=1") == 3
    assert "No plan meets zone-size" in capsys.readouterr().err


def test_each_trial_has_the_time_limit_to_itself():
    def stubborn(problem, rng):
        while not problem.should_stop():
            pass
        return zf.Candidates([problem.start])

    study = small(options=zf.RunOptions(time_limit=0.02))
    found = study.benchmark({"stubborn": Scripted(stubborn)}, seeds=2)
    assert [trial.objective for trial in found.searches["stubborn"].trials] == [found.start] * 2
    assert found.warnings[0].startswith("stubborn was cut after 0.02 s")
