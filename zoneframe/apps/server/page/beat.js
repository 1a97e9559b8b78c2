// One beat's details: in a tip under the pointer, and with buttons once it is selected.

import { $, el, fill } from "./dom.js";
import { change, isKnown, minutes, number, percent } from "./format.js";
import { move, pin, shown, state, watch } from "./state.js";
import { beats, study, today, zoneFigures, zones, zoneTag } from "./study.js";

const TIP_GAP = 16;

function place(beat) {
  const zone = shown().labels[beat];
  return [
    " in zone ",
    zoneTag(zone),
    today && today[beat] !== zone && [", today ", zoneTag(today[beat])],
    state.plan.pins.includes(beat) && ", pinned",
  ];
}

function facts(beat) {
  const { labels, scored } = shown();
  if (!scored) return null;
  const figures = scored.beats[beats[beat]];
  const before = study.current?.beats[beats[beat]].response_minutes;
  const overloaded = zoneFigures(scored, labels[beat])?.overloaded;
  const fact = (name, ...value) => el("div", {}, el("dt", {}, name), " ", el("dd", {}, value), " ");
  return el(
    "dl",
    { class: "facts" },
    fact("Calls a year", number(figures.calls)),
    isKnown(figures.busy) && fact("Busy", percent(figures.busy)),
    isKnown(figures.travel_minutes) &&
      fact(
        "Response",
        minutes(figures.response_minutes, overloaded, " min"),
        " ",
        change(before, figures.response_minutes),
      ),
  );
}

function details(beat, id) {
  return [el("p", { id }, el("b", {}, `Beat ${beats[beat]}`), place(beat)), " ", facts(beat)];
}

let tipped = null;

function fillTip() {
  $("tip").hidden = tipped === null;
  if (tipped === null) return;
  const own = shown().faults.filter((fault) => fault.beats.includes(beats[tipped]));
  fill(
    "tip",
    details(tipped),
    own.map((fault) => el("p", { class: "worse" }, `${fault.rule}: ${fault.text}`)),
  );
}

/** Show a beat's tip beside a point of the screen, or with null, none. */
export function showTip(beat, point) {
  if (beat !== tipped) {
    tipped = beat;
    fillTip();
  }
  if (beat === null) return;
  const tip = $("tip");
  const beside = (at, size, room) =>
    Math.max(at + TIP_GAP + size > room ? at - TIP_GAP - size : at + TIP_GAP, 0);
  tip.style.left = `${beside(point[0], tip.offsetWidth, innerWidth)}px`;
  tip.style.top = `${beside(point[1], tip.offsetHeight, innerHeight)}px`;
}

/** In a closed list an arrow key picks the next zone at once, and that would move the beat. */
function openOnArrow(event) {
  if (!event.key.startsWith("Arrow") || !event.currentTarget.showPicker) return;
  event.preventDefault();
  event.currentTarget.showPicker();
}

/** A button for each zone next to the beat, and a list of them all. */
function actions(beat) {
  const { labels, pins } = state.plan;
  const pinned = pins.includes(beat);
  const near = [...study.neighbours[beat].map((other) => labels[other]), today?.[beat]];
  const targets = [...study.zones.keys()].filter((zone) => zone !== labels[beat]);
  const button = (zone) =>
    el(
      "button",
      { "data-key": `to-${zone}`, onclick: () => move(beat, zone) },
      "Move to ",
      zoneTag(zone),
    );
  const far = targets.filter((zone) => !near.includes(zone));
  const prompt = far.length < targets.length ? "Other zone…" : "Move to zone…";
  const list = el(
    "select",
    {
      "data-key": "far",
      "aria-label": "Move to another zone",
      onchange: () => move(beat, Number(list.value)),
      onkeydown: openOnArrow,
    },
    el("option", { disabled: true, selected: true }, prompt),
    far.map((zone) => el("option", { value: zone }, zones[zone])),
  );
  return [
    !pinned && [targets.filter((zone) => near.includes(zone)).map(button), far.length > 0 && list],
    el("button", { "data-key": "pin", onclick: () => pin(beat) }, pinned ? "Unpin" : "Pin"),
  ];
}

function hint() {
  if (state.tool === "pin")
    return "Click beats to pin them. Suggestions and the optimiser leave them be.";
  if (state.tool !== "select")
    return `Click or drag over beats to paint them into zone ${zones[state.tool]}.`;
  return "Click a beat to see its figures and move it, or choose a zone above to paint with.";
}

function showFacts() {
  const beat = state.selected;
  $("beat-card").hidden = beat === null;
  $("hint").hidden = beat !== null;
  fill("hint", hint());
  fill("beat-facts", beat !== null && details(beat, "beat-name"));
  fillTip();
}

function showActions() {
  fill("beat-actions", state.selected !== null && actions(state.selected));
}

watch(["plan", "figures", "selected", "showToday", "tool"], showFacts);
watch(["plan", "selected"], showActions);
watch(["plan", "selected"], () => fill("spoken", $("beat-facts").textContent));
