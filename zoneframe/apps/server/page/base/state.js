// The plan in the making, its history, and what the user is looking at.

import { beats, hasAreas, shifts, start, study, today, zones } from "./study.js";

const UNDO_STEPS = 500;
const STORED_STEPS = 30;

export const state = {
  plan: start,
  past: [],
  future: [],
  /** The saved plan that this one came from: its name, revision and plan. */
  opened: null,
  /** The search that this tab waits for: its id and the plan that it began with. */
  search: null,
  /** The server's latest answer, or its `error`; and `of`, the plan that it is for. */
  figures: null,
  /** What is being drawn: "zone" from beats, or "beat" from areas. */
  level: hasAreas ? "beat" : "zone",
  /** "select", "pin", "extend", "send", or the zone or beat to paint with. */
  tool: "select",
  /** With the tool "send": the beat that gives up a unit. */
  sender: null,
  /** Whether a brush is down on the map. */
  stroking: false,
  selected: null,
  highlighted: [],
  /** A position among the shifts, or null for the whole week. */
  shift: null,
  shading: hasAreas ? "beat" : "zone",
  showToday: false,
};

const listeners = [];
let held = null;

/** Call `listener` whenever one of these fields of the state is set. */
export function watch(fields, listener) {
  listeners.push({ fields, listener });
}

export function set(changes) {
  Object.assign(state, changes);
  if (held) return void Object.assign(held, changes);
  for (const { fields, listener } of listeners) {
    if (fields.some((field) => field in changes)) listener();
  }
}

/** Make several changes, and draw once. */
export function together(work) {
  const changes = (held = {});
  try {
    work();
  } finally {
    held = null;
  }
  set(changes);
}

/** Whether two plain values are equal. It stops at the first difference. */
export function same(first, second) {
  if (first === second) return true;
  if (!first || !second || typeof first !== "object" || typeof second !== "object") return false;
  if (Array.isArray(first))
    return first.length === second.length && first.every((each, at) => same(each, second[at]));
  const keys = Object.keys(first);
  return (
    keys.length === Object.keys(second).length && keys.every((key) => same(first[key], second[key]))
  );
}

export const sameBorders = (a, b) => same(a?.labels, b?.labels) && same(a?.areas, b?.areas);
export const samePlan = (a, b) => sameBorders(a, b) && same(a?.units, b?.units);
export const figuresAreFresh = () => samePlan(state.figures?.of, state.plan);

/** Take a new plan as one step of undo; with `extend`, as more of the last step. */
export function commit(changes, extend = false) {
  const plan = { ...state.plan, ...changes };
  if (samePlan(plan, state.plan) && same(plan.pins, state.plan.pins)) return false;
  const past = extend ? state.past : [...state.past, state.plan].slice(-UNDO_STEPS);
  set({ plan, past, future: [], showToday: false });
  return true;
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

function inShift(scored, byShift) {
  return scored && state.shift !== null ? { ...scored, ...byShift[shifts[state.shift]] } : scored;
}

/** The latest figures, and today's, in the chosen shift. */
export const figuresNow = () => inShift(state.figures?.plan, state.figures?.shifts);
export const figuresToday = () => inShift(study.current, study.current_shifts);

/** Of something with a row for each shift, the rows that are being looked at. */
export const inView = (rows) => (state.shift === null ? rows : [rows[state.shift]]);

export function duringShift() {
  if (state.shift === null) return "";
  const name = shifts[state.shift];
  return /shift|watch|tour/i.test(name) ? `, ${name}` : `, ${name} shift`;
}

export const isOfGuard = (fault) => state.figures?.guards?.some(({ rule }) => rule === fault.rule);

/** A guard counts once, in however many places it is broken. */
export function brokenRules() {
  const { faults, guards = [] } = state.figures;
  const others = faults.filter((fault) => !isOfGuard(fault));
  return others.length + guards.filter((guard) => !guard.met).length || faults.length;
}

/** The plan that the map shows, and its figures and faults if they have come. */
export function shown() {
  if (state.showToday) return { plan: today, scored: figuresToday(), faults: [] };
  return { plan: state.plan, scored: figuresNow(), faults: state.figures?.faults ?? [] };
}

/** Keep the work in this tab's own storage, which outlives a reload and the server. */
export function keepAcrossReloads() {
  const identity = [study.name, beats, zones, shifts, start];
  const key = `zoneframe:${study.folder}`;
  try {
    const stored = JSON.parse(sessionStorage.getItem(key));
    if (same(stored?.identity, identity)) Object.assign(state, stored.work);
  } catch {
    return; // storage is switched off, and the page works without it
  }
  const store = (steps) => {
    const { plan, opened, search } = state;
    const past = steps ? state.past.slice(-steps) : [];
    const work = { plan, opened, search, past, future: state.future.slice(0, steps) };
    try {
      sessionStorage.setItem(key, JSON.stringify({ identity, work }));
    } catch {
      if (steps) store(0);
      else sessionStorage.removeItem(key); // better none than an old plan after a reload
    }
  };
  // Storing at every stroke would make painting stutter on a large map.
  addEventListener("pagehide", () => store(STORED_STEPS));
  document.addEventListener("visibilitychange", () => store(STORED_STEPS));
}
