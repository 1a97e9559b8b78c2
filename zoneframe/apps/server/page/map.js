// Draws the plan.

import { pixel, whole } from "./camera.js";
import { $, el, fill, svg } from "./dom.js";
import { shade } from "./shading.js";
import { set, shown, state, watch } from "./state.js";
import { beatOf, beats, drawing, movedBeats, study, today, zoneColour, zones } from "./study.js";

const LETTER_PIXELS = 5.4;
const LONGEST_LABEL = 12;

const map = $("map");
const isGraph = drawing.kind === "graph";

const short = (id) =>
  [...id].length > LONGEST_LABEL ? `${[...id].slice(0, LONGEST_LABEL - 1).join("")}…` : id;
const outline = (members) => members.map((beat) => drawing.paths[beat]).join("");
const trace = (id, path) => $(id).setAttribute("d", path);
const lines = (pairs) =>
  pairs.map(([a, b]) => `M${drawing.centres[a]} ${drawing.centres[b]}`).join("");

/** A group at a beat's centre, inside which lengths are screen pixels. */
function at(beat, ...children) {
  const place = { transform: `translate(${drawing.centres[beat]})` };
  return svg("g", place, svg("g", { class: "upright" }, children));
}

const shapes = drawing.paths.map((d, beat) => svg("path", { d, "data-beat": beat }));
const labelNodes = beats.map((id, beat) => at(beat, svg("text", {}, short(id))));

function borders(labels) {
  const between = drawing.borders.filter(([a, b]) => labels[a] !== labels[b]);
  return between.map(([, , path]) => path).join("");
}

/** Where a zone's name goes: on a large beat near its middle and away from other zones. */
function heart(labels, zone) {
  const members = [...beats.keys()].filter((beat) => labels[beat] === zone);
  if (!members.length) return null;
  const mean = (axis) =>
    members.reduce((sum, beat) => sum + drawing.centres[beat][axis], 0) / members.length;
  const [x, y] = [mean(0), mean(1)];
  const cost = (beat) => {
    const [u, v] = drawing.centres[beat];
    const atEdge = study.neighbours[beat].some((other) => labels[other] !== zone);
    return Math.hypot(u - x, v - y) - (atEdge ? 1 : 2.5) * drawing.radii[beat];
  };
  return members.reduce((best, beat) => (cost(beat) < cost(best) ? beat : best));
}

function badge(beat, zone) {
  const name = short(zones[zone]);
  const width = 12 + 7.5 * [...name].length;
  const box = { x: -width / 2, y: -14, width, height: 19, rx: 9.5 };
  return at(beat, svg("rect", box), svg("text", { y: -4 }, name));
}

/** Hatching is lost on a small beat, so each broken rule also gets a sign. */
function drawFaults() {
  const placed = shown().faults.filter((fault) => fault.beats.length);
  const marked = new Set(placed.flatMap((fault) => fault.beats));
  const sign = () => [svg("path", { d: "M0-24L9-8H-9Z" }), svg("text", { y: -13.5 }, "!")];
  trace("broken", outline([...marked].map(beatOf)));
  fill(
    "alarms",
    placed.map((fault) => at(beatOf(fault.beats[0]), sign())),
  );
}

function drawPlan() {
  const { labels } = shown();
  const bonded = ([a, b]) => isGraph && labels[a] === labels[b];
  trace("links", lines(drawing.links.filter((link) => !bonded(link))));
  trace("bonds", lines(drawing.links.filter(bonded)));
  trace("borders", borders(labels));
  for (const id of ["moved", "moved-halo"]) trace(id, outline(movedBeats(state.plan.labels)));
  const pinMark = () => svg("use", { href: "#pin", x: -9, y: -22, width: 18, height: 19 });
  fill(
    "pins",
    state.plan.pins.map((beat) => at(beat, pinMark())),
  );
  const hearts = zones.map((_, zone) => heart(labels, zone));
  fill(
    "badges",
    hearts.map((beat, zone) => beat !== null && badge(beat, zone)),
  );
  labelNodes.forEach((node, beat) => node.classList.toggle("lowered", hearts.includes(beat)));
  $("today-flag").hidden = !state.showToday;
}

function drawColours() {
  const plans = [
    { labels: state.figures?.labels, scored: state.figures?.plan },
    { labels: today, scored: study.current },
  ];
  const { colours, key } = shade(
    state.shading,
    shown(),
    plans.filter((plan) => plan.scored),
  );
  shapes.forEach((shape, beat) => (shape.style.fill = colours[beat]));
  const broken = shown().faults.some((fault) => fault.beats.length);
  const entry = (mark, text) => el("span", {}, mark, text);
  const swatch = (kind) => el("i", { class: `key ${kind}` });
  fill(
    "legend",
    key,
    movedBeats(state.plan.labels).length > 0 && entry(swatch("moved"), "moved"),
    broken && entry(swatch("broken"), "breaks a rule"),
    state.plan.pins.length > 0 &&
      entry(svg("svg", { class: "key" }, svg("use", { href: "#pin" })), "pinned"),
    drawing.links.length > 0 &&
      entry(swatch("link"), isGraph ? "neighbours" : "linked as neighbours"),
  );
}

function drawAttention() {
  trace("hovered", outline(state.highlighted));
  const selected = state.selected === null ? [] : [state.selected];
  for (const id of ["selected", "selected-halo"]) trace(id, outline(selected));
}

let drawnPixel = null;

/** Text and marks keep their size on screen, and a name shows once its beat has room for it. */
function rescale() {
  const length = pixel();
  if (length === drawnPixel) return;
  drawnPixel = length;
  map.style.setProperty("--pixel", length);
  $("hatch").setAttribute("patternTransform", `rotate(45) scale(${length})`);
  labelNodes.forEach((node, beat) => {
    const needed = Math.max(node.textContent.length * LETTER_PIXELS, 14);
    node.classList.toggle("cramped", (2 * drawing.radii[beat]) / length < needed);
  });
}

/** Attributes that light up some beats while an element has the pointer or the focus. */
export function pointsAt(members) {
  const on = () => set({ highlighted: members });
  const off = () => set({ highlighted: [] });
  return { onpointerenter: on, onfocusin: on, onpointerleave: off, onfocusout: off };
}

/** A small picture of any plan. */
export function thumbnail(labels) {
  const viewBox = Object.values(whole).join(" ");
  return svg(
    "svg",
    { viewBox, class: "thumbnail", "aria-hidden": "true" },
    isGraph && svg("path", { class: "links", d: lines(drawing.links) }),
    beats.map((_, beat) => svg("path", { d: drawing.paths[beat], fill: zoneColour(labels[beat]) })),
    svg("path", { class: "borders", d: borders(labels) }),
    svg("path", { class: "moved", d: outline(movedBeats(labels)) }),
    zones.map((id, zone) => {
      const centre = drawing.centres[heart(labels, zone)];
      return centre && svg("text", { x: centre[0], y: centre[1] }, short(id));
    }),
  );
}

map.classList.add(drawing.kind);
map.style.setProperty("--aspect", whole.width / whole.height);
trace("rim", isGraph ? "" : outline([...beats.keys()]));
fill("shapes", shapes);
fill("labels", labelNodes);
map.addEventListener("camera", rescale);
watch(["plan", "showToday"], drawPlan);
watch(["plan", "showToday", "figures", "shading"], drawColours);
watch(["showToday", "figures"], drawFaults);
watch(["selected", "highlighted"], drawAttention);
// A row that is replaced under the pointer never reports that the pointer has left.
watch(["plan"], () => set({ highlighted: [] }));
