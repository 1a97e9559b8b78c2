// Today's plan, the one on the map and the ticked saved ones, side by side.

import { call } from "../base/api.js";
import { $, el, fill } from "../base/dom.js";
import { count, heading, minutes, number } from "../base/format.js";
import { samePlan, state } from "../base/state.js";
import {
  draftOf,
  hasQueueFigures,
  hasAreas,
  movedAreas,
  planOf,
  postsOf,
  study,
  today,
  workloadGap,
  zoneFigures,
  zones,
  zoneTag,
} from "../base/study.js";
import { thumbnail } from "../map/paths.js";
import { plansToCompare, refresh } from "./saved.js";
import { changeFromToday, measures, reading } from "./tiles.js";
import { describeTransfer, unitsText } from "./units.js";

/** Saved plans hold no figures, so all are scored on the study as it is now. */
async function columns() {
  await refresh();
  const plans = plansToCompare().map((entry) => ({ name: entry.name, plan: planOf(entry) }));
  const known = [today, ...plans.map(({ plan }) => plan)];
  if (!known.some((plan) => samePlan(plan, state.plan))) {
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
    zones.map((_, zone) =>
      row(zoneTag(zone), (scored) => text(zoneFigures(scored, zone), scored, zone)),
    ),
  ];
  const head = plans.map(({ name, scored }) =>
    el("th", { scope: "col" }, el("span", {}, name), thumbnail(planOf(scored))),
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
    row("Gap between zones", (scored) => `${number(workloadGap(scored))} h`),
    row("Borders between zones", ({ citywide: { border_km: km, border_pairs: pairs } }) =>
      km === undefined ? count(pairs, "pair") : `${number(km, 1)} km`,
    ),
    today && row("Beats moved", (scored) => scored.moves.length),
    today && hasAreas && row("Areas moved", (scored) => number(movedAreas(planOf(scored)).length)),
    today &&
      row("Transfers", ({ transfers }) =>
        transfers.length ? transfers.map(describeTransfer) : "none",
      ),
    row("Rules", verdict),
    byZone("Workload, hours a year", (zone) => number(zone?.workload_hours)),
    byZone("Units on duty", (_, scored, zone) =>
      unitsText(postsOf(scored), planOf(scored), zone, postsOf(scored)),
    ),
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
