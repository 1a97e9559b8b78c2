"""Sweeps until the states and the load have settled."""

import os
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

import zoneframe as zf
from zoneframe_plugins.evaluators.exact.convergence import LOADS, steer
from zoneframe_plugins.evaluators.exact.lattice import Lattice
from zoneframe_plugins.evaluators.exact.sweeps import sweep
from zoneframe_plugins.evaluators.exact.system import build_system, prompt_dispatches
from zoneframe_plugins.kernels import kernel

Solution = tuple[zf.Floats, zf.Floats, float, int]
"""Each state's share of its layer, the prompt dispatches, the load, and the sweeps taken."""

_BLOCKS = 64


@kernel()
def steady_state(
    mix: zf.Floats,
    minutes: zf.Floats,
    beats: zf.Ints,
    lattice: Lattice,
    load_terms: tuple[float, float, float],
    tolerance: float,
    most_sweeps: int,
) -> Solution:
    system = build_system(mix, minutes, beats, lattice, load_terms[1] > 0)
    memory = np.zeros((3, 3))
    # Numba would compile each kernel below a second time for a literal 0.
    first_row = sweeps = int(np.int64(0))
    change = np.inf
    while sweeps < most_sweeps and steer(system, memory, sweeps, change, tolerance, *load_terms):
        change = sweep(system, first_row, len(system.x))
        sweeps += 1
    load = memory[LOADS, 0]
    return system.x, prompt_dispatches(system, beats, load), load, sweeps


def steady_state_on_threads(
    mix: zf.Floats,
    minutes: zf.Floats,
    beats: zf.Ints,
    lattice: Lattice,
    load_terms: tuple[float, float, float],
    tolerance: float,
    most_sweeps: int,
) -> Solution:
    """The same sweeps, in blocks of rows.

    No two blocks that start in one layer are neighbours, so they can run at once, and the
    answer does not depend on the number of threads.
    """
    system = build_system(mix, minutes, beats, lattice, load_terms[1] > 0)
    rows, strides, layers = len(system.x), lattice.strides, lattice.layers
    size = int(strides[strides * _BLOCKS <= rows].max(initial=1))
    starts = np.arange(0, rows, size)
    waves = [starts[layers[starts] == layer] for layer in np.unique(layers[starts])]
    memory = np.zeros((3, 3))
    sweeps, change = 0, np.inf
    with ThreadPoolExecutor(min(os.cpu_count() or 1, 8)) as pool:
        while sweeps < most_sweeps and steer(
            system, memory, sweeps, change, tolerance, *load_terms
        ):
            blocks = (pool.map(partial(sweep, system), wave, wave + size) for wave in waves)
            change = sum(sum(changes) for changes in blocks)
            sweeps += 1
    load = float(memory[LOADS, 0])
    return system.x, prompt_dispatches(system, beats, load), load, sweeps
