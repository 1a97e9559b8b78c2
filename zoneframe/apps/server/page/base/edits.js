// The changes that a user makes to borders and pins.

import { toast } from "./dom.js";
import { capitalised } from "./format.js";
import { commit, state } from "./state.js";
import { beatAt, placeNoun, places, zoneAt } from "./study.js";

function refuse(place) {
  toast(`${capitalised(placeNoun)} ${places[place]} is pinned. Unpin it to move it.`);
  return false;
}

/** The pinned place, if any, that holds a beat in its zone. */
export const pinIn = (beat) => state.plan.pins.find((place) => beatAt(state.plan, place) === beat);

export function moveBeat(beat, zone, extend = false) {
  const { labels } = state.plan;
  if (labels[beat] !== zone && pinIn(beat) !== undefined) return refuse(pinIn(beat));
  return commit({ labels: labels.with(beat, zone) }, extend);
}

/** A beat that gets its first area takes that area's zone. One that loses its last is no more. */
export function moveArea(area, beat, extend = false) {
  const { plan } = state;
  const from = plan.areas[area];
  if (from === beat) return false;
  if (plan.pins.includes(area)) return refuse(area);
  const areas = plan.areas.with(area, beat);
  let { labels, units } = plan;
  if (labels[beat] < 0) labels = labels.with(beat, zoneAt(plan, area));
  if (!areas.includes(from)) {
    labels = labels.with(from, -1);
    units &&= units.map((row) => row.with(from, 0));
  }
  return commit({ labels, areas, units }, extend);
}

/** Put a place into a zone with its whole beat, or into a beat, as the level has it. */
export function paint(place, group, extend = false) {
  if (state.level === "beat") return moveArea(place, group, extend);
  return moveBeat(beatAt(state.plan, place), group, extend);
}

/** The zone or the beat that a place is in, as the level has it. */
export const groupAt = (place) => (state.level === "beat" ? beatAt : zoneAt)(state.plan, place);

export function pin(place, pinned = !state.plan.pins.includes(place), extend = false) {
  const others = state.plan.pins.filter((other) => other !== place);
  return commit({ pins: pinned ? [...others, place].sort((a, b) => a - b) : others }, extend);
}
