"""Between sweeps: moves the load towards its fixed point, sets the relaxation, and says when
to stop."""

import math

import zoneframe as zf
from zoneframe_plugins.evaluators.exact.layers import fill_by_layer, layer_means
from zoneframe_plugins.evaluators.exact.sweeps import set_weights
from zoneframe_plugins.evaluators.exact.system import System
from zoneframe_plugins.evaluators.queueing.erlang import busy_count_chances
from zoneframe_plugins.kernels import inner_kernel, kernel

LOADS, RELAXATIONS, GUARDS = range(3)
"""The rows of `memory`: the last three sweeps' loads and relaxations, and the guards' state."""
_RETREATS, _CHECKED_CHANGE, _BRAKE = range(3)


@kernel(error_model="numpy")
def steer(
    system: System,
    memory: zf.Floats,
    sweeps: int,
    change: float,
    tolerance: float,
    base_load: float,
    load_per_minute: float,
    queued_minutes: float,
) -> bool:
    """Prepare the next sweep, given the `change` that the last made. False once settled.

    A change is the L1 distance between the state probabilities before and after a sweep.
    """
    loads, relaxations, guards = memory[LOADS], memory[RELAXATIONS], memory[GUARDS]
    units, step = system.lattice.units, 0.0
    load = loads[0] if sweeps else base_load
    # A zone that could not clear a full queue stays overloaded once a step has overshot, so
    # there the load waits for the states to catch up.
    fragile = base_load + load_per_minute * queued_minutes >= units
    # Moving the load takes a pass over the states, and every other sweep is often enough.
    held = load_per_minute > 0 and (sweeps % 2 == 1 or (fragile and change > 0.01))
    if load_per_minute and not held:
        travel = layer_means(system.x, system.lattice, system.trips)
        travel[units] = queued_minutes
        step = load_step(load, base_load, load_per_minute, travel, min(1 + sweeps / 2, 10.0))
    settled = change < tolerance and not held and abs(step) <= tolerance * load
    if settled and sweeps >= len(loads):
        loads[0] = load + step
        return False

    # Most zones settle before these guards wake: one brakes a load that swings, and the other
    # lowers a relaxation that makes no progress.
    if sweeps > 48 and step:
        swings = step * (loads[0] - loads[2]) < 0
        guards[_BRAKE] = max(guards[_BRAKE] + (1.0 if swings else -0.01), 0.0)
    if sweeps % 48 == 0:
        guards[_RETREATS] += sweeps > 48 + 2 * units and change > guards[_CHECKED_CHANGE]
        guards[_CHECKED_CHANGE] = change
    load = min(load + step / (1 + guards[_BRAKE]), units)
    relaxation = 1 + (best_relaxation(load, units) - 1) * 0.7 ** guards[_RETREATS]
    loads[0], loads[1], loads[2] = load, loads[0], loads[1]
    relaxations[0], relaxations[1], relaxations[2] = relaxation, relaxations[0], relaxations[1]
    if load_per_minute or sweeps < len(loads) or guards[_RETREATS]:
        set_weights(system, loads, relaxations)
        # Near saturation the queue has nearly all the probability, and would hide any change.
        fill_by_layer(system.masses, busy_count_chances(min(load, 0.9 * units), units))
    return True


@inner_kernel()
def best_relaxation(load: float, units: int) -> float:
    """Young's optimum, from an estimate of the rate at which plain Gauss-Seidel converges.

    With very many units it is held back, because errors would swell on their way through the
    layers until rounding spoilt the answer.
    """
    gap = (1 + 2.6 * (load / units) ** 3) / (load + 1)
    return min(2 / (1 + math.sqrt(min(gap, 1.0))), 1 + 18 / units)


@kernel(error_model="numpy")
def load_step(
    load: float, base_load: float, load_per_minute: float, travel: zf.Floats, boldness: float
) -> float:
    """A Newton step on a = base + slope × Σ_k P(k busy | a) × travel_k.

    Where long trips feed on themselves there are several roots. The least is the one that a
    zone reaches from idle, so steps come from below. They are at most `boldness` plain steps
    long, and never pass a plain step by much.
    """
    units = len(travel) - 1
    nudge = 1e-6
    here, lower = busy_count_chances(load, units), busy_count_chances(load * (1 - nudge), units)
    wanted, rise = base_load, 0.0
    for busy in range(units + 1):
        wanted += load_per_minute * travel[busy] * here[busy]
        rise += load_per_minute * travel[busy] * (here[busy] - lower[busy])
    slope = rise / (load * nudge) if load else 0.0
    step = min((wanted - load) / max(1 - slope, 1 / boldness), wanted - load + units / 32)
    return min(max(step, base_load - load), units - load)
