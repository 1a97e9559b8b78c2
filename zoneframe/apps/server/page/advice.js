// The best next moves. They are sought only once the figures are in, and dropped at any change.

import { call } from "./api.js";
import { $, el, fill } from "./dom.js";
import { change, count, heading, number, score } from "./format.js";
import { pointsAt } from "./map.js";
import { describeMove } from "./moves.js";
import { figuresAreFresh, move, state, watch } from "./state.js";
import { beatOf, draftOf, study, zones } from "./study.js";

const PAUSE_MS = 150;

let wanted = { plan: null, controller: new AbortController() };

function suggestion(plan, advised, position) {
  const [beat, from, to] = [
    beatOf(advised.beat),
    zones.indexOf(advised.from),
    zones.indexOf(advised.to),
  ];
  const mends = state.figures.faults.length > 0 && advised.legal;
  const effect =
    change(state.figures.plan.objective, advised.objective) ?? score(advised.objective);
  const attributes = {
    class: "row",
    "data-key": position,
    title: `${heading(study.objective)}: ${score(advised.objective)}`,
    onclick: () => plan === state.plan && move(beat, to),
  };
  const button = el(
    "button",
    attributes,
    describeMove(beat, from, to),
    mends && el("span", { class: "note" }, " ✓ mends "),
    " ",
    effect,
  );
  return el("li", pointsAt([beat]), button);
}

function summary({ moves, tried, possible }) {
  const whole = tried === possible;
  const scope = whole
    ? `All ${count(possible, "move")}`
    : `The likeliest ${number(tried)} of ${number(possible)} moves`;
  if (!possible) return "No beat is free to move.";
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
  try {
    const advice = await call("POST", "suggest", draftOf(plan), signal);
    show(
      advice.moves.map((advised, position) => suggestion(plan, advised, position)),
      summary(advice),
    );
  } catch (error) {
    if (!signal.aborted) show([], error.message);
  }
}

function update() {
  if (wanted.plan === state.plan && wanted.figures === state.figures) return;
  wanted.controller.abort();
  wanted = { plan: state.plan, figures: state.figures, controller: new AbortController() };
  $("advice").setAttribute("aria-busy", "true");
  fill("advice-note", "Trying moves…");
  if (!figuresAreFresh()) return;
  if (state.figures.plan) seek(state.plan, wanted.controller.signal);
  else show([], "");
}

watch(["plan", "figures"], update);
