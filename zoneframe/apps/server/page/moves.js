// The list of beats that have left today's zone.

import { $, el, fill } from "./dom.js";
import { pointsAt } from "./map.js";
import { move, state, watch } from "./state.js";
import { beats, movedBeats, study, today, zoneTag } from "./study.js";

function moveLine(beat) {
  const back = {
    class: "quiet controls",
    "data-key": beat,
    "aria-label": `Take back the move of beat ${beats[beat]}`,
    onclick: () => move(beat, today[beat]),
  };
  return el(
    "li",
    pointsAt([beat]),
    describeMove(beat, today[beat], state.plan.labels[beat]),
    today[beat] < study.zones.length && el("button", back, "Take back"),
  );
}

export function describeMove(beat, from, to) {
  const name = el("b", { class: "name" }, beats[beat]);
  return el("span", { class: "move" }, name, " ", zoneTag(from), " → ", zoneTag(to));
}

function showMoves() {
  const moved = movedBeats(state.plan.labels);
  $("moves-section").hidden = !today;
  fill(
    "moves",
    moved.length ? moved.map(moveLine) : el("li", { class: "note" }, "This is today’s plan."),
  );
}

watch(["plan"], showMoves);
