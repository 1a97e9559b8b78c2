// The keyboard. Plain keys act only while the map has the focus.

import { fit, pan, reveal, zoomBy } from "./camera.js";
import { $ } from "./dom.js";
import { move, pin, redo, set, state, undo } from "./state.js";
import { beats, drawing, study, today } from "./study.js";

const PAN_PIXELS = 80;
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

const map = $("map");

function goTo(beat) {
  set({ selected: beat });
  reveal([beat]);
}

/** The nearest beat in a direction, with a bias for neighbours and for a straight line. */
function towards(from, [east, south]) {
  const [x, y] = drawing.centres[from];
  let [best, least] = [from, Infinity];
  drawing.centres.forEach(([u, v], beat) => {
    const ahead = (u - x) * east + (v - y) * south;
    const aside = Math.abs((u - x) * south - (v - y) * east);
    const cost = (ahead + 2 * aside) * (study.neighbours[from].includes(beat) ? 1 : 2);
    if (ahead > aside / 2 && cost < least) [best, least] = [beat, cost];
  });
  return best;
}

function step(by) {
  goTo(state.selected === null ? 0 : (state.selected + by + beats.length) % beats.length);
}

function turnBrush(by) {
  const size = study.zones.length;
  const from = Number.isInteger(state.tool) ? state.tool : by > 0 ? -1 : 0;
  set({ tool: (from + by + size) % size });
}

/** A digit means the zone of that name if zones are numbered, and else the zone in that place. */
function chooseBrush(digit) {
  const named = study.zones.findIndex((id) => Number(id) === digit);
  const zone = named >= 0 ? named : digit - 1;
  if (zone < study.zones.length) set({ tool: zone });
}

function act() {
  if (state.selected === null) step(1);
  else if (state.tool === "select") $("beat-actions").firstChild.focus();
  else if (state.tool === "pin") pin(state.selected);
  else move(state.selected, state.tool);
}

const ON_MAP = {
  Enter: act,
  " ": act,
  PageDown: () => step(1),
  PageUp: () => step(-1),
  "]": () => turnBrush(1),
  "[": () => turnBrush(-1),
  p: () => state.selected !== null && pin(state.selected),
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
  else if (arrow) goTo(state.selected === null ? 0 : towards(state.selected, arrow));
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
