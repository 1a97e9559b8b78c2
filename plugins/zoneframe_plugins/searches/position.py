"""A plan that changes in place, one beat at a time, with its score and its faults."""

import numpy as np

import zoneframe as zf
from zoneframe_plugins.kernels import inner_kernel
from zoneframe_plugins.searches.bundle import Bundle
from zoneframe_plugins.searches.problem_arrays import MAX, SUM, ProblemArrays

TOLERANCE = zf.Rules.TOLERANCE
_CENTRE, _SUM, _SQUARES = range(3)


class Position(Bundle):
    labels: zf.Ints
    size: zf.Ints
    """Beats in each zone. Zones that are being dissolved come last."""
    members: zf.Ints
    """By zone, in no order; `slot` says where each beat stands."""
    slot: zf.Ints
    moves: int
    """How many of `moved` are in use."""
    moved: zf.Ints
    moved_slot: zf.Ints
    figures: zf.Floats
    """By zone and column of the objective."""
    moments: zf.Floats
    """By column: a centre, and the sum of the figures' distances from it and of their squares."""
    totals: zf.Floats
    """Each row's sum."""
    piece: zf.Ints
    """Scratch for each beat's piece."""
    queue: zf.Ints
    scores: zf.Floats
    """Scratch for each scenario's score."""


def position_at(arrays: ProblemArrays, labels: zf.Ints) -> Position:
    """Its figures and row totals are 0 until a kernel calls `refresh`."""
    beats, zones = arrays.allowed.shape
    homes = max(zones, int(arrays.current.max()) + 1)
    position = Position(
        labels=np.array(labels, dtype=np.int64),
        size=np.zeros(homes, dtype=np.int64),
        members=np.zeros((homes, beats), dtype=np.int64),
        slot=np.zeros(beats, dtype=np.int64),
        moves=0,
        moved=np.zeros(beats, dtype=np.int64),
        moved_slot=np.zeros(beats, dtype=np.int64),
        figures=np.zeros(arrays.intercept.shape),
        moments=np.zeros((len(arrays.weight), 3)),
        totals=np.zeros(len(arrays.row_low)),
        piece=np.zeros(beats, dtype=np.int64),
        queue=np.zeros(beats, dtype=np.int64),
        scores=np.zeros(arrays.scenarios),
    )
    for beat, zone in enumerate(position.labels):
        position.slot[beat] = position.size[zone]
        position.members[zone, position.size[zone]] = beat
        position.size[zone] += 1
    moved = np.flatnonzero(position.labels != arrays.current)
    position.moves, position.moved[: len(moved)] = len(moved), moved
    position.moved_slot[moved] = np.arange(len(moved))
    return position


@inner_kernel()
def refresh(arrays: ProblemArrays, at: Position) -> None:
    """Add up the figures and rows anew, which clears the rounding that `place` gathers."""
    zones, columns = at.figures.shape
    for zone in range(zones):
        for column in range(columns):
            at.figures[zone, column] = arrays.intercept[zone, column]
    for row in range(len(at.totals)):
        at.totals[row] = 0.0
    for beat in range(len(at.labels)):
        _count(arrays, at, beat, at.labels[beat], 1.0)
        for pair in range(arrays.first_pair[beat], arrays.first_pair[beat + 1]):
            if at.labels[arrays.pair_beat[pair]] < at.labels[beat]:  # from one end only
                at.totals[arrays.pair_row[pair]] += arrays.pair_value[pair]
    recentre(at)


@inner_kernel()
def recentre(at: Position) -> None:
    """Work out the moments anew. Their squares gather rounding far faster than the figures do."""
    zones, columns = at.figures.shape
    for column in range(columns):
        centre = squares = 0.0
        for zone in range(zones):
            centre += at.figures[zone, column] / zones
        for zone in range(zones):
            squares += (at.figures[zone, column] - centre) * (at.figures[zone, column] - centre)
        at.moments[column, _CENTRE] = centre
        at.moments[column, _SUM] = 0.0
        at.moments[column, _SQUARES] = squares


@inner_kernel(inline=True)
def _count(arrays: ProblemArrays, at: Position, beat: int, zone: int, sign: float) -> None:
    zones, columns = at.figures.shape
    if zone < zones:
        for column in range(columns):
            change = sign * arrays.slope[beat, zone, column]
            distance = at.figures[zone, column] - at.moments[column, _CENTRE]
            at.figures[zone, column] += change
            at.moments[column, _SUM] += change
            at.moments[column, _SQUARES] += change * (2 * distance + change)
        cell = beat * zones + zone
        for entry in range(arrays.first_entry[cell], arrays.first_entry[cell + 1]):
            at.totals[arrays.entry_row[entry]] += sign * arrays.entry_value[entry]


