// Mouse, pen and touch on the map.

import { showTip } from "./beat.js";
import { pan, zoomBy } from "./camera.js";
import { $ } from "./dom.js";
import { move, pin, set, state } from "./state.js";

const CLICK_PIXELS = 5;
const BRUSH_STEP_PIXELS = 3;

const map = $("map");
const pointers = new Map();
/** The press in progress: where it began, what it does, and whether it has changed the plan. */
let gesture = null;

const pointOf = (event) => [event.clientX, event.clientY];
const distance = ([x, y], [u, v]) => Math.hypot(x - u, y - v);

function beatAt(point) {
  const element = document.elementFromPoint(...point);
  return element?.parentNode === $("shapes") ? Number(element.dataset.beat) : null;
}

/** A whole stroke is one step of undo, and pins or unpins as it did at its first beat. */
function brush(beat) {
  if (beat === null || beat === gesture.beat) return;
  gesture.beat = beat;
  gesture.pinning ??= !state.plan.pins.includes(beat);
  const changed =
    state.tool === "pin"
      ? pin(beat, gesture.pinning, gesture.changed)
      : state.tool !== "select" && move(beat, state.tool, gesture.changed);
  gesture.changed ||= changed;
}

/** A quick hand crosses several beats between two events. */
function stroke(from, to) {
  const steps = Math.ceil(distance(from, to) / BRUSH_STEP_PIXELS) || 1;
  const along = (step) => from.map((start, axis) => start + ((to[axis] - start) * step) / steps);
  Array.from({ length: steps + 1 }, (_, step) => beatAt(along(step))).forEach(brush);
}

function pinch(id, from, to) {
  const [, other] = [...pointers].find(([key]) => key !== id);
  pan((to[0] - from[0]) / 2, (to[1] - from[1]) / 2);
  const middle = [(to[0] + other[0]) / 2, (to[1] + other[1]) / 2];
  zoomBy((distance(to, other) || 1) / (distance(from, other) || 1), middle);
}

function hover(beat, point) {
  showTip(beat, point);
  if (state.highlighted.length > 1 || (state.highlighted[0] ?? null) !== beat) {
    set({ highlighted: beat === null ? [] : [beat] });
  }
}

map.addEventListener("pointerdown", (event) => {
  map.setPointerCapture(event.pointerId);
  pointers.set(event.pointerId, pointOf(event));
  const primary = event.button === 0 && pointers.size === 1;
  const paints = primary && state.tool !== "select" && !event.shiftKey;
  gesture = { origin: pointOf(event), paints, dragging: !primary, changed: false };
});

map.addEventListener("pointermove", (event) => {
  const [from, to] = [pointers.get(event.pointerId), pointOf(event)];
  if (!from) return hover(beatAt(to), to);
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
  const beat = beatAt(gesture.origin);
  if (gesture.paints) brush(beat);
  set({ selected: beat });
});

map.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));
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
