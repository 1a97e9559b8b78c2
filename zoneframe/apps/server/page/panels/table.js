// The parts of a table that sets this plan beside today's.

import { el } from "../base/dom.js";
import { isKnown } from "../base/format.js";
import { state } from "../base/state.js";
import { placesWhere, today, zoneAt, zoneTag } from "../base/study.js";
import { pointsAt } from "../map/map.js";

/** Draws how far a figure is from an even share, with a tick for today's. */
export function balanceBars(even, values) {
  // A floor on the range keeps trifling differences from looking dramatic.
  const reach = Math.max(even / 10, ...values.map((value) => Math.abs(value - even))) || 1;
  const at = (value) => 50 + (50 * (value - even)) / reach;
  return (before, after) => {
    const ends = { "--from": Math.min(at(after), 50), "--to": Math.max(at(after), 50) };
    const bar = el(
      "div",
      { class: "balance" },
      isKnown(after) && el("i", { class: after > even ? "over" : "under", ...ends }),
      isKnown(before) && el("b", { "--at": at(before) }),
    );
    return el("td", { class: "bar" }, bar);
  };
}

export function pair(before, after) {
  const kind = !today || before === after ? "now" : "now changed";
  const cell = (text, name) =>
    el("td", { class: text === "overloaded" ? `${name} worse` : name }, text);
  return [today && cell(before, "before"), cell(after, kind)];
}

/** For a name, a bar and one or two pairs. */
export function tableHead(first, second) {
  const span = today ? 2 : 1;
  const plans = () => ["today", "this plan"].map((name) => el("th", { scope: "col" }, name));
  return el(
    "thead",
    {},
    el(
      "tr",
      { class: "groups" },
      el("td"),
      el("th", { colspan: span + 1 }, first),
      second && el("th", { colspan: span }, second),
    ),
    today && el("tr", {}, el("td", { colspan: 2 }), plans(), second && plans()),
  );
}

export function zoneRow(zone, ...cells) {
  const members = () => placesWhere((place) => zoneAt(state.plan, place) === zone);
  return el("tr", pointsAt(members), el("th", { scope: "row" }, zoneTag(zone)), cells);
}
