// The study's streets, or the layer that it names, with as many names as there is room for.

import { call } from "../base/api.js";
import { $, fill, redraw, svg, toast } from "../base/dom.js";
import { study } from "../base/study.js";
import { pixel, visibleBox } from "./camera.js";
import { short } from "./paths.js";

const LETTER_PIXELS = 5.2;
const GAP_PIXELS = 13;
const MOST_NAMES = 70;
const LONGEST_NAME = 32;

let names = [];
let view = null;

/** The part of a stretch that is in a box, or null. */
function clipped([x, y, u, v], [left, top, right, bottom]) {
  let [from, to] = [0, 1];
  for (const [start, run, low, high] of [
    [x, u - x, left, right],
    [y, v - y, top, bottom],
  ]) {
    const [first, second] = [(low - start) / (run || 1e-9), (high - start) / (run || 1e-9)];
    from = Math.max(from, Math.min(first, second));
    to = Math.min(to, Math.max(first, second));
  }
  return from < to ? [from, to].flatMap((t) => [x + t * (u - x), y + t * (v - y)]) : null;
}

/** The cells of the screen that are written on. */
function occupancy(cell) {
  const taken = new Set();
  const key = ([x, y], across = 0, down = 0) =>
    `${Math.round(x / cell) + across},${Math.round(y / cell) + down}`;
  return {
    isFree: (points) => !points.some((point) => taken.has(key(point))),
    take(points) {
      for (const point of points)
        for (const across of [-1, 0, 1])
          for (const down of [-1, 0, 1]) taken.add(key(point, across, down));
    },
  };
}

/** Where a name fits along one of its stretches: its middle and its angle. */
function spotFor(width, stretches, box, screen, step) {
  for (const stretch of stretches) {
    const isPoint = stretch[0] === stretch[2] && stretch[1] === stretch[3];
    const [x, y, u, v] = clipped(stretch, box) ?? [];
    if (x === undefined || (!isPoint && Math.hypot(u - x, v - y) < 0.8 * width)) continue;
    const angle = isPoint ? 0 : Math.atan((v - y) / (u - x));
    for (const along of [0.5, 0.25, 0.75]) {
      const middle = [x + along * (u - x), y + along * (v - y)];
      const covered = Array.from({ length: Math.ceil(width / step) + 1 }, (_, at) => {
        const offset = at * step - width / 2;
        return [middle[0] + offset * Math.cos(angle), middle[1] + offset * Math.sin(angle)];
      });
      if (!screen.isFree(covered)) continue;
      screen.take(covered);
      return [...middle, (angle * 180) / Math.PI];
    }
  }
  return null;
}

/** Name the longest streets in view, clear of the given points and of each other. */
export function nameStreets(marks) {
  if (!names.length) return;
  const [length, box] = [pixel(), visibleBox()];
  if (view === (view = String([length, box, marks]))) return;
  const step = GAP_PIXELS * length;
  const screen = occupancy(step);
  screen.take(marks);
  const placed = [];
  for (const [name, stretches] of names) {
    const spot = spotFor(name.length * LETTER_PIXELS * length, stretches, box, screen, step);
    if (spot && placed.push([name, ...spot]) === MOST_NAMES) break;
  }
  const label = ([name, x, y, angle]) =>
    svg(
      "g",
      { transform: `translate(${x} ${y}) rotate(${angle})` },
      svg("text", { class: "upright" }, name),
    );
  redraw("street-names", placed, () => placed.map(label));
}

export async function drawStreets() {
  if (!study.has_underlay) return;
  try {
    const layer = await call("GET", "underlay");
    const paths = (kind) => layer[kind].map((d) => svg("path", { d, class: kind }));
    fill("streets", paths("minor"), paths("main"));
    names = layer.names.map(([name, stretches]) => [short(name, LONGEST_NAME), stretches]);
    $("show-streets").hidden = false;
    $("map").dispatchEvent(new Event("camera"));
  } catch (error) {
    toast(`The streets cannot be drawn. ${error.message}`);
  }
}

$("show-streets").addEventListener("click", ({ currentTarget: button }) => {
  const hidden = $("map").classList.toggle("no-streets");
  button.setAttribute("aria-pressed", String(!hidden));
});
