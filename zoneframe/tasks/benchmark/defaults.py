"""What each search of a benchmark gets, unless the user says otherwise."""

SEEDS = 5
BUDGET = 20_000
"""Plans to score with each seed: some seconds of a search that is written in plain Python."""
TIME_LIMIT = 60.0
"""Seconds for a trial, since a solver can work for an hour and score hardly any plan."""


def budget_for_areas(areas: int) -> int:
    """Drawing beats moves every area many times over, where zones move a few beats."""
    return 10_000 * max(areas, 100)
