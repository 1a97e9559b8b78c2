"""Keeps an id such as `=1+1` from becoming a live formula when a spreadsheet opens a CSV file."""

import re

# Apostrophes that an id has of its own count as part of the pattern. So `'=1` is written as
# `''=1`, no two ids are written alike, and any other id, such as `'s-Gravenweg`, is left alone.
_FORMULA = re.compile(r"'*(?:[\t\r\n]|\s*[-=+@＝＋－＠])")


def protect(text: str) -> str:
    """The cell to write for `text`."""
    return "'" + text if _FORMULA.match(text) else text


def unprotect(cell: str) -> str:
    """The text that `protect` wrote as `cell`."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell
