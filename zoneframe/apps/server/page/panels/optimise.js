// "Optimise from here": starts the study's search, follows it, and offers what it found.

import { call } from "../base/api.js";
import { $, el, enable, fill, folded } from "../base/dom.js";
import { change, count, score } from "../base/format.js";
import { commit, figuresAreFresh, same, samePlan, set, state, watch } from "../base/state.js";
import { draftOf, placeNoun, placesWhere, study } from "../base/study.js";
import { pointsAt } from "../map/map.js";
import { differsAt, effort, forgetTaken, foundPlan, take } from "./found.js";
import { showFront } from "./front.js";

const POLL_MS = 300;
const PROOFS = {
  optimal: "It is proved the best that the rules and pins allow.",
  optimal_on_surrogate: "It is proved best on the fast approximation; the figures are exact.",
  feasible: "A better one may exist.",
};

let found = [];

function showControls() {
  const { pins } = state.plan;
  const running = state.search !== null;
  const hadFocus = document.activeElement === $("cancel");
  enable("optimise", !running);
  $("cancel").hidden = $("progress").hidden = !running;
  $("unpin").hidden = running || !pins.length;
  if (hadFocus && !running) $("optimise").focus();
  fill(
    "pin-note",
    pins.length
      ? `${count(pins.length, `pinned ${placeNoun}`)} will stay put.`
      : `Pin the ${placeNoun}s that must stay put.`,
    " Any other may move, within the study’s rules.",
    state.plan.units && " The study’s staffing will post the units.",
    study.trade_off.length > 0 && " It also finds the trade-off.",
  );
}

function showProgress({ state: phase, stage, done, total }) {
  if (total) Object.assign($("progress-bar"), { max: total, value: done });
  else $("progress-bar").removeAttribute("value");
  fill("progress-text", phase === "stopping" ? "Stopping…" : `${stage}…`);
}

function candidate({ plan, objective, transfers }, position) {
  const attributes = {
    class: "row stacked",
    "data-key": position,
    "aria-pressed": String(samePlan(plan, state.plan)),
    onclick: () => take(plan),
  };
  const figure = el("span", {}, score(objective), " ", change(study.current?.objective, objective));
  const name = el("span", { class: "spread" }, el("b", {}, `Plan ${position + 1}`), " ", figure);
  return el(
    "li",
    pointsAt(() => placesWhere((place) => differsAt(plan, place))),
    el("button", attributes, name, " ", el("span", { class: "note" }, effort(plan, transfers))),
  );
}

function showCandidates() {
  fill("candidates", found.map(candidate));
}

/** The search got the pins as further constraints, numbered after the study's own. */
function ruleName(name) {
  const place = Number(name.match(/^pin \(constraint (\d+)\)$/)?.[1]);
  const added =
    name === "pin" ? !study.constraints.includes("pin") : place > study.constraints.length;
  return added ? "your pins" : name;
}

function noPlan({ status, conflict, stopped }) {
  if (stopped === "interrupted") return "Cancelled before any plan was found.";
  if (status !== "infeasible")
    return "No plan that meets every rule was found, though one may exist. Try fewer pins.";
  const names = [...new Set(conflict.map(ruleName))].join(", ");
  const advice = state.plan.pins.length
    ? `Unpin some ${placeNoun}s, or relax a rule.`
    : "Relax a rule in the study.";
  return `No plan can meet these rules together${names && `: ${names}`}. ${advice}`;
}

/** The best plan replaces the one on the map only if that one has not been touched since. */
function conclude(job, began, recommended) {
  if (job.state === "failed") return job.error;
  if (!job.plans.length) return noPlan(job);
  if (job.stopped === "interrupted") return "Cancelled. These are the best plans so far.";
  if (!same(began, state.plan))
    return "The search has finished. Choose a plan to put it on the map.";
  if (recommended) {
    take(recommended);
    return "The trade-off’s recommended plan was put on the map.";
  }
  const [best] = found;
  const here = figuresAreFresh() ? state.figures.plan : null;
  if (here && !here.violations.length && here.objective <= best.objective) {
    return `No better plan than this one was found. ${job.status === "optimal" ? PROOFS.optimal : ""}`;
  }
  take(best.plan);
  const limit = job.stopped === "time_limit" ? "The time limit cut the search short. " : "";
  return `${limit}Plan 1, the best found, was put on the map. ${PROOFS[job.status]}`;
}

async function follow({ id, began }) {
  let outcome;
  try {
    let job = await call("GET", `searches/${id}`);
    while (job.state === "running" || job.state === "stopping") {
      showProgress(job);
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
      job = await call("GET", `searches/${id}`);
    }
    found = (job.plans ?? []).map((scored) => ({ ...scored, plan: foundPlan(scored) }));
    outcome = conclude(job, began, showFront(job));
    fill("search-warnings", folded("Notes on this search", job.warnings ?? []));
  } catch (error) {
    outcome = error.message;
  }
  fill("outcome", outcome);
  showCandidates();
  set({ search: null });
  if (!$("front").hidden) $("front").scrollIntoView({ block: "nearest" });
}

let starting = false;

async function optimise() {
  if (state.search || starting) return;
  starting = true;
  found = [];
  forgetTaken();
  showFront({});
  for (const id of ["outcome", "candidates", "search-warnings"]) fill(id);
  const began = state.plan;
  try {
    set({ search: { id: (await call("POST", "searches", draftOf(began))).id, began } });
  } catch (error) {
    fill("outcome", error.message);
    // Follow the other tab's search, so that it can be cancelled even if that tab is gone.
    if (error.status === 409) set({ search: { id: error.details.id, began: null } });
  }
  starting = false;
}

$("optimise").addEventListener("click", optimise);
$("cancel").addEventListener("click", () => {
  call("DELETE", `searches/${state.search.id}`).then(showProgress, (error) =>
    fill("outcome", error.message),
  );
});
$("unpin").addEventListener("click", () => {
  commit({ pins: [] });
  $("optimise").focus();
});
watch(["plan", "search"], showControls);
watch(["plan"], showCandidates);
// What a search concluded is about the plan that was on the map when it ended.
watch(["plan"], () => fill("outcome"));
watch(["search"], () => state.search && follow(state.search));
