// The best next moves. They are sought only once the figures are in, and dropped at any change.

import { call } from "../base/api.js";
import { $, el, fill } from "../base/dom.js";
import { moveArea, moveBeat } from "../base/edits.js";
import { change, count, heading, number, score } from "../base/format.js";
import { figuresAreFresh, state, watch } from "../base/state.js";
import {
  beatOf,
  beatTag,
  draftOf,
  hasAreas,
  placeOf,
  placesIn,
  study,
  zones,
  zoneTag,
} from "../base/study.js";
import { pointsAt } from "../map/map.js";
import { describeMove } from "./moves.js";

// Trying moves slows the figures, so it waits longer for a hand that paints areas to rest.
const PAUSE_MS = hasAreas ? 600 : 150;

let wanted = { plan: null, controller: new AbortController() };

/** A move's words, the places that it moves, and how to make it. */
function reading(plan, { area, beat, from, to }) {
  if (area !== undefined) {
    const words = describeMove(area, beatTag(beatOf(from)), beatTag(beatOf(to)));
    return [words, () => [placeOf(area)], () => moveArea(placeOf(area), beatOf(to))];
  }
  const [old, zone] = [zones.indexOf(from), zones.indexOf(to)];
  const words = describeMove(beat, zoneTag(old), zoneTag(zone));
  return [words, () => placesIn(plan, beatOf(beat)), () => moveBeat(beatOf(beat), zone)];
}

function suggestion(plan, advised, position) {
  const [words, members, make] = reading(plan, advised);
  const mends = state.figures.faults.length > 0 && advised.legal;
  const effect =
    change(state.figures.plan.objective, advised.objective) ?? score(advised.objective);
  const attributes = {
    class: "row",
    "data-key": position,
    title: `${heading(study.objective)}: ${score(advised.objective)}`,
    onclick: () => plan === state.plan && make(),
  };
  const button = el(
    "button",
    attributes,
    words,
    mends && el("span", { class: "note" }, " ✓ mends "),
    " ",
    effect,
  );
  return el("li", pointsAt(members), button);
}

function summary({ moves, tried, possible }) {
  const whole = tried === possible;
  const scope = whole
    ? `All ${count(possible, "move")}`
    : `The likeliest ${number(tried)} of ${number(possible)} moves`;
  if (!possible) return `No ${state.level === "beat" ? "area" : "beat"} is free to move.`;
  if (!moves.length)
    return `${scope} tried: none helps within the rules. Optimise tries several at once.`;
  const order = state.figures.faults.length ? " Those that mend most come first." : "";
  const objective = heading(study.objective).toLowerCase();
  return `Each shows the change in ${objective} from this plan. ${scope} tried.${order}`;
}

function show(items, note) {
  fill("suggestions", items);
  fill("advice-note", note);
  $("advice").setAttribute("aria-busy", "false");
}

async function seek(plan, signal) {
  await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
  if (signal.aborted) return;
  try {
    const advice = await call("POST", "suggest", { ...draftOf(plan), level: state.level }, signal);
    show(
      advice.moves.map((advised, position) => suggestion(plan, advised, position)),
      summary(advice),
    );
  } catch (error) {
    if (!signal.aborted) show([], error.message);
  }
}

function update() {
  const { plan, figures, level } = state;
  if (wanted.plan === plan && wanted.figures === figures && wanted.level === level) return;
  wanted.controller.abort();
  wanted = { plan, figures, level, controller: new AbortController() };
  $("advice").setAttribute("aria-busy", "true");
  fill("advice-note", "Trying moves…");
  if (!figuresAreFresh()) return;
  if (state.figures.plan) seek(state.plan, wanted.controller.signal);
  else show([], "");
}

watch(["plan", "figures", "level"], update);
