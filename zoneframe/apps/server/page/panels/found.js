// Plans that a search has found, and how one is put on the map.

import { count } from "../base/format.js";
import { commit, same, sameBorders, state } from "../base/state.js";
import {
  beatAt,
  hasAreas,
  movedAreas,
  movedBeats,
  planOf,
  postsOf,
  today,
  todaysPosts,
  zoneAt,
} from "../base/study.js";
import { transferred } from "../base/units.js";

/** The study's staffing gives a found plan the same posts again, unless its borders are today's. */
export function foundPlan(scored) {
  const plan = planOf(scored);
  const restaffed = sameBorders(plan, today) && !same(postsOf(scored), todaysPosts);
  return restaffed ? { ...plan, units: postsOf(scored) } : plan;
}

export const differsAt = (plan, place) =>
  [beatAt, zoneAt].some((at) => at(plan, place) !== at(state.plan, place));

let taken = null;

/**
 * Going from one found plan to the next is more of the same step of undo. A place that was pinned
 * after the search began loses its pin if the plan moves it.
 */
export function take(plan) {
  const pins = state.plan.pins.filter((place) => !differsAt(plan, place));
  if (commit({ ...plan, pins }, taken === state.plan)) taken = state.plan;
}

/** A new search's plans are a new step. */
export const forgetTaken = () => (taken = null);

/** What it would take to adopt a plan, such as "3 moves · 1 unit transfer". */
export function effort(plan, transfers) {
  if (!today) return null;
  const beats = movedBeats(plan).length;
  const borders = hasAreas
    ? [`${count(movedAreas(plan).length, "area")} moved`, beats && `${count(beats, "beat")} moved`]
    : [count(beats, "move")];
  return [...borders, transferred(transfers ?? [])].filter(Boolean).join(" · ");
}
