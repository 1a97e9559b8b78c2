"""What `[demand]` and `[calls]` share: which rows of which files, and how their dates read."""

from collections.abc import Collection, Iterable, Mapping

import attrs

from zoneframe.errors import InputError
from zoneframe.formats.dates.calendar import puts_year_first, read_date, short_dates
from zoneframe.formats.dates.labels import Span
from zoneframe.formats.dates.spans import bound_of
from zoneframe.formats.notes import Notes
from zoneframe.formats.tables.reader import TableFile


@attrs.frozen(kw_only=True)
class Selection(TableFile):
    """The keys of every table of a study that names dated rows."""

    path: str | tuple[str, ...]
    """A file, a pattern such as `exports/*.csv`, or a list of them."""
    keep: Mapping[str, str | tuple[str, ...]] = attrs.field(factory=dict)
    """Use only rows with these values, by column: `keep = { Source = ["911", "Phone"] }`."""
    drop: Mapping[str, str | tuple[str, ...]] = attrs.field(factory=dict)
    """Leave out rows with these values, by column: `drop = { Disposition = "Cancelled" }`."""
    since: str | None = None
    """Ignore what comes before this year, quarter, month or day: 2016, 2016-Q2 or 2016-03-15."""
    until: str | None = None
    """Ignore what comes after this year, quarter, month or day."""
    day_first: bool | None = None
    """Whether 01/02/2024 is 1 February. By default the dates decide."""
    year_first: bool | None = None
    """Whether 24-03-05 is 5 March 2024. By default the dates decide, unless `day_first` is set."""


def listed(names: str | tuple[str, ...]) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else names


def bounds(
    options: Selection, heading: str, own: Collection[Span] = ()
) -> tuple[Span | None, Span | None]:
    """The spans that `since` and `until` name. `heading` is the table's, such as `[calls]`.

    `own` are the table's spans. Where they are years, `2010-11` is a fiscal one.
    """

    def span(key: str, label: str | None) -> Span | None:
        found = None if label is None else bound_of(label)
        fiscal = None if label is None else bound_of(f"FY{label}")
        if found and found.frequency == "month" and fiscal in own:
            found = fiscal
        if label is not None and found is None:
            raise InputError(
                f'{heading} {key} is "{label}"; expected a period such as 2016, "2016-Q2", '
                '"2016-06" or "2016-06-15". Change the value.'
            )
        return found

    return span("since", options.since), span("until", options.until)


def settle_year_first(
    options: Selection, heading: str, cells: Iterable[str], file: str, notes: Notes
) -> bool:
    """Whether the two-digit years among these cells come first."""
    if options.year_first is not None or options.day_first is not None:
        return bool(options.year_first)
    texts = short_dates(cells)
    year_first = puts_year_first(texts)
    if year_first is None:
        raise InputError(
            f'{file}: a date such as "{texts[-1]}" could start or end with its year. Under '
            f"{heading}, set year_first = true, or else day_first = true or false."
        )
    if year_first:
        text, date = next((t, d) for t in texts if (d := read_date(t, year_first=True)))
        notes.warn(
            f'{file}: dates start with the year, so "{text}" is {date}. '
            f"If that is wrong, set year_first = false under {heading}."
        )
    return year_first
