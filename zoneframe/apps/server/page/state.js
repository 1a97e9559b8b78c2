// The plan in the making, its history, and what the user is looking at.

import { toast } from "./dom.js";
import { beats, start, study, today, zones } from "./study.js";

const UNDO_STEPS = 500;
const STORED_STEPS = 30;

export const state = {
  /** Never changed in place: each beat's zone, and the pinned beats in rising order. */
  plan: { labels: start, pins: [] },
  past: [],
  future: [],
  /** The saved plan that this one came from: its name, revision and plan. */
  opened: null,
  /** The search that this tab waits for: its id and the plan that it began with. */
  search: null,
  /** The server's latest answer: `plan` and `faults`, or `error`; and the `labels` it is for. */
  figures: null,
  /** "select", "pin", or the zone to paint with. */
  tool: "select",
  selected: null,
  highlighted: [],
  shading: "zone",
  showToday: false,
};

const listeners = [];

/** Call `listener` whenever one of these fields of the state is set. */
export function watch(fields, listener) {
  listeners.push({ fields, listener });
}

export function set(changes) {
  Object.assign(state, changes);
  for (const { fields, listener } of listeners) {
    if (fields.some((field) => field in changes)) listener();
  }
}

export const same = (first, second) => JSON.stringify(first) === JSON.stringify(second);

export const figuresAreFresh = () => same(state.figures?.labels, state.plan.labels);

/** Take a new plan as one step of undo; with `extend`, as more of the last step. */
export function commit(plan, extend = false) {
  if (same(plan, state.plan)) return false;
  const past = extend ? state.past : [...state.past, state.plan].slice(-UNDO_STEPS);
  set({ plan, past, future: [], showToday: false });
  return true;
}

export function move(beat, zone, extend = false) {
  const { labels, pins } = state.plan;
  if (labels[beat] !== zone && pins.includes(beat)) {
    toast(`Beat ${beats[beat]} is pinned. Unpin it to move it.`);
    return false;
  }
  return commit({ labels: labels.with(beat, zone), pins }, extend);
}

export function pin(beat, pinned = !state.plan.pins.includes(beat), extend = false) {
  const others = state.plan.pins.filter((other) => other !== beat);
  const pins = pinned ? [...others, beat].sort((a, b) => a - b) : others;
  return commit({ labels: state.plan.labels, pins }, extend);
}

export function undo() {
  const { plan, past, future } = state;
  if (!past.length) return;
  set({ plan: past.at(-1), past: past.slice(0, -1), future: [plan, ...future], showToday: false });
}

export function redo() {
  const { plan, past, future } = state;
  if (!future.length) return;
  set({ plan: future[0], past: [...past, plan], future: future.slice(1), showToday: false });
}

/** The plan that the map shows, and its figures and faults if they have come. */
export function shown() {
  if (state.showToday) return { labels: today, scored: study.current, faults: [] };
  const { plan: scored, faults = [] } = state.figures ?? {};
  return { labels: state.plan.labels, scored, faults };
}

/** Keep the work in this tab's own storage, which outlives a reload and the server. */
export function keepAcrossReloads() {
  const identity = [study.name, beats, zones, start];
  const key = `zoneframe:${study.folder}`;
  try {
    const stored = JSON.parse(sessionStorage.getItem(key));
    if (same(stored?.identity, identity)) Object.assign(state, stored.work);
  } catch {
    return; // storage is switched off, and the page works without it
  }
  watch(["plan", "opened", "search"], () => {
    const { plan, opened, search } = state;
    const past = state.past.slice(-STORED_STEPS);
    const future = state.future.slice(0, STORED_STEPS);
    try {
      sessionStorage.setItem(
        key,
        JSON.stringify({ identity, work: { plan, opened, search, past, future } }),
      );
    } catch {
      sessionStorage.removeItem(key); // better none than an old plan after a reload
    }
  });
}
