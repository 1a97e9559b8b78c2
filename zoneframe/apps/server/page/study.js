// The study. Inside the page, beats and zones are positions, so any text is safe as an id.

import { call } from "./api.js";
import { el } from "./dom.js";

export const study = await call("GET", "study");
export const { beats, drawing } = study;

/** The zones that a plan may use, and then any of today's that the study dissolves. */
export const zones = [...new Set([...study.zones, ...Object.keys(study.current?.zones ?? {})])];

const beatPositions = new Map(beats.map((id, beat) => [id, beat]));

export const beatOf = (id) => beatPositions.get(id);
export const labelsOf = (assignment) => beats.map((id) => zones.indexOf(assignment[id]));
export const today = study.current && labelsOf(study.current.assignment);
export const start = labelsOf(study.start);

/** A plan as the server takes it. */
export function draftOf({ labels, pins }) {
  return {
    assignment: Object.fromEntries(beats.map((id, beat) => [id, zones[labels[beat]]])),
    pins: pins.map((beat) => beats[beat]),
  };
}

export function planOf({ assignment, pins }) {
  return { labels: labelsOf(assignment), pins: pins.map(beatOf) };
}

export function movedBeats(labels) {
  return today ? [...beats.keys()].filter((beat) => labels[beat] !== today[beat]) : [];
}

/** A zone's figures in a scored plan; undefined where the zone has no beats. */
export function zoneFigures(scored, zone) {
  return scored && Object.hasOwn(scored.zones, zones[zone]) ? scored.zones[zones[zone]] : undefined;
}

export const hasQueueFigures = (scored) =>
  Object.values(scored.zones).some((zone) => zone.travel_minutes !== null);

export const hoursOf = (scored) => Object.values(scored.zones).map((zone) => zone.workload_hours);

export function evenShare(scored) {
  const hours = hoursOf(scored);
  return hours.reduce((sum, each) => sum + each) / hours.length;
}

export const zoneColour = (zone) => drawing.zone_colours[zone] ?? "var(--wash)";

export function zoneTag(zone) {
  return el(
    "span",
    { class: "tag", "--colour": zoneColour(zone), title: zones[zone] },
    zones[zone],
  );
}
