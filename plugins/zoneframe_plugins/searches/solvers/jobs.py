"""What passes between a search and its MILP solver's process."""

import math
from pathlib import Path
from typing import Any, Literal

import attrs

import zoneframe as zf
from zoneframe_plugins.searches.solvers.programs.program import Program

_HIGHS_OPTIONS = {
    "mip_rel_gap": 1e-7,
    "mip_abs_gap": 1e-7,
    "threads": 1,
    # Close to a balanced plan the relaxation is weak, so cheap nodes beat clever ones.
    "mip_pscost_minreliable": 0,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_allow_restart": False,
    "mip_pool_soft_limit": 1,
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
}


@attrs.frozen(eq=False)
class Job:
    program: Program
    modeller: str
    solver: str
    nodes: int
    seconds: float | None
    write_to: Path | None
    """Write the program there, and do not solve it."""


@attrs.frozen(eq=False)
class Answer:
    status: Literal["optimal", "infeasible", "stopped"]
    """By the solver's own account. `stopped` covers every limit, and proves nothing."""
    values: list[float] | None = None
    bound: float = -math.inf
    nodes: int = 0
    error: str | None = None


def highs_options(job: Job) -> dict[str, Any]:
    """Those that this version of HiGHS knows. The newer ones only make it quicker."""
    import highspy

    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.silent()
    return {
        name: value
        for name, value in (_HIGHS_OPTIONS | {"mip_max_nodes": job.nodes}).items()
        if highs.setOptionValue(name, value) == highspy.HighsStatus.kOk
    }


def no_such_solver(job: Job, available: list[str]) -> zf.InputError:
    remedy = 'In the zoneframe checkout, run: pip install ".[cbc]"'
    return zf.InputError(
        f'{job.modeller} finds no solver "{job.solver}". '
        + (
            remedy
            if job.solver.lower() == "cbc"
            else f"Install it, or choose from: {', '.join(available)}."
        )
    )
