"""Plans as map files, in WGS 84."""

import json
import tempfile
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from zoneframe.formats.json_text import plain_values
from zoneframe.formats.signature import SIGNATURE
from zoneframe.model.evaluation import Evaluation
from zoneframe.model.geography.dissolve import dissolved
from zoneframe.outputs.result_json import ZONE_FIGURES, area_records, beat_records

Record = Mapping[str, Any]

_GEOJSON_DECIMALS = 7
"""A centimetre. Further digits would be a third of the file."""


def plan_geojson(plan: Evaluation) -> str:
    """A feature for each beat of a city that has geometry, or for each area."""
    return _geojson(*(_beats(plan) if plan.drawing is None else _areas(plan)))


def dissolved_geojson(plan: Evaluation) -> dict[str, str]:
    """For a plan of areas: the files of its beats and of its zones, by name."""
    layers = {"plan-beats.geojson": _beats, "plan-zones.geojson": _zones}
    return {name: _geojson(*layer(plan)) for name, layer in layers.items()}


def _geojson(records: Sequence[Record], geometry: Any) -> str:
    outlines = shapely.to_geojson(shapely.orient_polygons(_rounded(geometry)))
    dumped = partial(json.dumps, separators=(",", ":"), allow_nan=False)
    # The outlines are JSON already, and are most of the file.
    features = ",".join(
        f'{{"type":"Feature","properties":{dumped(record)},"geometry":{outline or "null"}}}'
        for record, outline in zip(plain_values(records), outlines, strict=True)
    )
    head = f'"type":"FeatureCollection","generator":{dumped(SIGNATURE)}'
    return f'{{{head},"features":[{features}]}}\n'


def plan_geopackage(plans: Sequence[Evaluation]) -> bytes:
    """The first plan's beats and dissolved zones, and the zones of today and of the others."""
    best = plans[0]
    layers = {"zones": _zones(best), "beats": _beats(best)}
    if best.drawing is not None:
        layers["areas"] = _areas(best)
    if best.drawing is not None and best.current is not None:
        layers["current_beats"] = _beats(best.current)
    if best.current is not None:
        layers["current_zones"] = _zones(best.current)
    for rank, plan in enumerate(plans[1:], start=2):
        layers[f"plan_{rank}_zones"] = _zones(plan)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "plan.gpkg"
        for name, (records, geometry) in layers.items():
            _write_layer(path, name, records, geometry)
        return path.read_bytes()


def _rounded(geometry: Any) -> Any:
    """An outline that would cross itself once rounded keeps all its digits."""
    rounded = shapely.transform(geometry, lambda points: points.round(_GEOJSON_DECIMALS))
    return np.where(shapely.is_valid(rounded), rounded, geometry)


def _areas(plan: Evaluation) -> tuple[list[dict[str, Any]], Any]:
    assert plan.drawing is not None
    return area_records(plan), plan.drawing.city.geometry


def _beats(plan: Evaluation) -> tuple[list[dict[str, Any]], Any]:
    return beat_records(plan), plan.city.geometry


def _zones(plan: Evaluation) -> tuple[list[dict[str, Any]], Any]:
    assert plan.city.geometry is not None
    records = [
        {
            "zone": name,
            "beats": len(plan.members(name)),
            "overloaded": zone.overloaded,
            **{figure: getattr(zone, figure) for figure in ZONE_FIGURES},
        }
        for name, zone in plan.zones.items()
    ]
    shapes = dissolved(plan.city.geometry, plan.labels, len(plan.zone_ids))
    return records, shapes[np.unique(plan.labels)]


def _write_layer(path: Path, name: str, records: Sequence[Record], geometry: Any) -> None:
    from pyogrio import raw

    fields = list(records[0])
    raw.write(
        str(path),
        geometry=shapely.to_wkb(geometry),
        field_data=[_column(field, [record[field] for record in records]) for field in fields],
        fields=fields,
        layer=name,
        driver="GPKG",
        geometry_type="MultiPolygon",
        crs="EPSG:4326",
        promote_to_multi=True,
        layer_options={"DESCRIPTION": SIGNATURE},
        dataset_options={"VERSION": "1.3"},  # older releases of QGIS warn about 1.4
    )


def _column(field: str, values: list[Any]) -> Any:
    if field in ("beat", "zone", "current_zone", "centre", "area", "current_beat"):
        return np.array(values, dtype=object)
    # NaN is written as null.
    return np.array(values, dtype=float if None in values or field in ZONE_FIGURES else None)
