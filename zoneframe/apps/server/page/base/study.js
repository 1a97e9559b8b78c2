// The study. Inside the page, places, beats and zones are positions, so any text is safe as an id.
// A place is one shape of the map: a beat, or in a study of areas an area.

import { call } from "./api.js";
import { el } from "./dom.js";

export const study = await call("GET", "study");
export const { beats, drawing, shifts } = study;
export const hasAreas = study.areas !== null;
export const places = study.areas ?? beats;
export const placeNoun = hasAreas ? "area" : "beat";

/** The zones that a plan may use, and then any of today's that the study dissolves. */
export const zones = [...new Set([...study.zones, ...Object.keys(study.current?.zones ?? {})])];

const finder = (ids) => {
  const positions = new Map(ids.map((id, position) => [id, position]));
  return (id) => positions.get(id);
};
export const beatOf = finder(beats);
export const placeOf = finder(places);

/** An object's own value, since an id may be "constructor". */
export const own = (object, key) =>
  object && Object.hasOwn(object, key) ? object[key] : undefined;

export const zoneFigures = (scored, zone) => own(scored?.zones, zones[zone]);
export const beatFigures = (scored, beat) => own(scored?.beats, beats[beat]);

/** Posts are a row for each shift, or one row without shifts, with a count for each beat. */
export function postsFrom(unitsOfBeat) {
  const given = beats.map((id) => unitsOfBeat(id) ?? 0);
  if (!shifts.length) return [given];
  return shifts.map((name) => given.map((units) => own(units, name) ?? 0));
}

export const postsOf = ({ beats: figures }) =>
  postsFrom((id) => own(figures, id)?.[shifts.length ? "units_by_shift" : "units"]);

/**
 * A plan as the page holds it, which is never changed in place:
 * - `labels`: each beat's zone, or -1 for a beat that has no areas;
 * - `areas`: each area's beat, or null;
 * - `units`: the posts, or null while the study decides them;
 * - `pins`: the pinned places, in rising order.
 */
export function planOf({ assignment, areas, units, pins = [] }) {
  return {
    labels: beats.map((id) => zones.indexOf(own(assignment, id))),
    areas: hasAreas ? places.map((id) => beatOf(areas[id])) : null,
    units: units ? postsFrom((id) => own(units, id)) : null,
    pins: pins.map(placeOf),
  };
}

/** A plan as the server takes it. */
export function draftOf({ labels, areas, units, pins }) {
  const drawn = [...beats.keys()].filter((beat) => labels[beat] >= 0);
  const byBeat = (value) => Object.fromEntries(drawn.map((beat) => [beats[beat], value(beat)]));
  const byShift = (beat) => Object.fromEntries(shifts.map((name, row) => [name, units[row][beat]]));
  return {
    assignment: byBeat((beat) => zones[labels[beat]]),
    pins: pins.map((place) => places[place]),
    ...(units && { units: byBeat((beat) => (shifts.length ? byShift(beat) : units[0][beat])) }),
    ...(areas && { areas: Object.fromEntries(places.map((id, at) => [id, beats[areas[at]]])) }),
  };
}

export const today = study.current && planOf(study.current);
export const todaysPosts = study.current && postsOf(study.current);
export const start = planOf({ assignment: study.start, areas: study.start_areas });

export const beatAt = (plan, place) => (plan.areas ? plan.areas[place] : place);
export const zoneAt = (plan, place) => plan.labels[beatAt(plan, place)];
const everyPlace = [...places.keys()];

export const placesWhere = (test) => everyPlace.filter(test);

export function placesIn(plan, ...members) {
  const wanted = new Set(members);
  return hasAreas ? placesWhere((area) => wanted.has(plan.areas[area])) : members;
}

/** Beats that are in another zone today. */
export function movedBeats({ labels }) {
  const moved = (beat) => labels[beat] !== today.labels[beat];
  const inBoth = (beat) => labels[beat] >= 0 && today.labels[beat] >= 0;
  return today ? [...beats.keys()].filter((beat) => inBoth(beat) && moved(beat)) : [];
}

/** Areas that are in another beat today. */
export const movedAreas = ({ areas }) =>
  today && areas ? placesWhere((area) => areas[area] !== today.areas[area]) : [];

export const hasQueueFigures = (scored) =>
  Object.values(scored.zones).some((zone) => zone.travel_minutes !== null);

export const hoursOf = (scored) => Object.values(scored.zones).map((zone) => zone.workload_hours);
export const workloadGap = (scored) => Math.max(...hoursOf(scored)) - Math.min(...hoursOf(scored));
export const sum = (values) => values.reduce((total, each) => total + each, 0);
export const evenShare = (scored) => sum(hoursOf(scored)) / hoursOf(scored).length;

const beatColours = new Map(drawing.beat_colours);

export const zoneColour = (zone) => drawing.zone_colours[zone] ?? "var(--wash)";
export const beatColour = (beat) => beatColours.get(beats[beat]) ?? "var(--rule)";

const tag = (kind, id, colour) => el("span", { class: kind, "--colour": colour, title: id }, id);

export const zoneTag = (zone) => tag("tag", zones[zone], zoneColour(zone));
export const beatTag = (beat) => tag("tag round", beats[beat], beatColour(beat));
