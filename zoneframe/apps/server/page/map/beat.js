// The details of a place and its beat: in a tip under the pointer, and in a card once selected.

import { $, el, fill } from "../base/dom.js";
import { change, isKnown, minutes, number, percent } from "../base/format.js";
import { figuresToday, inView, shown, state, watch } from "../base/state.js";
import {
  beatAt,
  beatFigures,
  beats,
  beatTag,
  hasAreas,
  placeNoun,
  places,
  shifts,
  study,
  today,
  todaysPosts,
  zoneFigures,
  zones,
  zoneTag,
} from "../base/study.js";
import { shownPosts, span, unitsIn } from "../base/units.js";

const TIP_GAP = 16;

function heading(place) {
  const { plan } = shown();
  const beat = beatAt(plan, place);
  const before = (now, then, tag) => then >= 0 && then !== now && [", today ", tag(then)];
  const inZone = [" in zone ", zoneTag(plan.labels[beat])];
  const pinned = state.plan.pins.includes(place) && ", pinned";
  if (state.level === "zone") {
    const was = before(plan.labels[beat], today?.labels[beat], zoneTag);
    return [el("b", {}, `Beat ${beats[beat]}`), inZone, was, pinned];
  }
  const was = before(beat, today?.areas[place], beatTag);
  const isCentre = beatFigures(shown().scored, beat)?.centre === places[place];
  const role = isCentre ? ", centre of beat " : " in beat ";
  return [el("b", {}, `Area ${places[place]}`), role, beatTag(beat), inZone, was, pinned];
}

function unitsText(beat) {
  const counts = unitsIn(shownPosts(), beat);
  const before = todaysPosts && unitsIn(todaysPosts, beat);
  const byShift = inView(shifts).map((name, row) => `${name} ${counts[row]}`);
  const text = new Set(counts).size > 1 ? byShift.join(", ") : span(counts);
  return before && String(before) !== String(counts) ? `${text} (today ${span(before)})` : text;
}

function facts(place) {
  const { plan, scored } = shown();
  const beat = beatAt(plan, place);
  const figures = beatFigures(scored, beat);
  if (!figures) return null;
  const before = beatFigures(figuresToday(), beat)?.response_minutes;
  const overloaded = zoneFigures(scored, plan.labels[beat])?.overloaded;
  const fact = (name, ...value) => el("div", {}, el("dt", {}, name), " ", el("dd", {}, value), " ");
  return el(
    "dl",
    { class: "facts" },
    state.level === "beat" && fact("Area’s calls a year", number(study.area_calls[place])),
    fact(state.level === "beat" ? "Beat’s" : "Calls a year", number(figures.calls)),
    fact("Units", unitsText(beat)),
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

const details = (place, id) => [el("p", { id }, heading(place)), " ", facts(place)];

let tipped = null;

function fillTip() {
  $("tip").hidden = tipped === null;
  if (tipped === null) return;
  const { plan, faults } = shown();
  const isOwn = (fault) =>
    fault.beats.includes(beats[beatAt(plan, tipped)]) || fault.areas?.includes(places[tipped]);
  const line = (fault) => el("p", { class: "worse" }, `${fault.rule}: ${fault.text}`);
  fill("tip", details(tipped), faults.filter(isOwn).map(line));
}

/** Show a place's tip beside a point of the screen, or with null, none. */
export function showTip(place, point) {
  if (place !== tipped) {
    tipped = place;
    fillTip();
  }
  if (place === null) return;
  const tip = $("tip");
  const beside = (at, size, room) =>
    Math.max(at + TIP_GAP + size > room ? at - TIP_GAP - size : at + TIP_GAP, 0);
  tip.style.left = `${beside(point[0], tip.offsetWidth, innerWidth)}px`;
  tip.style.top = `${beside(point[1], tip.offsetHeight, innerHeight)}px`;
}

function hint() {
  const { tool, level } = state;
  const [one, many, names] =
    level === "beat" ? ["an area", "areas", beats] : ["a beat", "beats", zones];
  if (tool === "send")
    return `Choose the beat that gets a unit from beat ${beats[state.sender]}. Esc cancels.`;
  if (tool === "pin")
    return `Click ${placeNoun}s to pin them. Suggestions and the optimiser leave them be.`;
  if (tool === "extend") return `Press inside a ${level}, and drag over the ${many} to add to it.`;
  if (tool !== "select")
    return `Click or drag over ${many} to paint them into ${level} ${names[tool]}.`;
  const other = hasAreas ? "choose Extend and drag" : "choose a zone above to paint with";
  return `Click ${one} to see its figures, move it or change units; or ${other}.`;
}

function showFacts() {
  const place = state.tool === "send" ? null : state.selected;
  $("beat-card").hidden = place === null;
  $("hint").hidden = place !== null;
  fill("hint", hint());
  fill("beat-facts", state.selected !== null && details(state.selected, "beat-name"));
  fillTip();
}

watch(["plan", "figures", "selected", "showToday", "tool", "level", "shift"], showFacts);
watch(["plan", "selected"], () => fill("spoken", $("beat-facts").textContent));
watch(["sender"], () => state.sender !== null && fill("spoken", hint()));
