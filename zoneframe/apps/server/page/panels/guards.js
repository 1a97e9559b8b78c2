// The rules that have limits, each with how near the plan is to its own.

import { el, fill } from "../base/dom.js";
import { capitalised, heading, isKnown, number, percent } from "../base/format.js";
import { state, watch } from "../base/state.js";
import { workloadGap } from "../base/study.js";

/** The share of a limit that half the meter stands for. */
const REACH = 0.1;

const FIGURES = {
  response_minutes: ["response", "min"],
  response_p90_minutes: ["90th percentile of response", "min"],
  travel_minutes: ["travel", "min"],
  wait_minutes: ["wait", "min"],
  wait_probability: ["chance of a wait"],
  outside_share: ["calls outside the beat"],
  utilization: ["busy share"],
  workload_hours: ["workload", "h"],
  calls: ["calls"],
  workload_gap_hours: ["workload gap", "h"],
  border_km: ["border length", "km"],
};
const SCOPES = { "worst-zone": "worst zone", "every-zone": "each zone", "every-beat": "each beat" };

/** The figure that a `no-worse` compares, where the plan has it as one number. */
function guarded({ figure, scope, priority }, scored) {
  if (priority !== undefined) return undefined;
  if (scope === "worst-zone") {
    const values = Object.values(scored.zones).map((zone) => zone[figure]);
    return values.every(isKnown) ? Math.max(...values) : undefined;
  }
  const gap = workloadGap(scored);
  return scope === "city" ? { ...scored.citywide, workload_gap_hours: gap }[figure] : undefined;
}

function noWorse({ options, excess }, scored) {
  const [name, unit] = FIGURES[options.figure] ?? [options.figure];
  const priority = options.priority !== undefined && `priority ${options.priority}`;
  const title = [capitalised(name), SCOPES[options.scope], priority].filter(Boolean).join(", ");
  const value = guarded(options, scored);
  if (!unit || !value || excess <= -1 || excess >= 2) {
    const slack = options.slack ? ` ${percent(options.slack, true)}` : "";
    return [title, `limit: today’s${slack}`];
  }
  const shown = (each) => number(each, { min: 2, km: 1, h: 0 }[unit]);
  // Past double its limit, the rule's excess grows ever more slowly towards 2.
  const limit = value / (1 + (excess > 1 ? 1 / (2 - excess) : excess));
  return [title, `${shown(value)} ${unit}, limit ${shown(limit)}`];
}

function balance({ options: { of, tolerance }, level, excess }) {
  const title = `Even ${of === "calls" ? "calls" : "workload"} by ${level}`;
  return [title, `up to ${percent(excess + tolerance)} off, limit ${percent(tolerance)}`];
}

const WORDINGS = new Map([
  ["no-worse", noWorse],
  ["balance", balance],
]);

function margin({ rule, excess, met }) {
  if (!isKnown(excess)) return met ? "✓" : "✕";
  if (Math.abs(excess) < 0.0005) return met ? "✓ at the limit" : "✕ just over";
  if (rule === "no-worse" && excess > 1) return "✕ over double";
  const size =
    rule === "balance" ? `${number(100 * Math.abs(excess), 1)} pts` : percent(Math.abs(excess));
  return met ? `✓ ${size} to spare` : `✕ ${size} over`;
}

function line(guard) {
  const [title, reading] = WORDINGS.get(guard.rule)?.(guard, state.figures.plan) ?? [
    heading(guard.rule),
  ];
  const at = 50 + 50 * Math.max(Math.min(guard.excess / REACH, 1), -1);
  return el(
    "li",
    { class: guard.met ? "met" : "broken" },
    el("span", {}, title),
    " ",
    el("span", { class: `change ${guard.met ? "better" : "worse"}` }, margin(guard)),
    " ",
    el("span", { class: "note" }, reading),
    el("i", { class: "meter", "--at": at }),
  );
}

watch(["figures"], () => fill("guards", state.figures?.guards?.map(line)));
