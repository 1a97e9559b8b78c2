// Whether the plan obeys the rules, and where it does not.

import { reveal } from "./camera.js";
import { el, fill } from "./dom.js";
import { count, heading } from "./format.js";
import { pointsAt } from "./map.js";
import { set, state, watch } from "./state.js";
import { beatOf, zoneFigures, zones } from "./study.js";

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

function verdict(faults) {
  if (!faults.length) return el("p", { class: "verdict" }, "✓ Every rule is met");
  const title = el("p", { class: "verdict" }, `✕ ${count(faults.length, "broken rule")}`);
  return el("div", { class: "notice" }, title, el("ul", { class: "rows" }, faults.map(faultLine)));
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
