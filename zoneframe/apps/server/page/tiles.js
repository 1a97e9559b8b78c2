// The citywide figures beside today's: in tiles, and on a phone in a line above the map.

import { el, fill } from "./dom.js";
import {
  change,
  count,
  gain,
  heading,
  isKnown,
  minutes,
  number,
  percent,
  score,
} from "./format.js";
import { state, watch } from "./state.js";
import { hasQueueFigures, hoursOf, study, today } from "./study.js";

/** The citywide figures that a scored plan has. */
export function measures(example) {
  const queue = [
    {
      key: "response",
      name: "Mean response",
      of: (scored) => scored.citywide.response_minutes,
      text: (value, scored) => minutes(value, scored.overloaded, " min"),
    },
    {
      key: "in-time",
      name: `Reached in ${example.target_minutes} min`,
      of: (scored) => scored.citywide.share_within_target,
      text: (value) => percent(value),
      change: gain,
    },
  ];
  return [
    {
      key: "objective",
      name: heading(study.objective),
      of: (scored) => scored.objective,
      text: score,
    },
    ...(hasQueueFigures(example) ? queue : []),
    {
      key: "busiest",
      name: "Busiest zone",
      of: (scored) => Math.max(...hoursOf(scored)),
      text: (value) => `${number(value)} h`,
    },
  ];
}

export const reading = (measure, scored) => measure.text(measure.of(scored), scored);

export function changeFromToday(measure, scored) {
  return today && (measure.change ?? change)(measure.of(study.current), measure.of(scored));
}

function tile(key, name, value, ...detail) {
  const isScore = key === "objective";
  return el(
    "div",
    { id: `tile-${key}`, title: isScore && study.objective_summary },
    el("dt", {}, name, isScore && " (lower is better)"),
    el("dd", { class: "value" }, value),
    el("dd", { class: "detail" }, detail),
  );
}

function tiles(scored) {
  const limit = isKnown(study.max_moves) && `at most ${study.max_moves}`;
  return [
    measures(scored).map((measure) =>
      tile(
        measure.key,
        measure.name,
        reading(measure, scored),
        today && el("span", {}, `today ${reading(measure, study.current)}`),
        changeFromToday(measure, scored),
      ),
    ),
    today && tile("moves", "Beats moved", scored.moves.length, limit),
  ];
}

function ticker({ plan: scored, faults }) {
  const [objective] = measures(scored);
  const rule = faults.length ? `✕ ${count(faults.length, "broken rule")}` : "✓ Rules met";
  return [
    el("span", {}, objective.name, " ", el("b", {}, reading(objective, scored))),
    changeFromToday(objective, scored),
    el("span", { class: faults.length ? "state worse" : "state" }, rule),
  ];
}

function showTiles() {
  if (!state.figures) return;
  const scored = state.figures.plan;
  fill("tiles", scored && tiles(scored));
  fill("ticker", scored ? ticker(state.figures) : "No figures");
}

watch(["figures"], showTiles);
