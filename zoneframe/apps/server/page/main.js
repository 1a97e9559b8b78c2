// Starts the page. Each module watches the parts of the state that it shows.

import "./base/figures.js";
import "./map/actions.js";
import "./map/keys.js";
import "./map/marks.js";
import "./map/pointer.js";
import "./map/toolbar.js";
import "./panels/advice.js";
import "./panels/compare.js";
import "./panels/exports.js";
import "./panels/guards.js";
import "./panels/moves.js";
import "./panels/optimise.js";
import "./panels/rules.js";
import "./panels/tiles.js";
import "./panels/units.js";
import "./panels/zones.js";
import { $, fill, folded, visible } from "./base/dom.js";
import { count } from "./base/format.js";
import { keepAcrossReloads, set, state } from "./base/state.js";
import { hasAreas, places, start, study } from "./base/study.js";
import { fit } from "./map/camera.js";
import { drawStreets } from "./map/streets.js";
import { refresh } from "./panels/saved.js";

function introduce() {
  const period = study.period === "observed" ? "" : ` in ${study.period}`;
  const demand = study.is_forecast ? `forecast for ${study.period}` : `observed demand${period}`;
  const rules = ["contiguity", ...new Set(study.constraints)].join(", ");
  if (hasAreas) fill("title", "What if a border moved?");
  for (const part of document.querySelectorAll(".of-areas")) part.hidden = !hasAreas;
  document.title = `${visible(study.name)} · zoneframe`;
  const size = [
    ...(hasAreas ? [count(places.length, "area")] : []),
    count(start.labels.filter((zone) => zone >= 0).length, "beat"),
    count(study.zones.length, "zone"),
  ];
  fill("subtitle", [...(study.name === "study" ? [] : [study.name]), ...size, demand].join(" · "));
  fill("warnings", folded(count(study.warnings.length, "data warning"), study.warnings));
  fill(
    "about",
    `Objective: ${study.objective}, where lower is better. ${study.objective_summary} `,
    `Evaluator: ${study.evaluator}. Staffing: ${study.staffing}. Search: ${study.search}. Rules: ${rules}. `,
    `Plans are saved in ${study.folder}.`,
  );
}

introduce();
keepAcrossReloads();
$("plan-name").value = state.opened?.name ?? "";
document.querySelector("main").hidden = false;
fit();
set({ ...state });
await Promise.all([refresh(), drawStreets()]);
