// The beats that have left today's zone, and the areas that have left today's beat.

import { $, el, fill } from "../base/dom.js";
import { moveArea, moveBeat } from "../base/edits.js";
import { count } from "../base/format.js";
import { state, together, watch } from "../base/state.js";
import {
  beats,
  beatTag,
  hasAreas,
  movedAreas,
  movedBeats,
  placesIn,
  study,
  today,
  zoneTag,
} from "../base/study.js";
import { pointsAt } from "../map/map.js";

const MOST_LINES = 20;

export function describeMove(name, from, to) {
  return el("span", { class: "move" }, el("b", { class: "name" }, name), " ", from, " → ", to);
}

const takeBack = (key, what, onclick) =>
  el(
    "button",
    {
      class: "quiet controls",
      "data-key": key,
      "aria-label": `Take back the move of ${what}`,
      onclick,
    },
    "Take back",
  );

function beatLine(beat) {
  const [from, to] = [today.labels[beat], state.plan.labels[beat]];
  return el(
    "li",
    pointsAt(() => placesIn(state.plan, beat)),
    describeMove(hasAreas ? `Beat ${beats[beat]}` : beats[beat], zoneTag(from), zoneTag(to)),
    from < study.zones.length && takeBack(beat, `beat ${beats[beat]}`, () => moveBeat(beat, from)),
  );
}

function areasLine([key, areas]) {
  const [from, to] = [today.areas[areas[0]], state.plan.areas[areas[0]]];
  const back = () =>
    together(() =>
      areas.reduce((changed, area) => moveArea(area, from, changed) || changed, false),
    );
  return el(
    "li",
    pointsAt(() => areas),
    describeMove(count(areas.length, "area"), beatTag(from), beatTag(to)),
    takeBack(key, `areas from beat ${beats[from]} to beat ${beats[to]}`, back),
  );
}

/** One line for each pair of beats, the largest first. */
function areaLines() {
  const byPair = new Map();
  for (const area of movedAreas(state.plan)) {
    const key = `${today.areas[area]} ${state.plan.areas[area]}`;
    (byPair.get(key) ?? byPair.set(key, []).get(key)).push(area);
  }
  const pairs = [...byPair].sort(([, a], [, b]) => b.length - a.length);
  const rest = pairs.slice(MOST_LINES).flatMap(([, areas]) => areas);
  const more = el("li", { class: "note" }, `And ${count(rest.length, "more area")}.`);
  return [...pairs.slice(0, MOST_LINES).map(areasLine), ...(rest.length ? [more] : [])];
}

function showMoves() {
  const lines = [...movedBeats(state.plan).map(beatLine), ...areaLines()];
  $("moves-section").hidden = !today;
  fill("moves", lines.length ? lines : el("li", { class: "note" }, "These are today’s borders."));
}

watch([hasAreas ? "figures" : "plan"], showMoves);