@inner_kernel(inline=True)
def place(arrays: ProblemArrays, at: Position, beat: int, zone: int) -> None:
    """Put a beat in another zone."""
    old = at.labels[beat]
    _count(arrays, at, beat, old, -1.0)
    _count(arrays, at, beat, zone, 1.0)
    for pair in range(arrays.first_pair[beat], arrays.first_pair[beat + 1]):
        other = at.labels[arrays.pair_beat[pair]]
        change = int(other == old) - int(other == zone)
        at.totals[arrays.pair_row[pair]] += change * arrays.pair_value[pair]
    at.labels[beat] = zone
    at.size[old] -= 1
    last = at.members[old, at.size[old]]
    at.members[old, at.slot[beat]] = last
    at.slot[last] = at.slot[beat]
    at.members[zone, at.size[zone]] = beat
    at.slot[beat] = at.size[zone]
    at.size[zone] += 1
    if old == arrays.current[beat]:
        at.moved[at.moves] = beat
        at.moved_slot[beat] = at.moves
        at.moves += 1
    elif zone == arrays.current[beat]:
        at.moves -= 1
        last = at.moved[at.moves]
        at.moved[at.moved_slot[beat]] = last
        at.moved_slot[last] = at.moved_slot[beat]


@inner_kernel(inline=True)
def score(arrays: ProblemArrays, at: Position) -> float:
    """From running sums, which is quick, and too rough for a proof."""
    zones, columns = at.figures.shape
    for scenario in range(arrays.scenarios):
        at.scores[scenario] = 0.0
    for column in range(columns):
        shift = at.moments[column, _SUM] / zones
        if arrays.statistic[column] == SUM:
            value = zones * (at.moments[column, _CENTRE] + shift)
        elif arrays.statistic[column] == MAX:
            value = -np.inf
            for zone in range(zones):
                if at.figures[zone, column] > value:
                    value = at.figures[zone, column]
        else:
            value = at.moments[column, _SQUARES] / zones - shift * shift
        at.scores[arrays.scenario[column]] += arrays.weight[column] * value
    cut = arrays.cut_weight * at.totals[0] if arrays.cut_weight else 0.0
    return tail_mean(at.scores, arrays.tail) + cut


@inner_kernel(inline=True)
def tail_mean(scores: zf.Floats, tail: int) -> float:
    """The mean of the `tail` largest scores. It reorders them."""
    if tail < len(scores):  # an insertion sort that keeps only the front in order
        for index in range(1, len(scores)):
            value, spot = scores[index], index if index < tail else tail
            while spot > 0 and scores[spot - 1] < value:
                scores[spot] = scores[spot - 1]
                spot -= 1
            scores[spot] = value
    total = 0.0
    for index in range(tail):
        total += scores[index]
    return total / tail


@inner_kernel()
def find_pieces(arrays: ProblemArrays, at: Position, zone: int) -> tuple[int, int]:
    """Number a zone's pieces from 1 in `at.piece`. Returns their count and the largest size."""
    for index in range(at.size[zone]):
        at.piece[at.members[zone, index]] = 0
    pieces = largest = 0
    for index in range(at.size[zone]):
        seed = at.members[zone, index]
        if at.piece[seed]:
            continue
        pieces += 1
        at.piece[seed], at.queue[0] = pieces, seed
        head, reached = 0, 1
        while head < reached:
            beat = at.queue[head]
            head += 1
            for edge in range(arrays.first_neighbour[beat], arrays.first_neighbour[beat + 1]):
                near = arrays.neighbour[edge]
                if at.labels[near] == zone and not at.piece[near]:
                    at.piece[near], at.queue[reached] = pieces, near
                    reached += 1
        largest = reached if reached > largest else largest
    return pieces, largest


@inner_kernel()
def span_fault(arrays: ProblemArrays, at: Position, zone: int) -> float:
    """How far a zone's pairs of beats exceed their span limits; 0 if none does."""
    fault = 0.0
    for rule in range(len(arrays.span_limit)):
        limit = arrays.span_limit[rule]
        for index in range(at.size[zone]):
            limit += arrays.span_allowance[rule, at.members[zone, index]]
        limit *= 1 + TOLERANCE
        for index in range(at.size[zone]):
            for other in range(index):
                span = arrays.span[rule, at.members[zone, index], at.members[zone, other]]
                if span > limit:
                    fault += 0.1 + (span - limit) / span
    return fault


@inner_kernel(inline=True)
def row_excess(arrays: ProblemArrays, at: Position, row: int) -> float:
    """How far a row is broken; 0 or less if it holds."""
    under, over = arrays.row_low[row] - at.totals[row], at.totals[row] - arrays.row_high[row]
    return under if under > over else over  # type: ignore[no-any-return]


@inner_kernel(inline=True)
def row_fault(arrays: ProblemArrays, at: Position) -> float:
    """How far the rows are broken; 0 if all hold."""
    fault = 0.0
    for row in range(len(at.totals)):
        excess = row_excess(arrays, at, row)
        if excess > 0:
            fault += 0.1 + excess
    return fault
