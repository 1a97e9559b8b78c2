"""The p-median with contiguity, after Hess: y[i, j] is 1 where centre j serves place i.

Where every rule treats the groups alike, y is all there is, and no plan has to be ruled out under
each naming of its groups. Otherwise y is tied to x, which carries the rules.
"""

import math
from collections import defaultdict
from collections.abc import Iterator

import attrs
import numpy as np

import zoneframe as zf
from zoneframe_plugins.searches.solvers.cuts import around
from zoneframe_plugins.searches.solvers.model import Model, forgiving
from zoneframe_plugins.searches.solvers.programs.fast import fast_program
from zoneframe_plugins.searches.solvers.programs.program import Program, scaled
from zoneframe_plugins.searches.solvers.variables import Inequality
from zoneframe_plugins.searches.within_reach import allowed_zones, move_limit

_MOST_ROWS = 60_000


def too_large(problem: zf.Problem) -> str | None:
    """Why the program is not worth writing, if so. No budget of nodes bounds its first node."""
    places = len(problem.start)
    most = math.isqrt(_MOST_ROWS // (1 if _names_are_idle(problem) else len(problem.zone_ids)))
    if places <= most:
        return None
    return (
        f"milp can prove a p-median under these rules for up to {most} places, and this one has "
        f'{places:,}, so no solver was run. Set use = "annealing" in [search] instead.'
    )


def centres_program(model: Model) -> Program:
    problem, medians = model.problem, model.problem.medians
    assert medians is not None
    places = np.arange(len(problem.start))
    minutes = medians.travel.between(places, places).T
    usable = np.isfinite(minutes)
    costs = np.where(usable, minutes, 0) * medians.weights[:, None]
    usable &= costs <= model.cutoff
    if nameless := _names_are_idle(problem):
        program = Program([], set(), [], [], 1.0)
    else:
        program = fast_program(attrs.evolve(model, cutoff=math.inf))
    program.unit = (model.cutoff if model.cutoff < math.inf else float(costs.max())) or 1.0
    y = np.full(costs.shape, -1)
    for place, centre in np.argwhere(usable | np.eye(len(places), dtype=bool)).tolist():
        y[place, centre] = program.variable(f"y_{place}_{centre}", 0, 1)
    program.binaries.update(y[y >= 0].tolist())
    program.objective = _terms(y, costs / program.unit) or {program.one: 0.0}
    if model.cutoff < math.inf:
        program.rows.append(Inequality(program.objective, high=model.cutoff / program.unit))
    rows = [*_service(problem, y), *_balance(problem, y), *_contiguity(model, y)]
    # A plan's score is the same under any names, and so is its fault if names are idle.
    for plan in model.scored + (model.refused if nameless else []):
        rows.append(Inequality(_terms(y, plan[:, None] != plan), low=1))
    rows += [] if nameless else _links(model, y)
    program.rows += [
        scaled(row) if row.coefficients else row._replace(coefficients={program.one: 0.0})
        for row in rows
    ]
    program.served = y if nameless else None
    return program


def _terms(variables: zf.Ints, values: zf.Floats | float = 1.0) -> dict[int, float]:
    values = np.broadcast_to(np.asarray(values, dtype=float), variables.shape)
    used = (variables >= 0) & (values != 0)
    return dict(zip(variables[used].tolist(), values[used].tolist(), strict=True))


def _service(problem: zf.Problem, y: zf.Ints) -> Iterator[Inequality]:
    """Each group has one centre, and each place is served by one."""
    groups = len(problem.zone_ids)
    yield Inequality(_terms(y.diagonal()), groups, groups)
    yield from (Inequality(_terms(row), 1, 1) for row in y)
    for place, centre in np.argwhere(y >= 0).tolist():
        if place != centre:
            yield Inequality({int(y[place, centre]): 1, int(y[centre, centre]): -1}, high=0)


def _balance(problem: zf.Problem, y: zf.Ints) -> Iterator[Inequality]:
    """A limit on every group's total holds for each centre that is open."""
    for rows in _rows_for_all_groups(problem):
        assert isinstance(rows[0].coefficients, zf.ZoneTotal)
        load = rows[0].coefficients.per_beat
        _, low, high = forgiving(dict(enumerate(load)), rows[0].low, rows[0].high)
        for centre, is_centre in enumerate(np.eye(len(y))):
            if low > -math.inf:
                yield Inequality(_terms(y[:, centre], load - low * is_centre), low=0)
            if high < math.inf:
                yield Inequality(_terms(y[:, centre], load - high * is_centre), high=0)


def _contiguity(model: Model, y: zf.Ints) -> Iterator[Inequality]:
    """A centre outside a set of places serves one of them only through a place around the set.

    The sets are single places, and the pieces of groups that came apart in earlier rounds.
    """
    city = model.problem.city
    sets: set[tuple[int, ...]] = {(place,) for place in range(len(y))}
    for plan in model.refused:
        for group in np.unique(plan):
            if len(pieces := city.pieces(np.flatnonzero(plan == group).tolist())) > 1:
                sets.update(map(tuple, pieces))
    for inside in sorted(sets):
        ring = around(city, list(inside))
        for centre in sorted(set(range(len(y))).difference(inside, ring)):
            way = _terms(y[ring, centre], -1.0)
            for served in _terms(y[inside, centre]):
                yield Inequality({served: 1, **way}, high=0)


def _links(model: Model, y: zf.Ints) -> Iterator[Inequality]:
    """A place is in its centre's group. With as many centres as groups, each group has one."""
    for place, centre in np.argwhere(y >= 0).tolist():
        for group in np.flatnonzero(model.x.exists[centre] & (place != centre)).tolist():
            apart = model.x.terms([(centre, group, 1.0), (place, group, -1.0)])
            yield Inequality({int(y[place, centre]): 1, **apart}, high=1)


def _rows_for_all_groups(problem: zf.Problem) -> list[list[zf.Row]]:
    """Sets of rows that put the same limits on the same total of every group."""
    alike = defaultdict(list)
    groups = defaultdict(set)
    for row in problem.rules.rows:
        if isinstance(total := row.coefficients, zf.ZoneTotal):
            key = total.per_beat.tobytes(), row.low, row.high
            alike[key].append(row)
            groups[key].add(total.zone)
    return [rows for key, rows in alike.items() if len(groups[key]) == len(problem.zone_ids)]


def _names_are_idle(problem: zf.Problem) -> bool:
    """Whether the rules are only limits that all groups share."""
    rules = problem.rules
    return bool(
        problem.rules_are_complete
        and not (rules.spans or rules.cuts)
        and move_limit(problem) == len(problem.start)
        and allowed_zones(problem).all()
        and sum(map(len, _rows_for_all_groups(problem))) == len(rules.rows)
    )
