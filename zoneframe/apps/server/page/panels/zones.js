// Each zone's workload and response beside today's; in a study of areas, each beat's too.

import { $, el, fill } from "../base/dom.js";
import { minutes, number } from "../base/format.js";
import { duringShift, figuresNow, figuresToday, state, watch } from "../base/state.js";
import {
  beatFigures,
  beats,
  beatTag,
  evenShare,
  hasAreas,
  hasQueueFigures,
  hoursOf,
  placesIn,
  study,
  sum,
  today,
  zoneFigures,
  zones,
} from "../base/study.js";
import { pointsAt } from "../map/map.js";
import { balanceBars, pair, tableHead, zoneRow } from "./table.js";

const responses = (both) =>
  pair(...both.map((each) => minutes(each?.response_minutes, each?.overloaded)));

function zoneTable(plans) {
  const queue = hasQueueFigures(plans[1]);
  const bar = balanceBars(evenShare(plans[1]), plans.filter(Boolean).flatMap(hoursOf));
  const rows = zones.map((_, zone) => {
    const both = plans.map((scored) => zoneFigures(scored, zone));
    const [before, after] = both.map((figures) => figures?.workload_hours);
    return zoneRow(
      zone,
      bar(before, after),
      pair(number(before), number(after)),
      queue && responses(both),
    );
  });
  const head = tableHead("Workload, hours a year", queue && "Response, min");
  return el("table", {}, head, el("tbody", {}, rows));
}

function beatTable(plans) {
  const queue = hasQueueFigures(plans[1]);
  const callsOf = (scored) => Object.values(scored.beats).map((beat) => beat.calls);
  const calls = callsOf(plans[1]);
  const bar = balanceBars(sum(calls) / calls.length, plans.filter(Boolean).flatMap(callsOf));
  const rows = beats.map((_, beat) => {
    const both = plans.map((scored) => beatFigures(scored, beat));
    const [before, after] = both.map((figures) => figures?.calls);
    return el(
      "tr",
      pointsAt(() => placesIn(state.plan, beat)),
      el("th", { scope: "row" }, beatTag(beat)),
      bar(before, after),
      pair(number(before), number(after)),
      queue && responses(both),
    );
  });
  return el(
    "table",
    {},
    tableHead("Calls a year", queue && "Response, min"),
    el("tbody", {}, rows),
  );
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

$("beats-section").hidden = !hasAreas;
watch(["figures", "shift"], () => {
  const scored = figuresNow();
  const plans = [figuresToday(), scored];
  fill("zones-title", `Zones${duringShift()}`);
  fill("zones", scored && [zoneTable(plans), zoneNote(scored)]);
  fill("beats-title", `Beats${duringShift()}`);
  fill("beats", scored && hasAreas && beatTable(plans));
});
