// Each zone's units and how busy they are, and the transfers between zones.

import { $, el, fill } from "../base/dom.js";
import { count, percent } from "../base/format.js";
import {
  commit,
  duringShift,
  figuresNow,
  figuresToday,
  inView,
  sameBorders,
  state,
  watch,
} from "../base/state.js";
import {
  hasQueueFigures,
  postsOf,
  shifts,
  study,
  sum,
  today,
  todaysPosts,
  zoneFigures,
  zones,
  zoneTag,
} from "../base/study.js";
import { repost, span, transfersIn } from "../base/units.js";
import { pair, tableHead, zoneRow } from "./table.js";

const POLICIES = {
  "with-beats": "Units move with their beats.",
  "with-zones": "Each zone keeps its units, and posts them anew when its beats change.",
  optimise: "At each change of borders, units go where they cut response most.",
};

/** A zone's units in the shifts in view; for null, the city's. */
export function unitsText(posts, { labels }, zone, rows = inView(posts)) {
  const own = (row) => row.filter((_, beat) => zone === null || labels[beat] === zone);
  return span(rows.map((row) => sum(own(row))));
}

function buttons(zone) {
  const button = (verb, text, by) => {
    const name = `${verb} zone ${zones[zone]}`;
    const onclick = () => repost({ [zones[zone]]: by });
    return el("button", { "data-key": name, "aria-label": name, title: name, onclick }, text);
  };
  const both = [button("Remove a unit from", "−", -1), button("Add a unit to", "+", 1)];
  return el("span", { class: "joined controls" }, both);
}

function table(scored) {
  const posts = postsOf(state.figures.plan);
  const units = (zone) =>
    pair(today && unitsText(todaysPosts, today, zone), unitsText(posts, state.figures.of, zone));
  const busy = (figures, zone) => percent(zoneFigures(figures, zone)?.utilization);
  const rows = zones.map((_, zone) =>
    zoneRow(
      zone,
      el("td", { class: "bar" }, zoneFigures(scored, zone) && buttons(zone)),
      units(zone),
      pair(busy(figuresToday(), zone), busy(scored, zone)),
    ),
  );
  const total = el("tr", {}, el("th", { scope: "row", colspan: 2 }, "In all"), units(null));
  const head = tableHead("On duty", "Busy");
  return el("table", {}, head, el("tbody", {}, rows), el("tfoot", {}, total));
}

export function describeTransfer({ from, to, units, shift }) {
  const tag = (id) => zoneTag(zones.indexOf(id));
  return el(
    "span",
    { class: "move" },
    el("b", {}, count(units, "unit")),
    " ",
    tag(from),
    to === null ? " withdrawn" : [" → ", tag(to)],
    shift !== undefined && el("span", { class: "note" }, " ", shift),
  );
}

function policy() {
  if (state.plan.units)
    return "These posts were set here. Each stays in its beat as borders change.";
  const rule = POLICIES[study.staffing] ?? `The study’s staffing, ${study.staffing}, posts units.`;
  return sameBorders(state.plan, today) ? `These are today’s posts. ${rule}` : rule;
}

function showUnits() {
  const scored = figuresNow();
  fill("units-title", `Units${duringShift()}`);
  fill("units", scored && table(scored));
  const line = (transfer) => el("li", {}, describeTransfer(transfer));
  fill("transfers", scored && transfersIn(scored.transfers).map(line));
  $("share-out").hidden = !scored || !hasQueueFigures(scored) || study.zones.length < 2;
}

function showPolicy() {
  const everyShift =
    shifts.length > 0 && state.shift === null && " A change applies to every shift.";
  fill("units-note", policy(), everyShift);
  $("release-units").hidden = !state.plan.units;
}

$("share-out").addEventListener("click", () => repost());
$("release-units").addEventListener("click", () => {
  commit({ units: null });
  $("units").querySelector("button")?.focus();
});
watch(["figures", "shift"], showUnits);
watch(["plan", "shift"], showPolicy);
