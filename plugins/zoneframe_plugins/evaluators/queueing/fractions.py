"""The paper's measures of dispatch and travel."""

import numpy as np

import zoneframe as zf
from zoneframe_plugins.evaluators.queueing.erlang import busy_count_chances
from zoneframe_plugins.kernels import kernel


@kernel(error_model="numpy", nogil=False)
def dispatch_measures(
    prompt: zf.Floats, load: float, mix: zf.Floats, minutes: zf.Floats, units: zf.Ints, count: int
) -> tuple[zf.Floats, zf.Floats, zf.Floats, zf.Floats, float, float, float]:
    """ρ_ij, busy shares, ξ_i, T_j, mean travel, the share answered from outside, and P_Q.

    `prompt[i, j]` is the chance that a call in beat j gets a unit of beat i without waiting.
    A queued call gets any unit with equal chance, and it comes from that unit's last call.
    """
    beats = len(mix)
    queued = busy_count_chances(load, count)[count]
    beat_travel = np.zeros(beats)
    travel = queued_travel = 0.0
    for beat in range(beats):
        for origin in range(beats):
            trip = minutes[origin, beat]
            beat_travel[beat] += (prompt[origin, beat] + queued * mix[origin]) * trip
            queued_travel += mix[origin] * mix[beat] * trip
        travel += mix[beat] * beat_travel[beat]

    fractions, busy, unit_travel = np.zeros((count, beats)), np.zeros(count), np.zeros(count)
    unit, inside = 0, 0.0
    for home in range(beats):
        for _ in range(units[home]):
            sent, driven = 0.0, queued_travel * queued / count
            for beat in range(beats):
                at_once = mix[beat] * prompt[home, beat] / units[home]
                fractions[unit, beat] = at_once + mix[beat] * queued / count
                sent += fractions[unit, beat]
                driven += at_once * minutes[home, beat]
            busy[unit] = min(load * sent, 1.0) if load < count else 1.0  # Little's law
            unit_travel[unit] = driven / sent if sent > 1e-12 else minutes[home, home]
            inside += fractions[unit, home]
            unit += 1
    return fractions, busy, unit_travel, beat_travel, travel, max(1 - inside, 0.0), queued
