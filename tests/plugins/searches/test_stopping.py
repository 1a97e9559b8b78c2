"""Time limits and Ctrl-C keep the best plan so far."""

import os
import select
import signal
import subprocess
import sys
import threading
from pathlib import Path

import attrs
import pytest

import zoneframe as zf
from towns import rule, town

ENDLESS = {
    "annealing": {"steps": 10**10},
    "branch-and-bound": {"nodes": 10**15},
    "milp": {"nodes": 10**9},
    "cp-sat": {"work": 1e9},
}


def hard_study(search, **options):
    return town(
        rows=8,
        columns=8,
        zones=8,
        evaluator=zf.plugin("evaluator", "additive"),
        search=zf.plugin("search", search, **ENDLESS[search]),
        constraints=[rule("max-moves", limit=20)],
        options=zf.RunOptions(**options),
    )


@pytest.fixture(scope="module", autouse=True)
def _compiled():
    town(search=zf.plugin("search", "branch-and-bound", evaluations=10), rows=2).run()


@pytest.mark.parametrize("search", ENDLESS)
def test_the_time_limit_cuts_the_search_and_says_so(search):
    result = hard_study(search, time_limit=2).run()
    assert (result.status, result.stopped) == ("feasible", "time_limit")
    assert result.plans[0].objective < result.current.objective
    assert any("time_limit" in warning for warning in result.warnings)


@pytest.mark.parametrize("search", ENDLESS)
def test_ctrl_c_keeps_the_best_plan_and_says_so(search):
    timer = threading.Timer(2, os.kill, (os.getpid(), signal.SIGINT))
    study = hard_study(search)

    class Interrupted:
        def search(self, problem, rng):
            timer.start()
            return study.search.search(problem, rng)

    try:
        result = attrs.evolve(study, search=Interrupted()).run()
    finally:
        timer.cancel()
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    assert (result.status, result.stopped) == ("feasible", "interrupted")
    assert result.plans[0].objective < result.current.objective
    assert any("interrupted" in warning for warning in result.warnings)


@pytest.mark.skipif(sys.platform == "win32", reason="process groups are POSIX")
def test_a_solver_does_not_outlive_a_killed_run():
    # The solver's process holds the pipe's writing end, so the pipe closes when it has ended.
    reading, writing = os.pipe()
    code = f"""
import functools, os, subprocess, threading, zoneframe as zf, towns
from zoneframe_plugins.searches.solvers import milp_solver, rounds
from zoneframe_plugins.searches.solvers.programs import fast
subprocess.Popen = functools.partial(subprocess.Popen, pass_fds=[{writing}])
study = towns.town(rows=8, columns=8, zones=8, evaluator=zf.plugin("evaluator", "additive"))
model = rounds.new_model(study.problem)
solver = milp_solver.MilpSolver(fast.fast_program, "pulp", "highs", nodes=1)
solver.solve(model)
solver.nodes, model.cutoff = 10**9, 1e3
threading.Timer(1, os._exit, [9]).start()
solver.solve(model)
"""
    tests = Path(__file__).parents[2]
    done = subprocess.run([sys.executable, "-c", code], cwd=tests, pass_fds=[writing])
    os.close(writing)
    with os.fdopen(reading, "rb") as pipe:
        assert done.returncode == 9
        assert select.select([pipe], [], [], 60)[0]


def test_a_stop_before_sampling_leaves_the_current_plan():
    cancel = threading.Event()
    cancel.set()
    result = town(rows=5, columns=6).run(cancel=cancel)
    assert (result.stopped, result.plans[0].moves) == ("interrupted", ())
