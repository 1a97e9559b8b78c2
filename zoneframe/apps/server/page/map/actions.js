// The buttons of the selected place.

import { $, el, fill } from "../base/dom.js";
import { groupAt, paint, pin, pinIn } from "../base/edits.js";
import { state, watch } from "../base/state.js";
import { beatAt, beats, beatTag, placesIn, study, today, zoneTag } from "../base/study.js";
import { pickUpUnit, shiftUnit } from "../base/units.js";

/** The zones or the beats that places can be put into, as the level has it. */
export const groups = () =>
  state.level === "beat" ? { ids: beats, tag: beatTag } : { ids: study.zones, tag: zoneTag };

/** In a closed list an arrow key picks the next entry at once, and that would move the place. */
function openOnArrow(event) {
  if (!event.key.startsWith("Arrow") || !event.currentTarget.showPicker) return;
  event.preventDefault();
  event.currentTarget.showPicker();
}

/** A button for each group next to the place, and a list of the others. */
function moves(place) {
  const { plan, level } = state;
  const { ids, tag } = groups();
  const beat = beatAt(plan, place);
  const members = level === "beat" ? [place] : placesIn(plan, beat);
  const near = new Set(members.flatMap((each) => study.neighbours[each]).map(groupAt));
  near.add(level === "beat" ? today?.areas[place] : today?.labels[beat]);
  const targets = [...ids.keys()].filter((group) => group !== groupAt(place));
  const far = targets.filter((group) => !near.has(group));
  const button = (group) =>
    el(
      "button",
      { "data-key": `to-${group}`, onclick: () => paint(place, group) },
      "Move to ",
      tag(group),
    );
  const prompt = far.length < targets.length ? `Other ${level}…` : `Move to ${level}…`;
  const list = el(
    "select",
    {
      "data-key": "far",
      "aria-label": `Move to another ${level}`,
      onchange: () => paint(place, Number(list.value)),
      onkeydown: openOnArrow,
    },
    el("option", { disabled: true, selected: true }, prompt),
    far.map((group) => el("option", { value: group }, ids[group])),
  );
  return [targets.filter((group) => near.has(group)).map(button), far.length > 0 && list];
}

function units(beat) {
  const button = (name, text, onclick) =>
    el("button", { "data-key": name, "aria-label": name, title: name, onclick }, text);
  const send = () => {
    $("map").focus();
    pickUpUnit(beat);
  };
  return el(
    "span",
    { class: "joined", role: "group", "aria-label": `Units of beat ${beats[beat]}` },
    el("span", { class: "note" }, "Unit"),
    button("Remove a unit", "−", () => shiftUnit(beat, null)),
    button("Add a unit", "+", () => shiftUnit(null, beat)),
    button("Send a unit to another beat", "Send", send),
  );
}

function actions(place) {
  const beat = beatAt(state.plan, place);
  const own = state.plan.pins.includes(place) ? place : undefined;
  const holder = state.level === "beat" ? own : pinIn(beat);
  const free = holder === undefined;
  const toggle = { "data-key": "pin", onclick: () => pin(holder ?? place) };
  return [free && moves(place), el("button", toggle, free ? "Pin" : "Unpin"), units(beat)];
}

watch(["plan", "selected", "level"], () =>
  fill("beat-actions", state.selected !== null && actions(state.selected)),
);
