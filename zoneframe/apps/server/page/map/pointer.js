// Mouse, pen and touch on the map.

import { $ } from "../base/dom.js";
import { groupAt, paint, pin } from "../base/edits.js";
import { set, state, together } from "../base/state.js";
import { beatAt, placesIn } from "../base/study.js";
import { putDownUnit } from "../base/units.js";
import { showTip } from "./beat.js";
import { pan, zoomBy } from "./camera.js";
import { placeAt } from "./shapes.js";

const CLICK_PIXELS = 5;
const BRUSH_STEP_PIXELS = 3;

const map = $("map");
const pointers = new Map();
/** The press in progress: where it began, what it does, and whether it has changed the plan. */
let gesture = null;

const pointOf = (event) => [event.clientX, event.clientY];
const distance = ([x, y], [u, v]) => Math.hypot(x - u, y - v);

/** A whole stroke is one step of undo, and goes on as it began at its first place. */
function brush(place) {
  if (place === null || place === gesture.place) return;
  gesture.place = place;
  gesture.pinning ??= !state.plan.pins.includes(place);
  gesture.group ??= state.tool === "extend" ? groupAt(place) : state.tool;
  const changed =
    state.tool === "pin"
      ? pin(place, gesture.pinning, gesture.changed)
      : Number.isInteger(gesture.group) && paint(place, gesture.group, gesture.changed);
  gesture.changed ||= changed;
}

/** A quick hand crosses several places between two events. */
function stroke(from, to) {
  const steps = Math.ceil(distance(from, to) / BRUSH_STEP_PIXELS) || 1;
  const along = (step) => from.map((start, axis) => start + ((to[axis] - start) * step) / steps);
  const crossed = Array.from({ length: steps + 1 }, (_, step) => placeAt(along(step)));
  together(() => crossed.forEach(brush));
}

function pinch(id, from, to) {
  const [, other] = [...pointers].find(([key]) => key !== id);
  pan((to[0] - from[0]) / 2, (to[1] - from[1]) / 2);
  const middle = [(to[0] + other[0]) / 2, (to[1] + other[1]) / 2];
  zoomBy((distance(to, other) || 1) / (distance(from, other) || 1), middle);
}

/** While zones are drawn, the whole beat lights up. */
function hover(place, point) {
  showTip(place, point);
  const whole = () => placesIn(state.plan, beatAt(state.plan, place));
  const highlighted = place === null ? [] : state.level === "zone" ? whole() : [place];
  if (String(highlighted) !== String(state.highlighted)) set({ highlighted });
}

map.addEventListener("pointerdown", (event) => {
  map.setPointerCapture(event.pointerId);
  pointers.set(event.pointerId, pointOf(event));
  const primary = event.button === 0 && pointers.size === 1;
  const paints = primary && !["select", "send"].includes(state.tool) && !event.shiftKey;
  gesture = { origin: pointOf(event), paints, dragging: !primary, changed: false };
  set({ stroking: paints });
});

map.addEventListener("pointermove", (event) => {
  const [from, to] = [pointers.get(event.pointerId), pointOf(event)];
  if (!from) return hover(placeAt(to), to);
  if (!gesture.dragging && distance(gesture.origin, to) < CLICK_PIXELS) return;
  gesture.dragging = true;
  pointers.set(event.pointerId, to);
  hover(null);
  if (pointers.size > 1) pinch(event.pointerId, from, to);
  else if (gesture.paints) stroke(from, to);
  else pan(to[0] - from[0], to[1] - from[1]);
});

map.addEventListener("pointerup", (event) => {
  if (!pointers.delete(event.pointerId) || gesture.dragging) return;
  const place = placeAt(gesture.origin);
  if (gesture.paints) brush(place);
  else if (state.tool === "send" && place !== null) putDownUnit(beatAt(state.plan, place));
  set({ selected: place });
});

map.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));
map.addEventListener("lostpointercapture", () => set({ stroking: false }));
map.addEventListener("pointerleave", () => hover(null));
map.addEventListener("contextmenu", (event) => event.preventDefault());

map.addEventListener(
  "wheel",
  (event) => {
    // Where the page itself scrolls, the wheel is left to it. A trackpad's pinch sets ctrlKey.
    if (document.documentElement.scrollHeight > innerHeight && !event.ctrlKey) return;
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    zoomBy(Math.exp(-pixels / 400), pointOf(event));
  },
  { passive: false },
);
