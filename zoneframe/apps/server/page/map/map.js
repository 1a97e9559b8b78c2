// Draws the plan's colours and borders.

import { $, el, fill, redraw, svg } from "../base/dom.js";
import { figuresNow, figuresToday, isOfGuard, set, shown, state, watch } from "../base/state.js";
import {
  beatAt,
  beatOf,
  beats,
  drawing,
  hasAreas,
  movedAreas,
  movedBeats,
  placeOf,
  places,
  placesIn,
  today,
  zoneAt,
} from "../base/study.js";
import { whole } from "./camera.js";
import { around, isGraph, lines, outline } from "./paths.js";
import { shade } from "./shading.js";
import { colourShapes } from "./shapes.js";

const map = $("map");
const traced = new Map();

// A browser redraws all that a changed path covers. So nothing is set again unchanged, and what
// spans the city is cut into a path for each beat.
function setPath(element, path) {
  if (traced.get(element) !== path) element.setAttribute("d", path);
  traced.set(element, path);
}

const trace = (id, path) => setPath($(id), path);

function traceByBeat(id, pieces) {
  const paths = beats.map(() => "");
  for (const [beat, path] of pieces) paths[beat] += path;
  const group = $(id);
  if (!group.firstChild) group.append(...paths.map(() => svg("path")));
  [...group.children].forEach((element, beat) => setPath(element, paths[beat]));
}

function drawPlan() {
  const { plan } = shown();
  const groupOf = (place) => (hasAreas ? beatAt : zoneAt)(plan, place);
  const bonded = ([a, b]) => isGraph && groupOf(a) === groupOf(b);
  trace("links", lines(drawing.links.filter((link) => !bonded(link))));
  trace("bonds", lines(drawing.links.filter(bonded)));
  const ofBeats = drawing.borders.filter(([a, b]) => beatAt(plan, a) !== beatAt(plan, b));
  const ofZones = ofBeats.filter(([a, b]) => zoneAt(plan, a) !== zoneAt(plan, b));
  const byBeat = ([a, , path]) => [beatAt(plan, a), path];
  traceByBeat("borders", ofZones.map(byBeat));
  if (hasAreas) {
    const dot = (area) => [plan.areas[area], `M${drawing.centres[area]}Z`];
    traceByBeat("beat-borders", ofBeats.map(byBeat));
    traceByBeat("redrawn", movedAreas(state.plan).map(dot));
  }
  const moved = around(plan, movedBeats(state.plan));
  for (const id of ["moved", "moved-halo"]) trace(id, moved);
  $("today-flag").hidden = !state.showToday;
}

/** The places to mark for a fault. */
export const placesAtFault = ({ beats: ids, areas = [] }, plan = state.plan) =>
  areas.length ? areas.map(placeOf) : placesIn(plan, ...ids.map(beatOf));

/** A guard faults whole zones or beats, and hatching would hide most of the map. */
function hatched() {
  const faults = shown().faults.filter((fault) => !isOfGuard(fault));
  return [...new Set(faults.flatMap((fault) => placesAtFault(fault)))];
}

function drawColours() {
  const plans = [
    { plan: state.figures?.of, scored: figuresNow() },
    { plan: today, scored: figuresToday() },
  ];
  const { colours, key } = shade(
    state.shading,
    shown(),
    plans.filter((each) => each.scored),
  );
  colourShapes(colours, shown().plan);
  const swatch = (kind) => el("i", { class: `key ${kind}` });
  const symbol = (href) => svg("svg", { class: "key" }, svg("use", { href }));
  const entries = [
    [true, swatch("unit"), hasAreas ? "units, at their beat’s centre" : "unit"],
    [movedBeats(state.plan).length, swatch("moved"), hasAreas ? "changed zone" : "moved"],
    [movedAreas(state.plan).length, swatch("redrawn"), "changed beat"],
    [$("broken").getAttribute("d"), swatch("broken"), "breaks a rule"],
    [state.plan.pins.length, symbol("#pin"), "pinned"],
    [drawing.links.length, swatch("link"), isGraph ? "neighbours" : "linked as neighbours"],
  ].filter(([wanted]) => wanted);
  const words = [key?.map((part) => part.textContent), entries.map(([, , text]) => text)];
  redraw("legend", words, () => [key, entries.map(([, ...entry]) => el("span", {}, entry))]);
}

function drawAttention() {
  const { selected, highlighted, level } = state;
  const { plan } = shown();
  trace("hovered", outline(highlighted));
  const ring =
    selected === null
      ? ""
      : level === "beat"
        ? outline([selected])
        : around(plan, [beatAt(plan, selected)]);
  for (const id of ["selected", "selected-halo"]) trace(id, ring);
}

/** Attributes that light up some places while an element has the pointer or the focus. */
export function pointsAt(members) {
  const on = () => set({ highlighted: members() });
  const off = () => set({ highlighted: [] });
  return { onpointerenter: on, onfocusin: on, onpointerleave: off, onfocusout: off };
}

map.classList.add(drawing.kind);
map.classList.toggle("areas", hasAreas);
map.style.setProperty("--aspect", whole.width / whole.height);
fill("rim", !isGraph && !hasAreas && svg("path", { d: outline([...places.keys()]) }));
watch(["plan", "showToday"], drawPlan);
watch(["showToday", "figures"], () => trace("broken", outline(hatched())));
watch(["plan", "showToday", "figures", "shading", "shift"], drawColours);
watch(["selected", "highlighted", "level", "showToday"], drawAttention);
// A row that is replaced under the pointer never reports that the pointer has left.
watch(["plan"], () => set({ highlighted: [] }));
