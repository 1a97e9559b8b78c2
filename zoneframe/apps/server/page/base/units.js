// Where units stand, and the changes that a user makes to that.

import { call } from "./api.js";
import { toast } from "./dom.js";
import { count, number } from "./format.js";
import { commit, duringShift, figuresAreFresh, inView, set, state, watch } from "./state.js";
import { beats, draftOf, own, postsFrom, postsOf, shifts, sum, todaysPosts } from "./study.js";

/** The posts of the plan on the map, as far as they are known. */
export function shownPosts() {
  if (state.showToday) return todaysPosts;
  return state.plan.units ?? (state.figures?.plan && postsOf(state.figures.plan));
}

/** Counts by shift as one text: "2", or "1–2" where the shifts differ. */
export function span(counts) {
  const [low, high] = [Math.min(...counts), Math.max(...counts)];
  return low === high ? number(low) : `${number(low)}–${number(high)}`;
}

export const unitsIn = (posts, beat) => inView(posts).map((row) => row[beat]);

export const transfersIn = (transfers, shift = state.shift) =>
  transfers.filter((transfer) => shift === null || transfer.shift === shifts[shift]);

/** Such as "2 unit transfers", or null for none. A unit counts once in each of its shifts. */
export function transferred(transfers) {
  const units = sum(transfers.map((transfer) => transfer.units));
  return units ? count(units, "unit transfer") : null;
}

let waiting = [];
let turn = Promise.resolve();

/** The study's posts for a new plan come with its figures. Null if those fail. */
async function posts() {
  while (!state.plan.units && !figuresAreFresh()) await new Promise((go) => waiting.push(go));
  return state.plan.units ?? (state.figures.plan ? postsOf(state.figures.plan) : null);
}

/** Changes wait their turn, so that quick presses add up. */
function inTurn(change) {
  turn = turn.then(change).catch((error) => toast(`No unit was changed. ${error.message}`));
}

/** Take a unit from one beat and give it to another, in the shifts in view. Either may be null. */
export function shiftUnit(from, to) {
  const { shift } = state;
  inTurn(async () => {
    const before = await posts();
    if (!before) throw new Error("This plan has no figures.");
    const can = (row, at) => (shift === null || shift === at) && (from === null || row[from] > 0);
    if (!before.some(can)) throw new Error(`Beat ${beats[from]} has none${duringShift()}.`);
    const moved = (row) => row.map((units, beat) => units - (beat === from) + (beat === to));
    if (from !== to) commit({ units: before.map((row, at) => (can(row, at) ? moved(row) : row)) });
  });
}

/** The server chooses the posts: for units added to zones, or without `add` for all. */
export function repost(add) {
  const shift = shifts[state.shift];
  inTurn(async () => {
    const { plan } = state;
    const before = await posts();
    const answer = await call("POST", "posts", { ...draftOf(plan), add, shift });
    if (plan !== state.plan) throw new Error("The plan changed meanwhile.");
    const units = postsFrom((id) => own(answer.units, id));
    if (String(units) !== String(before)) commit({ units });
    else toast(add ? "That zone has no unit to remove." : "No other sharing of units is better.");
  });
}

export const pickUpUnit = (beat) => set({ tool: "send", sender: beat });

export function putDownUnit(beat) {
  shiftUnit(state.sender, beat);
  set({ tool: "select", sender: null });
}

watch(["figures", "plan"], () => {
  waiting.forEach((go) => go());
  waiting = [];
});
