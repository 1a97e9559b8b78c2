// The citywide figures beside today's: in tiles, and on a phone in a line above the map.

import { el, fill } from "../base/dom.js";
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
} from "../base/format.js";
import { brokenRules, duringShift, figuresNow, figuresToday, state, watch } from "../base/state.js";
import { hasAreas, hasQueueFigures, hoursOf, movedAreas, study, today } from "../base/study.js";
import { transferred, transfersIn } from "../base/units.js";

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

export function changeFromToday(measure, scored, before = study.current) {
  return today && (measure.change ?? change)(measure.of(before), measure.of(scored));
}

function tile(key, name, value, ...detail) {
  const isScore = key === "objective";
  return el(
    "div",
    { id: `tile-${key}`, title: isScore && study.objective_summary },
    el(
      "dt",
      {},
      name,
      isScore && ` (${state.shift === null ? "" : "whole week; "}lower is better)`,
    ),
    el("dd", { class: "value" }, value),
    el("dd", { class: "detail" }, detail),
  );
}

function movesTile(scored) {
  const limit = isKnown(study.max_moves) && el("span", {}, `at most ${study.max_moves}`);
  const units = el("span", {}, transferred(transfersIn(scored.transfers)));
  if (!hasAreas) return tile("moves", "Beats moved", scored.moves.length, limit, units);
  return tile("moves", "Areas moved", number(movedAreas(state.figures.of).length), limit, units);
}

function tiles(scored) {
  const before = figuresToday();
  return [
    measures(scored).map((measure) =>
      tile(
        measure.key,
        measure.key === "objective" ? measure.name : measure.name + duringShift(),
        reading(measure, scored),
        today && el("span", {}, `today ${reading(measure, before)}`),
        changeFromToday(measure, scored, before),
      ),
    ),
    today && movesTile(scored),
  ];
}

function ticker({ plan: scored, faults }) {
  const [objective] = measures(scored);
  const rule = faults.length ? `✕ ${count(brokenRules(), "broken rule")}` : "✓ Rules met";
  return [
    el("span", {}, objective.name, " ", el("b", {}, reading(objective, scored))),
    changeFromToday(objective, scored),
    el("span", { class: faults.length ? "state worse" : "state" }, rule),
  ];
}

function showTiles() {
  if (!state.figures) return;
  const scored = figuresNow();
  fill("tiles", scored && tiles(scored));
  fill("ticker", scored ? ticker(state.figures) : "No figures");
}

watch(["figures", "shift"], showTiles);
