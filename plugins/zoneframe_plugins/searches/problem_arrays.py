"""A problem as plain arrays, which is all that a compiled kernel can read."""

from itertools import chain

import attrs
import numpy as np

import zoneframe as zf
from zoneframe_plugins.searches.bundle import Bundle
from zoneframe_plugins.searches.within_reach import allowed_zones, move_limit

VARIANCE, SUM, MAX = range(3)
_STATISTICS = {"variance": VARIANCE, "sum": SUM, "max": MAX}
_DRIFT = 1e-11
"""The most rounding that a scaled row's sum gathers as beats come and go."""


class ProblemArrays(Bundle):
    # Beat b's neighbours are neighbour[first_neighbour[b]:first_neighbour[b + 1]].
    first_neighbour: zf.Ints
    neighbour: zf.Ints
    owner: zf.Ints
    """For each entry of `neighbour`, the beat whose list it is in."""
    current: zf.Ints
    allowed: zf.Bools
    max_moves: int
    partner: zf.Ints
    """Rings of beats that rows force into one zone. A beat on its own is its own partner."""

    # The rows that x[b, z] enters are listed from first_entry[b * zones + z].
    first_entry: zf.Ints
    entry_row: zf.Ints
    entry_value: zf.Floats
    # The first rows add up cut pairs. Those that beat b is in are listed from first_pair[b].
    first_pair: zf.Ints
    pair_beat: zf.Ints
    pair_row: zf.Ints
    pair_value: zf.Floats
    row_low: zf.Floats
    row_high: zf.Floats

    span: zf.Floats
    span_limit: zf.Floats
    span_allowance: zf.Floats

    # The objective has a column for each term of each scenario.
    slope: zf.Floats
    """By beat, zone and column."""
    intercept: zf.Floats
    statistic: zf.Ints
    weight: zf.Floats
    scenario: zf.Ints
    scenarios: int
    tail: int
    cut_weight: float
    """What the first row's sum adds to the score, if the objective has a term on cut pairs."""


def arrays_of(problem: zf.Problem) -> ProblemArrays:
    """An objective without a form has no columns, and so scores 0."""
    rules, form = problem.rules, problem.form
    beats, zones = len(problem.city.beats), len(problem.zone_ids)
    degrees = [len(near) for near in problem.city.neighbours]
    columns = [
        (scenario, term, linear)
        for scenario, terms in enumerate(form.scenarios if form else ())
        for term, linear in terms
    ]
    cut_term = [attrs.evolve(form.cuts, limit=np.inf)] if form and form.cuts else []
    cuts = [*cut_term, *rules.cuts]
    pair_rows = [_ends(each, beats) for each in cuts]
    cell_rows = [_entries(row, zones) for row in rules.rows]
    # Each row is scaled so that one beat too many breaks it by about 1.
    scales = _floats([np.abs(values).max(initial=0) or 1 for _, values in pair_rows + cell_rows])
    pairs, pair_row, pair_value = _sorted_by_key(pair_rows, scales)
    cells, entry_row, entry_value = _sorted_by_key(cell_rows, scales[len(cuts) :])
    low = -_forgiving([np.inf] * len(cuts) + [-row.low for row in rules.rows])
    high = _forgiving([each.limit for each in cuts] + [row.high for row in rules.rows])
    return ProblemArrays(
        first_neighbour=_ints(np.cumsum([0, *degrees])),
        neighbour=_ints([beat for near in problem.city.neighbours for beat in near]),
        owner=_ints(np.repeat(np.arange(beats), degrees)),
        current=_ints(problem.start if problem.current is None else problem.current),
        allowed=np.array(allowed_zones(problem), order="C"),
        max_moves=move_limit(problem),
        partner=_partners(rules, beats, zones),
        first_entry=_ints(np.searchsorted(cells, np.arange(beats * zones + 1))),
        entry_row=entry_row + len(cuts),
        entry_value=entry_value,
        first_pair=_ints(np.searchsorted(pairs, np.arange(beats + 1) * beats)),
        pair_beat=pairs % beats,
        pair_row=pair_row,
        pair_value=pair_value,
        row_low=low / scales - _DRIFT,
        row_high=high / scales + _DRIFT,
        span=_floats([each.span for each in rules.spans]).reshape(-1, beats, beats),
        span_limit=_floats([each.limit for each in rules.spans]),
        span_allowance=_floats([each.allowance for each in rules.spans]).reshape(-1, beats),
        slope=_by_column([linear.slope for _, _, linear in columns], (beats, zones)),
        intercept=_by_column([linear.intercept for _, _, linear in columns], (zones,)),
        statistic=_ints([_STATISTICS[term.statistic] for _, term, _ in columns]),
        weight=_floats([term.weight for _, term, _ in columns]),
        scenario=_ints([scenario for scenario, _, _ in columns]),
        scenarios=len(form.scenarios) if form else 1,
        tail=form.tail if form else 1,
        cut_weight=scales[0] if cut_term else 0.0,
    )


