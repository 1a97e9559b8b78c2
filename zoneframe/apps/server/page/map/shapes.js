// The coloured shapes of the map, and which of them is under a point.

import { $, fill, svg } from "../base/dom.js";
import { same } from "../base/state.js";
import { beatAt, drawing, placesWhere } from "../base/study.js";
import { outline } from "./paths.js";

/** A browser spends time on every element in every frame. Above this, shapes are merged. */
const MOST_APART = 1000;

const merged = drawing.paths.length > MOST_APART;
const apart = merged ? [] : drawing.paths.map((d, place) => svg("path", { d, "data-beat": place }));
const painted = [];
let pieces = new Map();

function colourApart(colours) {
  colours.forEach((colour, place) => {
    if (painted[place] !== colour) apart[place].style.fill = painted[place] = colour;
  });
}

/** One element for each beat and colour. Only those whose places have changed are made again. */
function colourMerged(colours, plan) {
  const byBeat = plan.labels.map(() => new Map());
  colours.forEach((colour, place) => {
    const own = byBeat[beatAt(plan, place)];
    (own.get(colour) ?? own.set(colour, []).get(colour)).push(place);
  });
  const wanted = new Map(
    byBeat.flatMap((own, beat) =>
      [...own].map(([colour, members]) => [`${beat} ${colour}`, { colour, members }]),
    ),
  );
  for (const [key, piece] of wanted) {
    const old = pieces.get(key);
    piece.element = old?.element ?? $("shapes").appendChild(svg("path"));
    if (!old) piece.element.style.fill = piece.colour;
    if (!same(old?.members, piece.members)) piece.element.setAttribute("d", outline(piece.members));
  }
  for (const [key, { element }] of pieces) if (!wanted.has(key)) element.remove();
  pieces = wanted;
}

export const colourShapes = merged ? colourMerged : colourApart;

const boxes = drawing.paths.map((path) => {
  const numbers = path.match(/-?[\d.]+(?:e-?\d+)?/g).map(Number);
  const [xs, ys] = [0, 1].map((axis) => numbers.filter((_, at) => at % 2 === axis));
  const [least, most] = [Math.min, Math.max].map(
    (pick) => (all) => all.reduce((a, b) => pick(a, b)),
  );
  return [least(xs), least(ys), most(xs), most(ys)];
});
const canvas = document.createElement("canvas").getContext("2d");

/** The place under a point of the screen, or null. Where two overlap, the one drawn on top. */
export function placeAt([left, top]) {
  const screen = $("map").getBoundingClientRect();
  if (left < screen.left || left > screen.right || top < screen.top || top > screen.bottom)
    return null;
  const { x, y } = new DOMPoint(left, top).matrixTransform($("map").getScreenCTM().inverse());
  const isNear = (box) => x >= box[0] && y >= box[1] && x <= box[2] && y <= box[3];
  const holds = (place) => canvas.isPointInPath(new Path2D(drawing.paths[place]), x, y, "evenodd");
  return placesWhere((place) => isNear(boxes[place])).findLast(holds) ?? null;
}

fill("shapes", apart);
