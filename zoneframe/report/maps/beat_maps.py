"""Maps of the beats that a plan draws from areas."""

from typing import Any

import numpy as np
import shapely

from zoneframe.model.evaluation import Evaluation
from zoneframe.model.results.places import centres, place_zones
from zoneframe.outputs import palette
from zoneframe.report.charts.chart import Chart
from zoneframe.report.charts.marks import Dots, Mark
from zoneframe.report.maps.atlas import Atlas
from zoneframe.report.maps.lettering import tag_near
from zoneframe.report.maps.sheet import Sheet
from zoneframe.wording import shortened

_MOST_NAMED_BEATS = 40


def beat_map(atlas: Atlas, plan: Evaluation, title: str, *, small: bool = False) -> Chart:
    """A colour for each beat and a dot at its centre, with its areas if they are few enough."""
    drawing = plan.drawing
    assert drawing is not None
    colours = palette.zone_colours(drawing)
    notes = ["A dot marks each beat's centre, where its units stand."]
    if atlas.shows_places:
        sheet, zones = atlas.places, place_zones(plan)
        marks = sheet.filled([colours[beat] for beat in drawing.labels], drawing.labels, 0.4, 0.7)
        posts = sheet.posts[centres(plan)]
    else:
        sheet, zones = atlas.beats(plan), plan.labels
        marks, posts = sheet.filled(colours, zones if sheet.radius else None, 0.8, 0.5), sheet.posts
    if sheet.radius is not None:
        place = "an area" if atlas.shows_places else "a beat"
        notes.append(f"The study has no map, so each disc is {place} and lines join neighbours.")
    elif len(plan.zones) > 1:
        marks.append(sheet.borders(zones, 1.9 if len(plan.zones) <= 14 else 0.8))
        notes.append("Heavy lines are the borders of zones.")
    marks += _centres(sheet, dict(zip(plan.city.beats, posts, strict=True)), named=not small)
    return Chart(title, sheet.picture(marks), " ".join(notes))


def change_map(atlas: Atlas, plan: Evaluation) -> dict[str, Chart]:
    """The areas that change beat, if they are few enough to draw."""
    drawing = plan.drawing
    if drawing is None or not drawing.moves or not atlas.shows_places:
        return {}
    moved = {move.beat for move in drawing.moves}
    colours = [palette.ZONES[1] if area in moved else palette.WASH for area in drawing.city.beats]
    picture = atlas.places.picture(atlas.places.filled(colours, drawing.labels, 0.4, 0.7))
    note = "Orange areas change beat. The dark lines show the proposed beats."
    return {"beats-change": Chart("What changes", picture, note)}


def _centres(sheet: Sheet, posts: dict[str, Any], named: bool) -> list[Mark]:
    posts = {beat: spot for beat, spot in posts.items() if not np.isnan(spot).any()}
    spots, few = np.reshape(list(posts.values()), (-1, 2)), len(posts) <= _MOST_NAMED_BEATS
    marks: list[Mark] = [Dots(spots, palette.INK, palette.PAPER if few else None, 6 if few else 2)]
    if few and named:
        taken = list(shapely.buffer(shapely.points(spots), 4, quad_segs=1))
        for beat, spot in posts.items():
            marks += tag_near(sheet, spot, shortened(beat, 10), 7, palette.INK, taken)
    return marks
