"""Writes one town as departments keep it, and has `init` propose a study of it."""

import tomllib

import numpy as np
import polars as pl
import pyogrio.raw
import pyproj
import shapely

import zoneframe as zf
from dispatches import town
from zoneframe.apps.init.proposal import propose
from zoneframe.apps.init.writing import study_text

BEATS = list(town().city.beats)
ZONES = list(town().current.values())
# Ids that say nothing about zones.
NAMES = [f"K{number}" for number in np.random.default_rng(0).permutation(12) + 11]
CALLS = town().history.rates[-1].round()
TO_UTM = pyproj.Transformer.from_crs(4326, 32616, always_xy=True).transform


def write_map(path, shapes=None, crs="EPSG:4326", layer=None, **columns):
    shapes = town().city.geometry if shapes is None else np.array(shapes)
    if crs != "EPSG:4326":
        shapes = shapely.transform(shapes, TO_UTM, interleaved=False)
    data = [np.array(c, dtype=object if isinstance(c[0], str) else None) for c in columns.values()]
    pyogrio.raw.write(
        path, shapely.to_wkb(shapes), data, list(columns), crs=crs, layer=layer,
        geometry_type=shapes[0].geom_type, append=path.exists(),
    )  # fmt: skip


def write_table(path, **columns):
    pl.DataFrame(columns).write_csv(path)


def guess(folder, ask=None, draws_beats=None, **given):
    """The study's tables, the draft, and the study as it loads from the written file."""
    overrides = {key.replace("__", "."): value for key, value in given.items()}
    draft, _ = propose(sorted(folder.iterdir()), folder / "study.toml", overrides, ask, draws_beats)
    text = study_text(draft, folder)
    for name, content in (draft.files | {"study.toml": text}).items():
        (folder / name).write_text(content, encoding="utf-8")
    return tomllib.loads(text), draft, zf.load(folder / "study.toml")


def zones_of(study, ids=NAMES):
    return [study.current[beat] for beat in ids]
