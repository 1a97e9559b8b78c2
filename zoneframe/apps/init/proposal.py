"""Proposes a study from a department's files, by what is in them."""

import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from zoneframe.api.loading import load
from zoneframe.api.study import Study
from zoneframe.apps.init.beats import guess_beats, guess_units
from zoneframe.apps.init.covariates import guess_covariates
from zoneframe.apps.init.draft import Ask, Draft
from zoneframe.apps.init.method import add_up_years, choose_method
from zoneframe.apps.init.network import guess_network
from zoneframe.apps.init.opening import open_samples
from zoneframe.apps.init.samples import Sample
from zoneframe.apps.init.work import guess_work
from zoneframe.apps.init.writing import study_text
from zoneframe.apps.init.zones import guess_zones
from zoneframe.errors import InputError
from zoneframe.plugin.defaults import FITTED_PREDICTOR


def propose(
    files: Sequence[Path], target: Path, overrides: Mapping[str, Any], ask: Ask | None
) -> tuple[Draft, Study]:
    """A draft of the study file `target`, and the data as that file reads it."""
    draft = Draft(ask)
    draft.take(overrides)
    samples = open_samples(files, draft)
    unread = draft.unused[:3]
    try:
        return draft, _fill(draft, samples, target)
    except InputError as error:  # a file that could not be read is often the cause
        causes = "".join(f"\nNot read: {reason}" for reason in unread)
        raise InputError(f"{error}{causes}") from error


def _fill(draft: Draft, samples: Sequence[Sample], target: Path) -> Study:
    beats = guess_beats(samples, draft)
    rest = [sample for sample in samples if sample is not beats.sample]

    networks = guess_network(beats, rest, draft)
    rest = [sample for sample in rest if sample not in networks]
    zones = guess_zones(beats, rest, draft, f"{target.stem}-zones.csv")
    guess_units(beats, draft)
    work = guess_work(beats, rest, draft)
    rest = [sample for sample in rest if sample is not zones and sample not in work]
    guess_covariates(beats, rest, draft)

    named = {*draft.paths(), *(sample.path for sample in (*work, *filter(None, [zones])))}
    draft.unused += [
        f"{path.name}, which fits no key or lost to another file."
        for path in dict.fromkeys(sample.path for sample in samples)
        if path not in named
    ]
    if "predictor" in draft.tables:  # an option was given, which does not load without a plugin
        draft.put("predictor", "use", FITTED_PREDICTOR)
    study = _read(draft, target.name)
    if add_up_years(study, draft):
        study = _read(draft, target.name)
    choose_method(study, draft)
    return study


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
