"""The colours of every page and figure.

Pairs that must be told apart differ along blue to orange or in lightness, which survives
colour blindness and a black-and-white printer.
"""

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
SEQUENTIAL = ("#f1f6fa", "#c3dbec", "#86b7d9", "#4589bf", "#1b5791", "#0c2f57")
DIVERGING = ("#3d85bd", "#9cc3e0", "#f1f0ec", "#f3bd7e", "#d9772b")
"""From less or better, through no difference, to more or worse."""
