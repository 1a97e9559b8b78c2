"""New beats take the names of those that they overlap most."""

from itertools import count

import numpy as np

from zoneframe.model.evaluation import Evaluation
from zoneframe.optimise.areas.levels import Levels


def named_as_today(levels: Levels, drawing: Evaluation) -> Evaluation:
    """The naming under which the fewest areas change beat, unless a constraint forbids it."""
    from scipy.optimize import linear_sum_assignment

    today = drawing.current
    if today is None:
        return levels.drawing(drawing.assignment)
    overlap = np.zeros((len(drawing.zone_ids), len(today.zone_ids)))
    np.add.at(overlap, (drawing.labels, today.labels), 1)
    known = np.unique(today.labels)
    beats, namesakes = linear_sum_assignment(overlap[:, known], maximize=True)
    names = {beat: today.zone_ids[old] for beat, old in zip(beats, known[namesakes], strict=True)}
    taken = {today.zone_ids[old] for old in known}
    unused = (name for name in map(str, count(1)) if name not in taken)
    ids = [names.get(beat) or next(unused) for beat in range(len(overlap))]
    renamed = levels.drawing(
        {area: ids[beat] for area, beat in zip(drawing.city.beats, drawing.labels, strict=True)}
    )
    legal = levels.problem_of_beats(renamed).is_legal(renamed.labels)
    return renamed if legal else levels.drawing(drawing.assignment)
