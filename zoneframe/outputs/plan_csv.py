"""A plan as `plan.csv`."""

import csv
import io
import re
from collections.abc import Mapping

from zoneframe.formats.formulas import protect


def plan_csv(assignment: Mapping[str, str]) -> str:
    """`beat,zone`, in which no cell is a formula and from which every id reads back."""
    text = io.StringIO()
    text.write("beat,zone\n")
    plain = csv.writer(text, lineterminator="\n")
    quoted = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_ALL)
    for beat, zone in assignment.items():
        # A spreadsheet that splits at semicolons or tabs must not find a formula after one.
        writer = quoted if re.search(r"[;\t\r|]", beat + zone) else plain
        writer.writerow([protect(beat), protect(zone)])
    return text.getvalue()
