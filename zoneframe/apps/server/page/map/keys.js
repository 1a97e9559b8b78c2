// The keyboard. Plain keys act only while the map has the focus.

import { $ } from "../base/dom.js";
import { groupAt, paint, pin } from "../base/edits.js";
import { redo, set, state, undo } from "../base/state.js";
import { beatAt, drawing, hasAreas, places, shifts, study, today } from "../base/study.js";
import { pickUpUnit, putDownUnit, shiftUnit } from "../base/units.js";
import { groups } from "./actions.js";
import { fit, pan, reveal, zoomBy } from "./camera.js";
import { beatHearts } from "./paths.js";
import { chooseLevel } from "./toolbar.js";

const PAN_PIXELS = 80;
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

const map = $("map");

function goTo(place) {
  set({ selected: place });
  reveal([place]);
}

/** The places that keys go to, and the one that stands for the selection. Zones take whole beats. */
function stops() {
  const { plan, level, selected, tool } = state;
  if (level === "beat" && tool !== "send") return [[...places.keys()], selected];
  const hearts = beatHearts(plan);
  const here = selected === null ? null : hearts[beatAt(plan, selected)];
  return [hearts.filter((place) => place !== null), here];
}

/** The nearest stop in a direction, with a bias for neighbours and for a straight line. */
function towards([east, south]) {
  const [all, from] = stops();
  if (from === null) return all[0];
  const [x, y] = drawing.centres[from];
  let [best, least] = [from, Infinity];
  for (const place of all) {
    const [u, v] = drawing.centres[place];
    const ahead = (u - x) * east + (v - y) * south;
    const aside = Math.abs((u - x) * south - (v - y) * east);
    const cost = (ahead + 2 * aside) * (study.neighbours[from].includes(place) ? 1 : 2);
    if (ahead > aside / 2 && cost < least) [best, least] = [place, cost];
  }
  return best;
}

function step(by) {
  const [all, from] = stops();
  goTo(from === null ? all[0] : all.at((all.indexOf(from) + by) % all.length));
}

function turnBrush(by) {
  const size = groups().ids.length;
  const from = Number.isInteger(state.tool) ? state.tool : by > 0 ? -1 : 0;
  set({ tool: (from + by + size) % size });
}

/** A digit means the group of that name if they are numbered, and else the one in that place. */
function chooseBrush(digit) {
  const { ids } = groups();
  const named = ids.findIndex((id) => Number(id) === digit);
  const group = named >= 0 ? named : digit - 1;
  if (group < ids.length) set({ tool: group });
}

function act() {
  const { selected, tool, plan } = state;
  if (selected === null) step(1);
  else if (tool === "select") $("beat-actions").firstChild.focus();
  else if (tool === "pin") pin(selected);
  else if (tool === "send") putDownUnit(beatAt(plan, selected));
  else if (tool === "extend") set({ tool: groupAt(selected) });
  else paint(selected, tool);
}

function nextShift() {
  const next = (state.shift ?? -1) + 1;
  set({ shift: next < shifts.length ? next : null });
}

const withBeat = (action) => () =>
  state.selected !== null && action(beatAt(state.plan, state.selected));

const ON_MAP = {
  Enter: act,
  " ": act,
  PageDown: () => step(1),
  PageUp: () => step(-1),
  "]": () => turnBrush(1),
  "[": () => turnBrush(-1),
  p: () => state.selected !== null && pin(state.selected),
  b: () => state.selected !== null && set({ tool: groupAt(state.selected) }),
  a: withBeat((beat) => shiftUnit(null, beat)),
  r: withBeat((beat) => shiftUnit(beat, null)),
  m: withBeat(pickUpUnit),
  s: nextShift,
  l: () => hasAreas && chooseLevel(state.level === "beat" ? "zone" : "beat"),
  t: () => today && set({ showToday: !state.showToday }),
  "+": () => zoomBy(1.5),
  "=": () => zoomBy(1.5),
  "-": () => zoomBy(1 / 1.5),
  0: fit,
  "/": () => $("find").focus(),
  "?": () => $("help").showModal(),
  Escape: () => set(state.tool === "select" ? { selected: null } : { tool: "select" }),
};

map.addEventListener("keydown", (event) => {
  const shortcut = event.ctrlKey || event.metaKey || event.altKey;
  if (shortcut && !event.getModifierState("AltGraph")) return;
  const arrow = ARROWS[event.key];
  const action = ON_MAP[event.key] ?? ON_MAP[event.key.toLowerCase()];
  if (arrow && event.shiftKey) pan(-arrow[0] * PAN_PIXELS, -arrow[1] * PAN_PIXELS);
  else if (arrow) goTo(towards(arrow));
  else if (/^[1-9]$/.test(event.key)) chooseBrush(Number(event.key));
  else if (action) action();
  else return;
  event.preventDefault();
});

$("beat").addEventListener("keydown", (event) => event.key === "Escape" && map.focus());

document.addEventListener("keydown", (event) => {
  if (!(event.ctrlKey || event.metaKey) || event.altKey || document.querySelector("dialog[open]"))
    return;
  const key = event.key.toLowerCase();
  if (key === "s") $("save-form").requestSubmit();
  else if (event.target.matches("input:not([type=checkbox])"))
    return; // it has its own undo
  else if (key === "y" || (key === "z" && event.shiftKey)) redo();
  else if (key === "z") undo();
  else return;
  event.preventDefault();
});
