// Names, units, pins and signs. They keep their size on screen.

import { $, redraw, svg } from "../base/dom.js";
import { number } from "../base/format.js";
import { shown, state, watch } from "../base/state.js";
import {
  beatFigures,
  beatOf,
  beats,
  drawing,
  hasAreas,
  placeOf,
  places,
  placesWhere,
  todaysPosts,
  zoneAt,
  zones,
} from "../base/study.js";
import { shownPosts, unitsIn } from "../base/units.js";
import { pixel, visibleBox } from "./camera.js";
import { hearts, short } from "./paths.js";
import { nameStreets } from "./streets.js";

const LETTER_PIXELS = 5.4;
const MOST_DOTS = 4;
/** An area's own name is of less use than the streets, so it waits for this much more room. */
const AREA_ROOM = 2.5;

/** A group at a place's centre, inside which lengths are screen pixels. */
function at(place, attributes, ...children) {
  const spot = { transform: `translate(${drawing.centres[place]})`, ...attributes };
  return svg("g", spot, svg("g", { class: "upright" }, children));
}

/** Where a beat's units stand. In a study of areas, that comes with the figures. */
const postOf = (beat) => (hasAreas ? placeOf(beatFigures(shown().scored, beat)?.centre) : beat);

function pill(text, y, height, letter) {
  const width = Math.max(height, 0.6 * height + letter * [...text].length);
  const box = { x: -width / 2, y: y - height / 2, width, height, rx: height / 2 };
  return [svg("rect", box), svg("text", { y }, text)];
}

/** A dot for each unit, hollow if it is not there in every shift. Many are counted instead. */
function dots(fewest, most) {
  if (most > MOST_DOTS) return svg("text", { y: 10 }, `● × ${most}`);
  const dot = (_, unit) => {
    const cx = 5.5 * (unit - (most - 1) / 2);
    return svg("circle", { cx, cy: 9, r: 1.8, class: unit >= fewest && "part-time" });
  };
  return Array.from({ length: most }, dot);
}

/** The change in a beat's units, over the shifts in view. */
function unitChange(counts, beat) {
  if (!todaysPosts) return "";
  const changes = unitsIn(todaysPosts, beat).map((before, row) => counts[row] - before);
  const [low, high] = [Math.min(...changes, 0), Math.max(...changes, 0)];
  return low && high ? "±" : low || high ? number(low || high, 0, true) : "";
}

/** A change in a beat's units takes the place of its dots. */
function postMark([place, name, fewest, most, change, lowered]) {
  const chip = { class: change.startsWith("−") ? "chip fewer" : "chip" };
  return at(
    place,
    { class: lowered && "lowered", "data-place": place },
    name && svg("g", { class: "name" }, hasAreas ? pill(name, -3, 16, 6) : svg("text", {}, name)),
    change
      ? svg("g", chip, pill(change, name ? 12 : 0, 13, 5.5))
      : svg("g", { class: "units" }, dots(fewest, most)),
  );
}

const hasRoom = (place, length, times = 1) =>
  (2 * drawing.radii[place]) / length >=
  times * Math.max([...short(places[place])].length * LETTER_PIXELS, 14);

function drawPosts(length, badged) {
  const posts = shownPosts();
  const marks = beats.flatMap((id, beat) => {
    const place = postOf(beat);
    if (place === undefined) return [];
    const counts = posts ? unitsIn(posts, beat) : [0];
    const name = (hasAreas || hasRoom(place, length)) && short(id);
    const change = posts ? unitChange(counts, beat) : "";
    const range = [Math.min(...counts), Math.max(...counts)];
    return name || change ? [[place, name, ...range, change, badged.includes(place)]] : [];
  });
  marks.sort((a, b) => Boolean(a[4]) - Boolean(b[4])); // changes lie on top
  redraw("posts", marks, () => marks.map(postMark));
  return marks.map(([place]) => place);
}

function drawAreaNames(length, taken) {
  const [left, top, right, bottom] = visibleBox();
  const isNamed = (area) => {
    const [x, y] = drawing.centres[area];
    const inside = x > left && x < right && y > top && y < bottom;
    return inside && hasRoom(area, length, AREA_ROOM) && !taken.includes(area);
  };
  const named = hasAreas ? placesWhere(isNamed) : [];
  const label = (area) => at(area, {}, svg("text", {}, short(places[area])));
  redraw("labels", named, () => named.map(label));
  return named;
}

/** Hatching is lost on a small beat, so each broken rule also gets a sign. */
function drawAlarms() {
  const spot = ({ beats: ids, areas = [] }) =>
    areas.length ? placeOf(areas[0]) : ids.length ? postOf(beatOf(ids[0])) : undefined;
  const spots = [...new Set(shown().faults.map(spot))].filter((place) => place !== undefined);
  const sign = () => [svg("path", { d: "M0-26L9-10H-9Z" }), svg("text", { y: -15.5 }, "!")];
  redraw("alarms", spots, () => spots.map((place) => at(place, {}, sign())));
}

function drawPins() {
  const { pins } = state.plan;
  const mark = () => svg("use", { href: "#pin", x: -9, y: -22, width: 18, height: 19 });
  redraw("pins", pins, () => pins.map((place) => at(place, {}, mark())));
}

let badged = [];

function drawBadges() {
  const { plan } = shown();
  const centres = hasAreas ? [...beats.keys()].map(postOf).filter((area) => area >= 0) : [];
  badged = zones.length > 1 ? hearts(zones, (place) => zoneAt(plan, place), centres) : [];
  const badge = (place, zone) =>
    place !== null && at(place, {}, pill(short(zones[zone]), -4, 19, 8.5));
  redraw("badges", badged, () => badged.map(badge));
}

let length = null;

function drawNames() {
  const taken = [...drawPosts(length, badged), ...badged.filter((place) => place !== null)];
  nameStreets([...taken, ...drawAreaNames(length, taken)].map((place) => drawing.centres[place]));
}

$("map").addEventListener("camera", () => {
  length = pixel();
  $("marks").style.setProperty("--pixel", length);
  $("hatch").setAttribute("patternTransform", `rotate(45) scale(${length})`);
  drawNames();
});
// Areas are painted faster than their centres can follow, so those marks wait for the figures.
const moves = hasAreas ? ["figures", "showToday"] : ["plan", "figures", "showToday"];
watch(moves, drawBadges);
watch([...moves, "shift"], drawNames);
watch(["plan"], drawPins);
watch(["figures", "showToday"], drawAlarms);
