"""Hands programs to a MILP solver in a child process.

Not every solver can be interrupted, but a process can always be ended. It also keeps whatever a
solver prints away from our own output.
"""

import contextlib
import math
import os
import pickle
import signal
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path

import attrs

import zoneframe as zf
from zoneframe_plugins.searches.solvers.jobs import Answer, Job
from zoneframe_plugins.searches.solvers.model import Model, Solved
from zoneframe_plugins.searches.solvers.programs.program import MARGIN, Program, unit_of

_GRACE_SECONDS = 1.5


@attrs.define(eq=False)
class MilpSolver:
    formulate: Callable[[Model], Program]
    modeller: str
    solver: str
    nodes: int
    """What is left of the budget."""
    tolerance: float = 1e-5
    _child: "subprocess.Popen[bytes] | None" = attrs.field(init=False, default=None)

    def solve(self, model: Model) -> Solved:
        # A plan just under the cutoff must be feasible by more than any tolerance.
        loose = attrs.evolve(model, cutoff=model.cutoff + MARGIN * unit_of(model))
        program = self.formulate(loose)
        program.drop_tiny_coefficients()
        answer = self._ask(model.problem, program, None)
        self.nodes -= answer.nodes
        model.problem.record(answer.nodes)
        blur = 1 + abs(answer.bound) + 1e-3 * max(map(abs, program.objective.values()))
        return Solved(
            [program.labels(model, answer.values)] if answer.values else [],
            exhausted=answer.status == "infeasible",
            bound=(answer.bound - MARGIN * blur) * program.unit,
            spent=answer.status == "stopped" or self.nodes <= 0,
        )

    def write(self, model: Model, path: Path) -> None:
        program = self.formulate(model)
        program.objective = {k: v * program.unit for k, v in program.objective.items()}
        self._ask(model.problem, program, path)

    def close(self) -> None:
        if (child := self._child) is not None:
            self._child = None
            with contextlib.suppress(ProcessLookupError, PermissionError):
                if sys.platform == "win32":
                    child.kill()
                else:
                    os.killpg(child.pid, signal.SIGKILL)  # with any solver that it has started
            child.wait()
            for pipe in filter(None, (child.stdin, child.stdout)):
                with contextlib.suppress(OSError):
                    pipe.close()

    def _ask(self, problem: zf.Problem, program: Program, write_to: Path | None) -> Answer:
        seconds = None if problem.seconds_left == math.inf else max(problem.seconds_left, 0.01)
        nodes = int(min(self.nodes, max(problem.work_left, 1)))
        job = Job(program, self.modeller, self.solver, nodes, seconds, write_to)
        self._child = self._child or subprocess.Popen(
            [sys.executable, "-P", "-m", "zoneframe_plugins.searches.solvers.child"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        with ThreadPoolExecutor(1) as pool:
            running = pool.submit(_exchange, self._child, job)
            try:
                while not wait([running], 0.05).done:
                    # At the time limit the solver stops itself, and has a moment to report.
                    if problem.should_stop() and (
                        problem.seconds_left or not wait([running], _GRACE_SECONDS).done
                    ):
                        return Answer("stopped")
            finally:
                if not running.done():
                    self.close()
        reply = running.result()
        if reply.error:
            raise zf.InputError(reply.error)
        return reply


def _exchange(child: "subprocess.Popen[bytes]", job: Job) -> Answer:
    assert child.stdin is not None and child.stdout is not None
    try:
        pickle.dump(job, child.stdin)
        child.stdin.flush()
        reply: Answer = pickle.load(child.stdout)
    except (OSError, EOFError, pickle.UnpicklingError):
        return Answer("stopped", error=f"the solver {job.solver} crashed. Try another solver.")
    return reply
