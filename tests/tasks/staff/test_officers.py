"""Relief factors against sums by hand, and rosters against brute force."""

import itertools
import math

import numpy as np
import pytest

import zoneframe as zf
from towns import town
from zoneframe.model.options.targets import Pattern, Roster, Targets
from zoneframe.plugin.options import structure
from zoneframe.tasks.staff.relief import relief_of
from zoneframe.tasks.staff.roster import best_roster
from zoneframe.tasks.staff.tours import tours_of

HOURS = np.arange(168)


def solve(units, roster, **options):
    return best_roster(np.asarray(units), tours_of(roster, []), relief_of(roster), **options)


def hours_worked(days, first_day, start, length, weeks):
    """Walks through a rotation day by day."""
    on_duty = np.zeros(168 * weeks, dtype=int)
    for day in range(7 * weeks):
        if days[(day - first_day) % len(days)] == "X":
            for hour in range(length):
                on_duty[(24 * day + start + hour) % len(on_duty)] = 1
    return on_duty


@pytest.mark.parametrize(
    ("keys", "factor"),
    [
        ({}, 7 / 5),
        ({"shift_hours": 10}, 7 / 4),
        ({"shift_hours": 12}, 2),
        ({"leave_days": 30, "training_days": 10}, 2920 / (2920 - 8 * (365 * 2 / 7 + 40))),
        ({"days_on": 6, "days_off": 3}, 1.5),
        ({"pattern": [{"hours": 12, "days_on": 4, "days_off": 4}], "leave_days": 20}, 365 / 162.5),
        ({"relief_factor": 1.7}, 1.7),
    ],
)
def test_the_relief_factor_is_all_hours_over_those_on_patrol(keys, factor):
    assert relief_of(structure(Roster, keys)).factor == pytest.approx(factor)


def test_units_become_officers():
    roster = Roster(relief_factor=1.7, officers_per_unit=2)
    found = town(targets=Targets(utilization=0.4), roster=roster).staff()
    units = found.zones["A"]["all"].needed
    assert found.officers["A"].today == 41  # 4 units, 2 seats, 3 tours, 1.7
    assert found.officers["A"].needed == math.ceil(units * 2 * 3 * 1.7 - 1e-9)
    rostered = found.rosters["A"]
    assert rostered.officers == 3 * math.ceil(2 * units * 7 / 5)
    assert rostered.with_leave == math.ceil(rostered.officers * 1.7 / 1.4 - 1e-9)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    ("patterns", "weeks"),
    [
        ([(12, 5, 2, (7, 19))], 1),
        ([(12, 2, 1, (7, 19)), (24, 1, 2, (7,))], 3),
        ([(24, 3, 4, (7,)), (12, 3, 1, (7, 19))], 4),
    ],
)
def test_no_roster_has_fewer_officers(patterns, weeks, seed):
    by_tour = np.random.default_rng(seed).choice([1, 2], 14, p=[0.8, 0.2])
    need = np.tile(np.roll(np.repeat(by_tour, 12), 7), weeks)
    listed = [
        Pattern(name=str(place), hours=hours, days_on=on, days_off=off, starts=starts)
        for place, (hours, on, off, starts) in enumerate(patterns)
    ]
    found = solve(need[:168], Roster(pattern=listed))
    lines = {
        (str(place), start, day): hours_worked("X" * on + "." * off, day, start, hours, weeks)
        for place, (hours, on, off, starts) in enumerate(patterns)
        for start in starts
        for day in range(on + off)
    }
    on_duty = sum(e.officers * lines[e.pattern, e.start_hour, e.first_day] for e in found.lines)
    assert (on_duty >= need).all()
    assert found.on_duty == tuple(on_duty.reshape(weeks, 168).min(axis=0))
    assert (found.status, found.bound) == ("optimal", sum(line.officers for line in found.lines))
    tours = np.array(list(lines.values()), dtype=np.int8)[:, ::12]
    fewer = list(itertools.combinations_with_replacement(range(len(tours)), found.officers - 1))
    assert not (tours[np.array(fewer)].sum(axis=1) >= need[::12]).all(axis=1).any()


def test_a_budget_that_runs_out_leaves_a_roster_and_a_true_bound():
    need = np.random.default_rng(5).integers(2, 9, 168)
    roster = Roster(shift_hours=10, starts=tuple(range(0, 24, 3)))
    best, cut = solve(need, roster), solve(need, roster, work=0)
    assert best == solve(need, roster)
    assert cut.bound <= best.bound == best.officers < cut.officers
    assert (best.status, cut.status) == ("optimal", "feasible")
    assert (np.array(cut.on_duty) >= need).all()


@pytest.mark.parametrize(
    ("hours", "starts"), [(8, [2, 6, 14, 18]), (10.5, [4, 6, 16, 18]), (12, [6, 18])]
)
def test_tours_start_with_the_shifts_and_leave_no_gap(hours, starts):
    day = (HOURS % 24 >= 6) & (HOURS % 24 < 18)
    lines = tours_of(Roster(shift_hours=hours), [day, ~day]).lines
    assert sorted({line.start_hour for line in lines}) == starts


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"starts": [7, "15:00"]}, "no tour is on duty at 00:00"),
        ({"starts": ["07:30"]}, "whole hours"),
        ({"days_on": 4}, "go together"),
        ({"days_on": [2, 3, 2], "days_off": [2, 2]}, "days off after each"),
        ({"days_on": 261, "days_off": 104}, "one rotation"),
        ({"leave_days": 320}, "not hours"),
        ({"leave_days": 20, "relief_factor": 1.7}, "already allows"),
        ({"pattern": [{"hours": 8, "days_on": 5, "days_off": 2}] * 2}, "own name"),
        ({"pattern": [{"hours": 8, "days_on": n, "days_off": 3} for n in (5, 6, 8)]}, "792 weeks"),
    ],
)
def test_a_roster_that_cannot_work_is_refused(keys, message):
    with pytest.raises(zf.InputError, match=message):
        tours_of(structure(Roster, keys), [])
