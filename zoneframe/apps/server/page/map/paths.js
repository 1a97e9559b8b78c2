// The lines of a plan as SVG paths, and where its names go.

import { svg } from "../base/dom.js";
import {
  beatAt,
  beats,
  drawing,
  hasAreas,
  movedBeats,
  places,
  placesIn,
  study,
  zoneAt,
  zoneColour,
  zones,
} from "../base/study.js";
import { whole } from "./camera.js";

const LONGEST_LABEL = 12;

export const isGraph = drawing.kind === "graph";

export const short = (id, most = LONGEST_LABEL) =>
  [...id].length > most ? `${[...id].slice(0, most - 1).join("")}…` : id;

export const outline = (members) => members.map((place) => drawing.paths[place]).join("");

export const lines = (pairs) =>
  pairs.map(([a, b]) => `M${drawing.centres[a]} ${drawing.centres[b]}`).join("");

/** The borders between places for which `groupOf` differs. */
export function borders(groupOf) {
  const between = drawing.borders.filter(([a, b]) => groupOf(a) !== groupOf(b));
  return between.map(([, , path]) => path).join("");
}

/** The line around some beats. Around areas it is open at the city's edge. */
export function around(plan, members) {
  if (!hasAreas || isGraph) return outline(placesIn(plan, ...members));
  const inside = new Set(members);
  return members.length ? borders((area) => inside.has(plan.areas[area])) : "";
}

/**
 * For each group, where its name goes: on a large place near its middle, away from other groups
 * and from the places to `avoid`. Null for a group without places.
 */
export function hearts(groups, groupOf, avoid = []) {
  const members = groups.map(() => []);
  for (const place of places.keys()) members[groupOf(place)]?.push(place);
  return members.map((own, group) => {
    const mean = (axis) =>
      own.reduce((sum, place) => sum + drawing.centres[place][axis], 0) / own.length;
    const [x, y] = [mean(0), mean(1)];
    const taken = avoid.filter((place) => groupOf(place) === group).map((p) => drawing.centres[p]);
    let [best, least] = [null, Infinity];
    for (const place of own) {
      const [u, v] = drawing.centres[place];
      const atEdge = study.neighbours[place].some((other) => groupOf(other) !== group);
      const crowded = taken.some(([s, t]) => Math.abs(s - u) < 100 && Math.abs(t - v) < 55);
      const cost = Math.hypot(u - x, v - y) - (atEdge ? 1 : 2.5) * drawing.radii[place];
      if (cost + 200 * crowded < least) [best, least] = [place, cost + 200 * crowded];
    }
    return best;
  });
}

/** For each beat, a place in its middle. */
export const beatHearts = (plan) =>
  hasAreas ? hearts(beats, (area) => plan.areas[area]) : [...beats.keys()];

/** A small picture of any plan. */
export function thumbnail(plan) {
  const viewBox = Object.values(whole).join(" ");
  const zoneOf = (place) => zoneAt(plan, place);
  const filled = (zone, beat) =>
    svg("path", { d: outline(placesIn(plan, beat)), fill: zoneColour(zone) });
  return svg(
    "svg",
    { viewBox, class: "thumbnail", "aria-hidden": "true" },
    isGraph && svg("path", { class: "links", d: lines(drawing.links) }),
    plan.labels.map(filled),
    hasAreas && svg("path", { class: "links", d: borders((area) => beatAt(plan, area)) }),
    svg("path", { class: "borders", d: borders(zoneOf) }),
    svg("path", { class: "moved", d: around(plan, movedBeats(plan)) }),
    hearts(zones, zoneOf).map((place, zone) => {
      const centre = drawing.centres[place];
      return centre && svg("text", { x: centre[0], y: centre[1] }, short(zones[zone]));
    }),
  );
}
