"""Adds up the records of all demand files."""

from collections.abc import Sequence

import attrs
import numpy as np

from zoneframe.formats.tables.reader import Table
from zoneframe.inputs.demand.records import Records
from zoneframe.inputs.sums import sums_by
from zoneframe.model.arrays import Floats


@attrs.frozen(eq=False)
class Tally:
    files: Sequence[Records]
    spans: int
    beats: int

    def totals(self, values: Sequence[Floats]) -> Floats:
        """By span and beat, from a value for each record of each file. None is below zero."""
        cells = np.concatenate([file.span * self.beats + file.beat for file in self.files])
        known = np.nan_to_num(np.concatenate(values))
        sums = sums_by(cells, known, self.spans * self.beats)
        return sums.clip(0).reshape(self.spans, self.beats)

    def means(
        self, weights: Floats, measure: str, per_beat: Table, names: list[str], as_shares: bool
    ) -> Floats:
        """Columns by beat: means over its rows in the spans that `weights` picks, weighted by
        demand. A column that only the beats file has comes from there."""
        if not self.files[0].sheet.table.find(*names) and per_beat.find(*names):
            return beat_columns(per_beat, names, as_shares)
        tables = [beat_columns(f.sheet.table, names, as_shares)[:, f.row] for f in self.files]
        means = []
        for values in zip(*tables, strict=True):
            pairs = [(file.amounts[measure], v) for file, v in zip(self.files, values, strict=True)]
            total = weights @ self.totals([amount * value for amount, value in pairs])
            weight = weights @ self.totals([amount * np.isfinite(value) for amount, value in pairs])
            means.append(total / np.where(weight > 0, weight, np.nan))
        return np.array(means)


def beat_columns(table: Table, names: list[str], as_shares: bool) -> Floats:
    """By column and row."""
    values = np.array([table.numbers(name) for name in names])
    if not as_shares:
        return values
    total = np.nansum(values, axis=0)
    return np.asarray(np.nan_to_num(values) / np.where(total > 0, total, np.nan))
