// The buttons around the map.

import { reveal } from "./camera.js";
import { $, el, enable, fill, toast } from "./dom.js";
import { SHADINGS } from "./shading.js";
import { commit, redo, same, set, state, undo, watch } from "./state.js";
import { beatOf, beats, hasQueueFigures, start, study, today, zoneTag } from "./study.js";

const untouched = { labels: start, pins: [] };

function toolButton(tool, attributes, content) {
  const onclick = () => set({ tool: state.tool === tool ? "select" : tool });
  const button = el("button", { onclick, ...attributes }, content);
  watch(["tool"], () => button.setAttribute("aria-pressed", String(state.tool === tool)));
  return button;
}

function offerTools() {
  const brushes = study.zones.map((id, zone) =>
    toolButton(zone, { class: "brush", "aria-label": `Paint zone ${id}` }, zoneTag(zone)),
  );
  fill(
    "tools",
    toolButton("select", {}, "Select"),
    toolButton("pin", {}, "Pin"),
    el("div", { id: "brushes" }, el("span", { class: "note" }, "Paint"), brushes),
  );
}

function showHistory() {
  enable("undo", state.past.length > 0);
  enable("redo", state.future.length > 0);
  enable("reset", !same(state.plan, untouched));
}

/** Which shadings there are depends on the evaluator, which shows in the first figures. */
function offerShadings() {
  const scored = state.figures?.plan;
  if (!scored || $("shading").options.length) return;
  const usable = Object.entries(SHADINGS).filter(
    ([, { needsQueue, needsToday }]) =>
      (!needsQueue || hasQueueFigures(scored)) && (!needsToday || today),
  );
  fill(
    "shading",
    usable.map(([value, { name }]) => el("option", { value }, name)),
  );
}

function find(event) {
  event.preventDefault();
  const typed = $("find").value;
  const loose = (id) =>
    id
      .trim()
      .toLowerCase()
      .replace(/^0+(?=\d+$)/, "");
  const beat = beatOf(typed) ?? beats.findIndex((id) => loose(id) === loose(typed));
  if (beat < 0) return toast(`There is no beat “${typed}”.`);
  $("find").value = "";
  set({ selected: beat });
  reveal([beat], true);
  $("map").focus();
}

offerTools();
fill(
  "beat-ids",
  beats.map((value) => el("option", { value })),
);
$("show-today").hidden = !today;
$("undo").addEventListener("click", undo);
$("redo").addEventListener("click", redo);
$("reset").addEventListener("click", () => commit(untouched));
$("open-help").addEventListener("click", () => $("help").showModal());
$("shading").addEventListener("change", (event) => set({ shading: event.target.value }));
$("show-today").addEventListener("click", () => set({ showToday: !state.showToday }));
$("find-form").addEventListener("submit", find);
watch(["tool"], () => $("map").classList.toggle("painting", state.tool !== "select"));
watch(["plan"], showHistory);
watch(["figures"], offerShadings);
watch(["showToday"], () => $("show-today").setAttribute("aria-pressed", String(state.showToday)));
