// Each zone's workload and response, beside today's.

import { el, fill } from "./dom.js";
import { isKnown, minutes, number } from "./format.js";
import { pointsAt } from "./map.js";
import { state, watch } from "./state.js";
import {
  beats,
  evenShare,
  hasQueueFigures,
  hoursOf,
  study,
  today,
  zoneFigures,
  zones,
  zoneTag,
} from "./study.js";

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

function tableHead(queue) {
  const span = today ? 2 : 1;
  const plans = () => ["today", "this plan"].map((name) => el("th", { scope: "col" }, name));
  return el(
    "thead",
    {},
    el(
      "tr",
      { class: "groups" },
      el("td"),
      el("th", { colspan: span + 1 }, "Workload, hours a year"),
      queue && el("th", { colspan: span }, "Response, min"),
    ),
    today && el("tr", {}, el("td", { colspan: 2 }), plans(), queue && plans()),
  );
}

function zoneTable(scored) {
  const queue = hasQueueFigures(scored);
  const even = evenShare(scored);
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
  return el("table", {}, tableHead(queue), el("tbody", {}, rows));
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

watch(["figures"], () => {
  const scored = state.figures?.plan;
  fill("zones", scored && [zoneTable(scored), zoneNote(scored)]);
});
