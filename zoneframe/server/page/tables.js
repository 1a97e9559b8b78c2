// The figures beside today's: headline tiles, rules, zones and moves.

import { reveal } from "./camera.js";
import { $, el, fill } from "./dom.js";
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
import { pointsAt } from "./map.js";
import { move, set, state, watch } from "./state.js";
import {
  beatOf,
  beats,
  hasQueueFigures,
  movedBeats,
  study,
  today,
  zoneFigures,
  zones,
  zoneTag,
} from "./study.js";

const hoursOf = (scored) => Object.values(scored.zones).map((zone) => zone.workload_hours);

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
  const title = key === "objective" && `${study.objective_summary} Less is better.`;
  return el(
    "div",
    { id: `tile-${key}`, title },
    el("dt", {}, name),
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

function faultLine(fault, position) {
  const marked = fault.beats.map(beatOf);
  const show = () => {
    set({ showToday: false, highlighted: marked });
    reveal(marked, true);
  };
  return el(
    "li",
    pointsAt(marked),
    el("span", {}, el("strong", {}, heading(fault.rule)), ": ", fault.text),
    marked.length > 0 &&
      el("button", { class: "quiet controls", "data-key": position, onclick: show }, "Show"),
  );
}

function rules({ plan: scored, faults }) {
  const overloaded = zones.filter((_, zone) => zoneFigures(scored, zone)?.overloaded);
  const subject =
    overloaded.length > 1 ? `Zones ${overloaded.join(", ")} are` : `Zone ${overloaded} is`;
  const overloads =
    overloaded.length > 0 &&
    el("p", { class: "notice" }, `${subject} overloaded: calls come faster than units clear them.`);
  if (!faults.length) return [el("p", { class: "verdict" }, "✓ Every rule is met"), overloads];
  const title = el("p", { class: "verdict" }, `✕ ${count(faults.length, "broken rule")}`);
  const list = el("ul", { class: "rows" }, faults.map(faultLine));
  return [el("div", { class: "notice" }, title, list), overloads];
}

/** How far a zone's workload is from an even share, with a tick for today's. */
function balanceBar(hours, before, even, reach) {
  const at = (value) => 50 + (50 * (value - even)) / reach;
  const ends = { "--from": Math.min(at(hours), 50), "--to": Math.max(at(hours), 50) };
  return el(
    "div",
    { class: "balance" },
    isKnown(hours) && el("i", { class: hours > even ? "over" : "under", ...ends }),
    isKnown(before) && el("b", { "--at": at(before) }),
  );
}

function pair(before, after) {
  const kind = !today || before === after ? "now" : "now changed";
  const cell = (text, name) =>
    el("td", { class: text === "overloaded" ? `${name} worse` : name }, text);
  return [today && cell(before, "before"), cell(after, kind)];
}

function zoneTable(scored) {
  const queue = hasQueueFigures(scored);
  const even = hoursOf(scored).reduce((sum, hours) => sum + hours) / hoursOf(scored).length;
  const all = [...hoursOf(scored), ...(today ? hoursOf(study.current) : [])];
  // A floor on the range keeps trifling differences from looking dramatic.
  const reach = Math.max(even / 10, ...all.map((hours) => Math.abs(hours - even))) || 1;
  const rows = zones.map((_, zone) => {
    const both = [zoneFigures(study.current, zone), zoneFigures(scored, zone)];
    const [before, after] = both.map((figures) => figures?.workload_hours);
    const members = [...beats.keys()].filter((beat) => state.figures.labels[beat] === zone);
    return el(
      "tr",
      pointsAt(members),
      el("th", { scope: "row" }, zoneTag(zone)),
      el("td", { class: "bar" }, balanceBar(after, before, even, reach)),
      pair(number(before), number(after)),
      queue && pair(...both.map((each) => minutes(each?.response_minutes, each?.overloaded))),
    );
  });
  const span = today ? 2 : 1;
  const names = ["today", "this plan"].map((name) => () => el("th", { scope: "col" }, name));
  const head = el(
    "thead",
    {},
    el(
      "tr",
      { class: "groups" },
      el("td"),
      el("th", { colspan: span + 1 }, "Workload, hours a year"),
      queue && el("th", { colspan: span }, "Response, min"),
    ),
    today &&
      el(
        "tr",
        {},
        el("td", { colspan: 2 }),
        [...names, ...(queue ? names : [])].map((name) => name()),
      ),
  );
  return el("table", {}, head, el("tbody", {}, rows));
}

/** An evaluator may turn to another method for a large zone, and the reader should know. */
function zoneNote(scored) {
  const methods = new Set(
    Object.values(scored.zones).map((zone) => zone.method || study.evaluator),
  );
  return el(
    "p",
    { class: "note" },
    `Bars start at an even share${today ? "; ticks mark today" : ""}. `,
    `Method: ${[...methods].join(", ")}`,
    hasQueueFigures(scored) ? "." : ", which gives no response times.",
  );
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

function showFigures() {
  if (!state.figures) return;
  const { plan: scored, error } = state.figures;
  if (!scored) {
    for (const id of ["tiles", "zones"]) fill(id);
    fill("ticker", "No figures");
    fill("rules", el("p", { class: "notice" }, `This plan has no figures. ${error}`));
    return;
  }
  fill("tiles", tiles(scored));
  fill("rules", rules(state.figures));
  fill("zones", zoneTable(scored), zoneNote(scored));
  fill("ticker", ticker(state.figures));
}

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

watch(["figures"], showFigures);
watch(["plan"], showMoves);
