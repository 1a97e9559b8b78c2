"""Proposes a study from a department's files, by what is in them."""

import tempfile
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from zoneframe.api.loading import load
from zoneframe.api.study import Study
from zoneframe.apps.init.calls.places import find_coordinates
from zoneframe.apps.init.city.areas import guess_levels, named_as_beats, why_small_areas
from zoneframe.apps.init.city.beats import Beats, guess_beats
from zoneframe.apps.init.city.cells import choose_cells, find_outline
from zoneframe.apps.init.city.groupings import Groupings
from zoneframe.apps.init.city.network import guess_network
from zoneframe.apps.init.city.units import guess_roster, guess_units, is_roster
from zoneframe.apps.init.city.zones import guess_zones
from zoneframe.apps.init.covariates import guess_covariates
from zoneframe.apps.init.draft import Ask, Draft, Entry
from zoneframe.apps.init.method.beats import choose_beats
from zoneframe.apps.init.method.calibration import choose_calibration
from zoneframe.apps.init.method.guards import choose_rules
from zoneframe.apps.init.method.plugins import add_up_years, choose_plugins
from zoneframe.apps.init.opening import open_samples
from zoneframe.apps.init.samples import Sample
from zoneframe.apps.init.work import guess_work
from zoneframe.apps.init.writing import study_text
from zoneframe.errors import InputError
from zoneframe.plugin.defaults import FITTED_PREDICTOR


def propose(
    files: Sequence[Path],
    target: Path,
    overrides: Mapping[str, Any],
    ask: Ask | None,
    draws_beats: bool | None = None,
) -> tuple[Draft, Study]:
    """A draft of the study file `target`, and the data as that file reads it.

    `draws_beats` says whether to draw beats or to group them. By default the map decides.
    """
    draft = Draft(ask, draws_beats)
    draft.take(overrides)
    samples = open_samples(files, draft)
    unread = draft.unused[:3]
    try:
        return draft, _fill(draft, samples, target)
    except InputError as error:  # a file that could not be read is often the cause
        causes = "".join(f"\nNot read: {reason}" for reason in unread)
        raise InputError(f"{error}{causes}") from error


def _fill(draft: Draft, samples: Sequence[Sample], target: Path) -> Study:
    outline = find_outline(samples, draft)
    places = outline or guess_beats(samples, draft)
    rest = [s for s in samples if s is not places.sample and not (outline and s.kind == "polygons")]

    networks = guess_network(places, rest, draft)
    rosters = [sample for sample in rest if sample not in networks and is_roster(sample, places)]
    rest = [sample for sample in rest if sample not in (*networks, *rosters)]
    tables = [sample for sample in rest if draft.draws_beats and sample.kind == "table"]
    located = [sample for sample in tables if find_coordinates(sample, places, draft)]
    if outline and not located:
        raise InputError(
            f"{places.sample.path.name} is only an outline, and no log has coordinates within it "
            "to draw beats from. Add the map of beats, or such a log; for feet or metres, pass "
            "their system, as in --set calls.crs=EPSG:2240."
        )
    in_cells = bool(outline or draft.given("beats", "cell_metres") or draft.given("beats", "cells"))
    in_cells |= bool(located and named_as_beats(places))
    used = [] if outline else _guess_today(places, rest, in_cells, draft, target.stem)
    guess_units(places, draft)
    used += guess_work(places, located if in_cells and located else rest, draft)
    rest = [sample for sample in rest if sample not in used and not sample.layer]
    guess_covariates(places, rest, draft)
    if in_cells and "calls" in draft.tables:
        choose_cells(places.sample, draft)
    if "predictor" in draft.tables:  # an option was given, which does not load without a plugin
        draft.put("predictor", "use", FITTED_PREDICTOR)

    read = partial(_read, draft, target.name)
    study = read()
    if add_up_years(study, draft) | guess_roster(rosters, {*(study.current or {}).values()}, draft):
        study = read()
    if draft.draws_beats:
        choose_beats(study, draft)
    choose_plugins(study, draft)
    choose_calibration(study, [s for s in rest if s.path not in draft.paths()], draft, read)
    choose_rules(study, draft)

    named = {*draft.paths(), *(sample.path for sample in used)}
    draft.unused += [
        f"{path.name}, which fits no key or lost to another file."
        for path in dict.fromkeys(sample.path for sample in samples)
        if path not in named
    ]
    return study


def _guess_today(
    places: Beats, others: Sequence[Sample], in_cells: bool, draft: Draft, stem: str
) -> list[Sample]:
    """Settles whether beats are drawn, and today's plan. Returns the files that give the plan."""
    groupings = Groupings(places, others)
    if draft.draws_beats is None:
        is_zoned = any(draft.given("beats", key) is not None for key in ("zone", "plan"))
        why = None if is_zoned else why_small_areas(places, groupings)
        draft.draws_beats = why is not None
        if why:
            draft.doubts.append(
                f"The places of {places.sample.path.name} are taken for small areas, since {why}, "
                "so the study draws new beats. If they are beats to group, pass --draw zones."
            )
    if draft.draws_beats and not in_cells:
        return guess_levels(places, groupings, draft, f"{stem}-plan.csv")
    source = guess_zones(places, others, groupings, draft, f"{stem}-zones.csv")
    if in_cells:
        entries = draft.tables["beats"]
        entries.setdefault("beat", Entry(entries.pop("id").value, "each cell's beat today"))
    return [source] if source else []


def _read(draft: Draft, name: str) -> Study:
    """From a scratch folder, so that a study that does not read is never written."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for file, text in (draft.files | {name: study_text(draft, folder)}).items():
            (folder / file).write_text(text, encoding="utf-8")
        try:
            return load(folder / name)
        except InputError as error:
            raise InputError(f"{error} With init, pass a key as --set TABLE.KEY=VALUE.") from error
