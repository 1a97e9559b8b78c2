// Today's plan, the one on the map and the ticked saved ones, side by side.

import { call } from "./api.js";
import { $, el, fill } from "./dom.js";
import { heading, minutes, number } from "./format.js";
import { thumbnail } from "./map.js";
import { plansToCompare, refresh } from "./saved.js";
import { same, state } from "./state.js";
import {
  draftOf,
  hasQueueFigures,
  labelsOf,
  planOf,
  study,
  today,
  zoneFigures,
  zones,
  zoneTag,
} from "./study.js";
import { changeFromToday, measures, reading } from "./tiles.js";

/** Saved plans hold no figures, so all are scored on the study as it is now. */
async function columns() {
  await refresh();
  const plans = plansToCompare().map((entry) => ({ name: entry.name, plan: planOf(entry) }));
  const known = [today, ...plans.map(({ plan }) => plan.labels)];
  if (!known.some((labels) => same(labels, state.plan.labels))) {
    plans.unshift({ name: "On the map", plan: state.plan });
  }
  const scored = today ? [{ name: "Today", scored: study.current }] : [];
  for (const { name, plan } of plans) {
    scored.push({ name, scored: (await call("POST", "evaluate", draftOf(plan))).plan });
  }
  return scored;
}

function verdict({ violations }) {
  const rules = new Set(violations.map((text) => heading(text.split(": ")[0])));
  return rules.size ? el("span", { class: "worse" }, `✕ ${[...rules].join(", ")}`) : "✓ All met";
}

function table(plans) {
  const row = (name, cell) =>
    el(
      "tr",
      {},
      el("th", { scope: "row" }, name),
      plans.map(({ scored }) => el("td", {}, cell(scored))),
    );
  const byZone = (title, text) => [
    el("tr", { class: "groups" }, el("th", { colspan: plans.length + 1 }, title)),
    zones.map((_, zone) => row(zoneTag(zone), (scored) => text(zoneFigures(scored, zone)))),
  ];
  const head = plans.map(({ name, scored }) =>
    el("th", { scope: "col" }, el("span", {}, name), thumbnail(labelsOf(scored.assignment))),
  );
  const example = plans[0].scored;
  const body = [
    measures(example).map((measure) =>
      row(measure.name, (scored) => [
        changeFromToday(measure, scored),
        " ",
        reading(measure, scored),
      ]),
    ),
    today && row("Beats moved", (scored) => scored.moves.length),
    row("Rules", verdict),
    byZone("Workload, hours a year", (zone) => number(zone?.workload_hours)),
    hasQueueFigures(example) &&
      byZone("Response, minutes", (zone) => minutes(zone?.response_minutes, zone?.overloaded)),
  ];
  return el("table", {}, el("thead", {}, el("tr", {}, el("td"), head)), el("tbody", {}, body));
}

$("open-compare").addEventListener("click", async () => {
  fill("comparison", el("p", { class: "note" }, "Scoring the plans…"));
  $("compare").showModal();
  try {
    fill("comparison", table(await columns()));
  } catch (error) {
    fill("comparison", el("p", { class: "notice" }, error.message));
  }
});
