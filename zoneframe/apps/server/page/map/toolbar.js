// The buttons around the map.

import { $, el, enable, fill, toast } from "../base/dom.js";
import { commit, redo, same, set, state, undo, watch } from "../base/state.js";
import {
  beats,
  hasAreas,
  hasQueueFigures,
  places,
  placesIn,
  shifts,
  start,
  today,
} from "../base/study.js";
import { groups } from "./actions.js";
import { reveal } from "./camera.js";
import { SHADINGS } from "./shading.js";

/** With more groups than this, the one to paint with is chosen from a list. */
const MOST_BRUSHES = 24;

/** Colours that show the groups follow the level. Any that show a figure stay. */
export function chooseLevel(level) {
  const shading = SHADINGS[state.shading].value ? state.shading : level;
  set({ level, shading, tool: "select" });
}

function toolButton(tool, attributes, content) {
  const onclick = () => set({ tool: state.tool === tool ? "select" : tool });
  const pressed = { "data-key": tool, "aria-pressed": String(state.tool === tool) };
  return el("button", { onclick, ...pressed, ...attributes }, content);
}

function brushes() {
  const { ids, tag } = groups();
  const brush = (id, group) =>
    toolButton(group, { class: "brush", "aria-label": `Paint ${state.level} ${id}` }, tag(group));
  if (ids.length <= MOST_BRUSHES) return ids.map(brush);
  const onchange = ({ target }) => set({ tool: Number(target.value) });
  return el(
    "select",
    { "data-key": "brush", "aria-label": `The ${state.level} to paint with`, onchange },
    el(
      "option",
      { disabled: true, selected: !Number.isInteger(state.tool) },
      `Choose a ${state.level}…`,
    ),
    ids.map((id, value) => el("option", { value, selected: state.tool === value }, id)),
  );
}

function levelButton(level, text) {
  const pressed = { "data-key": level, "aria-pressed": String(state.level === level) };
  return el(
    "button",
    { ...pressed, "aria-label": `Edit ${level}s`, onclick: () => chooseLevel(level) },
    text,
  );
}

function offerTools() {
  const scrolled = $("brushes")?.scrollLeft ?? 0;
  fill(
    "tools",
    hasAreas &&
      el("span", { class: "joined" }, levelButton("beat", "Beats"), levelButton("zone", "Zones")),
    toolButton("select", {}, "Select"),
    toolButton("pin", {}, "Pin"),
    hasAreas && toolButton("extend", {}, "Extend"),
    el("div", { id: "brushes" }, el("span", { class: "note" }, "Paint"), brushes()),
  );
  $("brushes").scrollLeft = scrolled;
  $("map").classList.toggle("painting", state.tool !== "select");
}

function showHistory() {
  enable("undo", state.past.length > 0);
  enable("redo", state.future.length > 0);
  enable("reset", !same(state.plan, start));
}

/** Which shadings there are depends on the evaluator, which shows in the first figures. */
function offerShadings() {
  const scored = state.figures?.plan;
  if (scored && !$("shading").options.length) {
    const usable = ([, { needsQueue, needsToday, needsAreas }]) =>
      (!needsQueue || hasQueueFigures(scored)) &&
      (!needsToday || today) &&
      (!needsAreas || hasAreas);
    const option = ([value, { name }]) => el("option", { value }, name);
    fill("shading", Object.entries(SHADINGS).filter(usable).map(option));
  }
  if ($("shading").value !== state.shading) $("shading").value = state.shading;
}

function position(ids, typed) {
  const loose = (id) =>
    id
      .trim()
      .toLowerCase()
      .replace(/^0+(?=\d+$)/, "");
  return ids.includes(typed)
    ? ids.indexOf(typed)
    : ids.findIndex((id) => loose(id) === loose(typed));
}

/** A name that is both an area's and a beat's means what is being moved. */
function find(event) {
  event.preventDefault();
  const typed = $("find").value;
  const asPlace = [position(places, typed)].filter((place) => place >= 0);
  const asBeat = hasAreas ? placesIn(state.plan, position(beats, typed)) : [];
  const [first, second] = state.level === "beat" ? [asPlace, asBeat] : [asBeat, asPlace];
  const found = first.length ? first : second;
  if (!found.length) return toast(`There is no ${hasAreas ? "area or " : ""}beat “${typed}”.`);
  $("find").value = "";
  set({ selected: found[0] });
  reveal(found, true);
  $("map").focus();
}

const option = (value, text) => el("option", { value }, text);

fill(
  "beat-ids",
  [...new Set([...beats, ...places])].map((id) => option(id)),
);
fill(
  "shift",
  option("", "Whole week"),
  shifts.map((name, shift) => option(shift, name)),
);
if (hasAreas) $("find").placeholder = $("find").ariaLabel = "Find an area or beat";
$("shift-choice").hidden = !shifts.length;
$("show-today").hidden = !today;
$("undo").addEventListener("click", undo);
$("redo").addEventListener("click", redo);
$("reset").addEventListener("click", () => commit(start));
$("open-help").addEventListener("click", () => $("help").showModal());
$("shading").addEventListener("change", (event) => set({ shading: event.target.value }));
$("shift").addEventListener("change", ({ target: { value } }) =>
  set({ shift: value ? Number(value) : null }),
);
$("show-today").addEventListener("click", () => set({ showToday: !state.showToday }));
$("find-form").addEventListener("submit", find);
watch(["tool", "level"], offerTools);
watch(["plan"], showHistory);
watch(["figures", "shading"], offerShadings);
watch(["shift"], () => ($("shift").value = state.shift ?? ""));
watch(["showToday"], () => $("show-today").setAttribute("aria-pressed", String(state.showToday)));
