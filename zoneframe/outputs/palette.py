"""The colours of every page and figure.

Pairs that must be told apart differ along blue to orange or in lightness, which survives
colour blindness and a black-and-white printer.
"""

from collections import Counter

from zoneframe.model.evaluation import Evaluation

INK = "#1c2530"
MUTED = "#5b6672"
RULE = "#d9dde2"
PAPER = "#ffffff"
WASH = "#f4f6f8"

BEFORE = "#98a2ad"
"""The current plan, or the time before a change."""
AFTER = "#14609e"
"""The proposed plan, or the time after a change."""
WARNING = "#b34700"

SERIES = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#332288", "#7f7f7f")
"""For lines and points: Okabe and Ito's colours, with indigo and grey for yellow and black."""
ZONES = ("#9cc3e6", "#f3c98b", "#9fd8c4", "#e3b5cf", "#efe9a8", "#b9b3dc", "#e9a98f", "#d3d7db")
"""For areas, which carry labels."""
SEQUENTIAL = ("#f1f6fa", "#cde1ef", "#9fc6e2", "#69a4d0", "#3a7cb6", "#174f87")
DIVERGING = ("#5b9fd3", "#a9cce6", "#f1f0ec", "#f5c68e", "#e68f42")
"""From less or better, through no difference, to more or worse."""


def zone_colours(plan: Evaluation) -> list[str]:
    """Each zone's own colour while they last, and after that the one its neighbours use least."""
    touching: dict[int, set[int]] = {zone: set() for zone in range(len(plan.zone_ids))}
    for first, second in plan.labels[plan.city.edges].tolist():
        touching[first].add(second)
        touching[second].add(first)
    colours: list[str] = []
    for zone, neighbours in touching.items():
        used = Counter(colours[other] for other in neighbours if other < zone)
        turn = zone % len(ZONES)
        colours.append(min(ZONES[turn:] + ZONES[:turn], key=used.__getitem__))
    return colours
