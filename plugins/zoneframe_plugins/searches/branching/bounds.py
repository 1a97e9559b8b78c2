"""The least score that a few more moves could reach."""

import numpy as np

import zoneframe as zf
from zoneframe_plugins.kernels import inner_kernel, lean_kernel
from zoneframe_plugins.searches.bundle import Bundle
from zoneframe_plugins.searches.position import Position, refresh, row_excess, tail_mean
from zoneframe_plugins.searches.precision import ROUNDING
from zoneframe_plugins.searches.problem_arrays import MAX, SUM, VARIANCE, ProblemArrays


class Reach(Bundle):
    """The most that one move can change each figure, by zone and column or by column."""

    rise: zf.Floats
    fall: zf.Floats
    total_rise: zf.Floats
    total_fall: zf.Floats
    row_step: zf.Floats
    """The most that one move can change each row's sum."""
    blur: zf.Floats
    """By column: how far rounding can have moved a figure. Bounds give way by as much."""
    cut_blur: float
    gap: zf.Floats
    """Scratch for each zone's distance from the mean."""
    step: zf.Floats


def reach_of(arrays: ProblemArrays) -> Reach:
    zones, columns = arrays.intercept.shape
    rise, fall = np.zeros((2, zones, columns))
    total_rise, total_fall = np.zeros((2, columns))
    for beat, home in enumerate(arrays.current):
        others = arrays.allowed[beat] & (np.arange(zones) != home)
        if others.any():
            change = arrays.slope[beat] * others[:, None]
            if home < zones:
                change[home] = -arrays.slope[beat, home]
            total = change[others] + (change[home] if home < zones else 0)
            rise, fall = np.maximum(rise, change), np.maximum(fall, -change)
            total_rise = np.maximum(total_rise, total.max(axis=0))
            total_fall = np.maximum(total_fall, -total.min(axis=0))
    return Reach(
        rise=rise,
        fall=fall,
        total_rise=total_rise,
        total_fall=total_fall,
        row_step=_row_steps(arrays),
        blur=ROUNDING * (np.abs(arrays.intercept).max(0) + np.abs(arrays.slope).max(1).sum(0)),
        cut_blur=ROUNDING * arrays.pair_value.sum(),
        gap=np.zeros(zones),
        step=np.zeros(zones),
    )


def _row_steps(arrays: ProblemArrays) -> zf.Floats:
    """A move swaps one of a beat's coefficients for another, or at most cuts all of its pairs."""
    beats, zones = arrays.allowed.shape
    most, least = np.zeros((2, len(arrays.row_low), beats))
    beat = np.repeat(np.arange(beats * zones) // zones, np.diff(arrays.first_entry))
    np.maximum.at(most, (arrays.entry_row, beat), arrays.entry_value)
    np.minimum.at(least, (arrays.entry_row, beat), arrays.entry_value)
    beat = np.repeat(np.arange(beats), np.diff(arrays.first_pair))
    np.add.at(most, (arrays.pair_row, beat), arrays.pair_value)
    return np.asarray((most - least).max(axis=1))


@inner_kernel(inline=True)
def rows_are_out_of_reach(arrays: ProblemArrays, reach: Reach, at: Position, moves: int) -> bool:
    """Whether a row is broken by more than so many moves could mend."""
    for row in range(len(at.totals)):
        if row_excess(arrays, at, row) > moves * reach.row_step[row]:
            return True
    return False


@inner_kernel()
def lower_bound(
    arrays: ProblemArrays, reach: Reach, at: Position, closed: zf.Bools, moves: int
) -> float:
    """No plan within `moves` of this one, with its `closed` zones unchanged, scores less."""
    zones, columns = at.figures.shape
    for scenario in range(arrays.scenarios):
        at.scores[scenario] = 0.0
    for column in range(columns):
        total, most = 0.0, -np.inf
        for zone in range(zones):
            figure = at.figures[zone, column]
            total += figure
            most = max(most, figure - (0 if closed[zone] else moves) * reach.fall[zone, column])
        least_total = total - moves * reach.total_fall[column]
        if arrays.statistic[column] == SUM:
            bound = least_total - reach.blur[column]
        elif arrays.statistic[column] == MAX:
            bound = max(most, least_total / zones) - reach.blur[column]
        else:
            low, high = least_total / zones, (total + moves * reach.total_rise[column]) / zones
            low, high = low - reach.blur[column], high + reach.blur[column]
            bound = _least_squares(reach, at, closed, column, moves, low, high) / zones
        at.scores[arrays.scenario[column]] += arrays.weight[column] * bound
    cut = 0.0
    if arrays.cut_weight:
        cut = max(at.totals[0] - moves * reach.row_step[0] - reach.cut_blur, 0.0)
    return tail_mean(at.scores, arrays.tail) + arrays.cut_weight * cut


@inner_kernel(inline=True)
def _least_squares(
    reach: Reach, at: Position, closed: zf.Bools, column: int, moves: int, low: float, high: float
) -> float:
    """The least Σ (figure − mean)², for a mean from `low` to `high`.

    A move touches two zones. Squares are convex, so it is best to spend each touch where it
    gains most.
    """
    zones = len(reach.gap)
    for zone in range(zones):
        figure = at.figures[zone, column]
        reach.gap[zone] = max(figure - high, low - figure, 0.0)
        step = reach.fall[zone, column] if figure > high else reach.rise[zone, column]
        reach.step[zone] = 0.0 if closed[zone] else step
    for _ in range(2 * moves):
        best, best_gain = -1, 0.0
        for zone in range(zones):
            gap = reach.gap[zone]
            gain = gap**2 - max(gap - reach.step[zone], 0.0) ** 2
            if gain > best_gain:
                best, best_gain = zone, gain
        if best < 0:
            break
        reach.gap[best] = max(reach.gap[best] - reach.step[best], 0.0)
    squares = 0.0
    for zone in range(zones):
        squares += reach.gap[zone] ** 2
    return squares


@inner_kernel()
def most_uneven_zone(arrays: ProblemArrays, at: Position, closed: zf.Bools) -> int:
    """The open zone whose closing would raise the bound most, or -1 if all are closed."""
    zones, columns = at.figures.shape
    best, best_weight = -1, -np.inf
    for zone in range(zones):
        if closed[zone]:
            continue
        weight = 0.0
        for column in range(columns):
            gap = at.figures[zone, column]
            for other in range(zones):
                gap -= at.figures[other, column] / zones
            power = gap * gap if arrays.statistic[column] == VARIANCE else gap
            weight += arrays.weight[column] * power
        if weight > best_weight:
            best, best_weight = zone, weight
    return best


@lean_kernel()
def root_bound(arrays: ProblemArrays, reach: Reach, at: Position, closed: zf.Bools) -> float:
    """The bound on all plans within the move limit of `at`."""
    refresh(arrays, at)
    return lower_bound(arrays, reach, at, closed, arrays.max_moves)
