// Pan and zoom.

import { $ } from "../base/dom.js";
import { drawing } from "../base/study.js";

const MOST_ZOOM = 60;
const MARGIN = 16;

const map = $("map");
const [left, top, right, bottom] = drawing.bounds;
export const whole = {
  x: left - MARGIN,
  y: top - MARGIN,
  width: right - left + 2 * MARGIN,
  height: bottom - top + 2 * MARGIN,
};
const home = { x: (left + right) / 2, y: (top + bottom) / 2, zoom: 1 };
let view = home;

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** The length of a screen pixel in the drawing. */
export function pixel() {
  const box = map.getBoundingClientRect();
  return Math.max(whole.width / (box.width || 1), whole.height / (box.height || 1)) / view.zoom;
}

/** The part of the drawing that is on screen: left, top, right and bottom. */
export function visibleBox() {
  const box = map.getBoundingClientRect();
  const [across, down] = [(pixel() * box.width) / 2, (pixel() * box.height) / 2];
  return [view.x - across, view.y - down, view.x + across, view.y + down];
}

function look({ x, y, zoom }) {
  view = { x: clamp(x, left, right), y: clamp(y, top, bottom), zoom };
  const [width, height] = [whole.width / zoom, whole.height / zoom];
  map.setAttribute("viewBox", `${view.x - width / 2} ${view.y - height / 2} ${width} ${height}`);
  map.classList.toggle("zoomed", zoom > 1);
  map.dispatchEvent(new Event("camera"));
}

export const fit = () => look(home);

export function pan(rightPixels, downPixels) {
  look({ ...view, x: view.x - rightPixels * pixel(), y: view.y - downPixels * pixel() });
}

/** Zoom about a point of the screen, or else about the middle. */
export function zoomBy(factor, point) {
  const zoom = clamp(view.zoom * factor, 1, MOST_ZOOM);
  if (zoom === 1) return fit();
  const fixed = point ? new DOMPoint(...point).matrixTransform(map.getScreenCTM().inverse()) : view;
  const shrink = view.zoom / zoom;
  look({
    x: fixed.x + (view.x - fixed.x) * shrink,
    y: fixed.y + (view.y - fixed.y) * shrink,
    zoom,
  });
}

/** Bring places into view if they are out of it; with `close`, zoom to them as well. */
export function reveal(places, close = false) {
  const [xs, ys] = [0, 1].map((axis) => places.map((place) => drawing.centres[place][axis]));
  const [west, east] = [Math.min(...xs), Math.max(...xs)];
  const [north, south] = [Math.min(...ys), Math.max(...ys)];
  const middle = { x: (west + east) / 2, y: (north + south) / 2 };
  if (close) {
    const around = 16 * Math.max(...places.map((place) => drawing.radii[place]), 4);
    const zoom = Math.min(
      whole.width / (east - west + around),
      whole.height / (south - north + around),
    );
    look(zoom > 1 ? { ...middle, zoom } : home);
    map.scrollIntoView({ block: "nearest" });
    return;
  }
  const box = map.getBoundingClientRect();
  const reach = 0.49 * pixel();
  const inside =
    Math.abs(middle.x - view.x) < reach * box.width &&
    Math.abs(middle.y - view.y) < reach * box.height;
  if (!inside) look({ ...middle, zoom: view.zoom });
}

$("zoom-in").addEventListener("click", () => zoomBy(1.5));
$("zoom-out").addEventListener("click", () => zoomBy(1 / 1.5));
$("zoom-fit").addEventListener("click", fit);
new ResizeObserver(() => look(view)).observe(map);
matchMedia("print").addEventListener("change", () => look(view));
