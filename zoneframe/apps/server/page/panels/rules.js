// Whether the plan obeys the rules, and where it does not.

import { $, el, fill } from "../base/dom.js";
import { count, heading } from "../base/format.js";
import { brokenRules, isOfGuard, set, state, watch } from "../base/state.js";
import { zoneFigures, zones } from "../base/study.js";
import { reveal } from "../map/camera.js";
import { placesAtFault, pointsAt } from "../map/map.js";

const MOST_UNFOLDED = 3;

function faultLine(fault, position) {
  const marked = () => placesAtFault(fault);
  const show = () => {
    set({ showToday: false, highlighted: marked() });
    reveal(marked(), true);
  };
  return el(
    "li",
    pointsAt(marked),
    el("span", {}, el("strong", {}, heading(fault.rule)), ": ", fault.text),
    fault.beats.length + (fault.areas?.length ?? 0) > 0 &&
      el("button", { class: "quiet controls", "data-key": position, onclick: show }, "Show"),
  );
}

function verdict(faults) {
  if (!faults.length) return el("p", { class: "verdict" }, "✓ Every rule is met");
  const title = el("p", { class: "verdict" }, `✕ ${count(brokenRules(), "broken rule")}`);
  // A guard's breach shows in its own line, so its sentences wait until they are asked for.
  const first = faults.filter((fault) => !isOfGuard(fault)).slice(0, MOST_UNFOLDED);
  const rest = faults.filter((fault) => !first.includes(fault));
  const list = (some) =>
    el(
      "ul",
      { class: "rows" },
      some.map((fault) => faultLine(fault, faults.indexOf(fault))),
    );
  const open = $("rules").querySelector("details")?.open;
  const summary = el("summary", {}, first.length ? `${rest.length} more` : "Where and by how much");
  const folded = rest.length > 0 && el("details", { open }, summary, list(rest));
  return el("div", { class: "notice" }, title, list(first), folded);
}

function overloads(scored) {
  const names = zones.filter((_, zone) => zoneFigures(scored, zone)?.overloaded);
  if (!names.length) return null;
  const subject = names.length > 1 ? `Zones ${names.join(", ")} are` : `Zone ${names[0]} is`;
  const text = `${subject} overloaded: calls come faster than units clear them.`;
  return el("p", { class: "notice" }, text);
}

function showRules() {
  if (!state.figures) return;
  const { plan: scored, faults, error } = state.figures;
  if (scored) fill("rules", verdict(faults), overloads(scored));
  else fill("rules", el("p", { class: "notice" }, `This plan has no figures. ${error}`));
}

watch(["figures"], showRules);
