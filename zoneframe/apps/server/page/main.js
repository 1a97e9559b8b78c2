// Starts the page. Each module watches the parts of the state that it shows.

import "./advice.js";
import "./compare.js";
import "./exports.js";
import "./figures.js";
import "./keys.js";
import "./moves.js";
import "./optimise.js";
import "./pointer.js";
import "./rules.js";
import "./tiles.js";
import "./toolbar.js";
import "./zones.js";
import { fit } from "./camera.js";
import { $, fill, folded, visible } from "./dom.js";
import { count } from "./format.js";
import { refresh } from "./saved.js";
import { keepAcrossReloads, set, state } from "./state.js";
import { beats, study } from "./study.js";

function introduce() {
  const period = study.period === "observed" ? "" : ` in ${study.period}`;
  const demand = study.is_forecast ? `forecast for ${study.period}` : `observed demand${period}`;
  const rules = ["contiguity", ...new Set(study.constraints)].join(", ");
  document.title = `${visible(study.name)} · zoneframe`;
  const size = [count(beats.length, "beat"), count(study.zones.length, "zone")];
  fill("subtitle", [...(study.name === "study" ? [] : [study.name]), ...size, demand].join(" · "));
  fill("warnings", folded(count(study.warnings.length, "data warning"), study.warnings));
  fill(
    "about",
    `Objective: ${study.objective}, where lower is better. ${study.objective_summary} `,
    `Evaluator: ${study.evaluator}. Search: ${study.search}. Rules: ${rules}. `,
    `Plans are saved in ${study.folder}.`,
  );
}

introduce();
keepAcrossReloads();
$("plan-name").value = state.opened?.name ?? "";
document.querySelector("main").hidden = false;
fit();
await refresh();
set({ ...state });
