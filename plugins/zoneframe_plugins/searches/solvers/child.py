"""The MILP solver's process: it answers jobs from its standard input until that closes."""

import os
import pickle
import signal
import sys
import threading
import time

import zoneframe as zf
from zoneframe_plugins.searches.solvers.jobs import Answer, Job


def answer(job: Job) -> Answer:
    if job.modeller == "pulp":
        from zoneframe_plugins.searches.solvers.with_pulp import run
    else:
        from zoneframe_plugins.searches.solvers.with_pyomo import run

    began = time.monotonic()
    try:
        found = run(job)
    except zf.InputError as error:
        return Answer("stopped", error=str(error))
    except OSError as error:
        return Answer("stopped", error=f"{error.filename}: {error.strerror}. Check the path.")
    except Exception as error:
        return Answer("stopped", error=f"the solver {job.solver} failed: {error}. Try another.")
    # CBC says "infeasible" when its time runs out in preprocessing.
    if found.status == "infeasible" and time.monotonic() - began >= (job.seconds or float("inf")):
        return Answer("stopped")
    return found


def _end_with_parent(parent: int) -> None:
    """A parent that is killed cannot end us, and a solver might run on for hours."""
    while os.getppid() == parent:
        time.sleep(0.5)
    os.killpg(
        os.getpid(), signal.SIGKILL
    )  # the group that we lead, with any solver that we have started


def main() -> None:
    if sys.platform != "win32":
        threading.Thread(target=_end_with_parent, args=[os.getppid()], daemon=True).start()
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # solvers print to it
    while sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
        pickle.dump(answer(pickle.load(sys.stdin.buffer)), replies)
        replies.flush()


if __name__ == "__main__":
    main()