def _entries(row: zf.Row, zones: int) -> tuple[zf.Ints, zf.Floats]:
    """A row's cells, as beat × zones + zone, and their coefficients."""
    given = row.coefficients
    if isinstance(given, zf.ZoneTotal):
        cells = np.column_stack([np.arange(len(given)), np.full(len(given), given.zone)])
        values = _floats(given.per_beat)
    else:
        cells = np.fromiter(chain.from_iterable(given), np.int64).reshape(-1, 2)
        values = np.fromiter(given.values(), np.float64)
    used = (values != 0) & (cells[:, 1] < zones)
    return cells[used, 0] * zones + cells[used, 1], values[used]


def _ends(cuts: zf.Cuts, beats: int) -> tuple[zf.Ints, zf.Floats]:
    """Each pair from both its ends, as beat × beats + other beat, and its weight."""
    used = cuts.weights != 0
    first, second = cuts.edges.reshape(-1, 2)[used].T
    pairs = np.concatenate([first * beats + second, second * beats + first])
    return pairs, np.tile(cuts.weights[used], 2)


def _sorted_by_key(
    rows: list[tuple[zf.Ints, zf.Floats]], scales: zf.Floats
) -> tuple[zf.Ints, zf.Ints, zf.Floats]:
    """The keys of all rows in rising order, each with its row's number and its scaled value."""
    keys = np.concatenate([_ints([]), *(keys for keys, _ in rows)])
    values = np.concatenate([_floats([]), *(values for _, values in rows)])
    numbers = np.repeat(np.arange(len(rows)), _ints([len(keys) for keys, _ in rows]))
    order = np.argsort(keys, kind="stable")
    return keys[order], _ints(numbers[order]), (values / scales[numbers])[order]


def _forgiving(limits: list[float]) -> zf.Floats:
    """Upper limits, raised by the rounding that the core forgives."""
    return _floats([limit + zf.Rules.TOLERANCE * max(abs(limit), 1) for limit in limits])


def _partners(rules: zf.Rules, beats: int, zones: int) -> zf.Ints:
    equal_in: dict[tuple[int, int], set[int]] = {}
    for row in rules.rows:
        if (
            len(row.coefficients) == 2
            and row.low == row.high == sum(row.coefficients.values()) == 0
        ):
            (first, zone), (second, same) = sorted(row.coefficients)
            if zone == same:
                equal_in.setdefault((first, second), set()).add(zone)
    group, partner = np.arange(beats), np.arange(beats)
    for (first, second), found in equal_in.items():
        if len(found) == zones and group[first] != group[second]:
            group[group == group[second]] = group[first]
            partner[[first, second]] = partner[[second, first]]  # joins their two rings
    return _ints(partner)


def _by_column(arrays: list[zf.Floats], shape: tuple[int, ...]) -> zf.Floats:
    return _floats(np.moveaxis(_floats(arrays).reshape(-1, *shape), 0, -1))


# One type for each field, so that every problem has one signature and compiles once.
def _ints(values: object) -> zf.Ints:
    return np.array(values, dtype=np.int64, order="C")


def _floats(values: object) -> zf.Floats:
    return np.array(values, dtype=np.float64, order="C")
