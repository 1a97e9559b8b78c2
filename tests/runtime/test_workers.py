import os
import subprocess
import sys
import threading
from pathlib import Path

import attrs
import pytest

import zoneframe as zf
from towns import rule, town


def sampled_study(**options):
    return town(
        rows=4,
        columns=6,
        constraints=[rule("max-moves", limit=4)],
        search=zf.plugin("search", "annealing", steps=300),  # too short to converge
        sampling=zf.Sampling(samples=150, when="always", refits=1),
        options=zf.RunOptions(**options),
    )


def answer(result):
    return [(plan.objective, plan.labels.tolist()) for plan in result.plans], result.surrogate.r2


def test_the_seed_decides_the_answer_and_the_worker_count_does_not():
    alone = answer(sampled_study(workers=1).run())
    assert answer(sampled_study(workers=3).run()) == alone
    assert answer(sampled_study(workers=1, seed=1).run()) != alone


def test_the_hash_seed_changes_nothing():
    code = (
        "import runpy, sys; module = runpy.run_path(sys.argv[1]);"
        "print(module['answer'](module['sampled_study']().run()))"
    )
    expected = str(answer(sampled_study().run()))
    for seed in ("1", "2"):
        env = os.environ | {"PYTHONHASHSEED": seed, "PYTHONPATH": str(Path(__file__).parents[1])}
        command = [sys.executable, "-c", code, __file__]
        assert subprocess.check_output(command, env=env, text=True).strip() == expected


@pytest.fixture(scope="module")
def cluster():
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        yield cluster


LOCAL_PLUGIN = """
import attrs, zoneframe as zf

@attrs.frozen
class Spread:
    def score(self, evaluation):
        hours = [zone.workload_hours for zone in evaluation.zones.values()]
        return max(hours) - min(hours)

@zf.hookimpl
def zoneframe_objectives():
    return {"spread": Spread}
"""


def test_a_dask_cluster_gives_the_same_answer_with_a_local_plugin(cluster, tmp_path):
    (tmp_path / "spread.py").write_text(LOCAL_PLUGIN)
    registry = zf.Registry.discover([tmp_path / "spread.py"])
    base = sampled_study(scenarios=3)
    study = attrs.evolve(
        base,
        history=zf.History(periods=[zf.Period(2020)], rates=[base.demand.calls]),
        predictor=registry.build("predictor", "last-period"),
        objective=registry.build("objective", "weighted", {"weights": {"spread": 1}}),
        registry=registry,
    )
    remote = attrs.evolve(study).run(scheduler=cluster.scheduler_address)
    local = study.run()
    assert answer(remote) == answer(local)
    assert remote.plans[0].robustness == local.plans[0].robustness
    assert cluster.scheduler.n_tasks > 100


def test_a_dying_worker_changes_nothing(cluster):
    victim, killed = cluster.workers[0].process.process, threading.Event()

    def kill_once(stage, done, total):
        if stage == "Evaluating samples" and not killed.is_set():
            killed.set()
            victim.kill()

    result = sampled_study().run(scheduler=cluster.scheduler_address, progress=kill_once)
    assert killed.is_set()
    assert answer(result) == answer(sampled_study().run())
