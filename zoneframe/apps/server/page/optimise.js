// "Optimise from here": starts the study's search, follows it, and offers what it found.

import { call } from "./api.js";
import { $, el, enable, fill, folded } from "./dom.js";
import { change, count, score } from "./format.js";
import { pointsAt } from "./map.js";
import { commit, figuresAreFresh, same, set, state, watch } from "./state.js";
import { beats, draftOf, labelsOf, study, today } from "./study.js";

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
      ? `${count(pins.length, "pinned beat")} will stay put.`
      : "Pin the beats that must stay put.",
    " Any other may move, within the study’s rules.",
  );
}

function showProgress({ state: phase, stage, done, total }) {
  if (total) Object.assign($("progress-bar"), { max: total, value: done });
  else $("progress-bar").removeAttribute("value");
  fill("progress-text", phase === "stopping" ? "Stopping…" : `${stage}…`);
}

function candidate(scored, position) {
  const labels = labelsOf(scored.assignment);
  const different = [...beats.keys()].filter((beat) => labels[beat] !== state.plan.labels[beat]);
  const attributes = {
    class: "row",
    "data-key": position,
    "aria-pressed": String(!different.length),
    onclick: () => take(scored),
  };
  const moves = today && el("span", { class: "note" }, ` ${count(scored.moves.length, "move")} `);
  const name = el("span", {}, el("b", {}, `Plan ${position + 1}`), moves);
  const effect = change(study.current?.objective, scored.objective);
  return el(
    "li",
    pointsAt(different),
    el("button", attributes, name, score(scored.objective), " ", effect),
  );
}

/** A beat that was pinned after the search began loses its pin if the plan moves it. */
function take(scored) {
  const labels = labelsOf(scored.assignment);
  commit({
    labels,
    pins: state.plan.pins.filter((beat) => labels[beat] === state.plan.labels[beat]),
  });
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
    ? "Unpin some beats, or relax a rule."
    : "Relax a rule in the study.";
  return `No plan can meet these rules together${names && `: ${names}`}. ${advice}`;
}

/** The best plan replaces the one on the map only if that one has not been touched since. */
function conclude(job, began) {
  if (job.state === "failed") return job.error;
  if (!job.plans.length) return noPlan(job);
  if (job.stopped === "interrupted") return "Cancelled. These are the best plans so far.";
  if (!same(began, state.plan))
    return "The search has finished. Choose a plan to put it on the map.";
  const [best] = job.plans;
  const here = figuresAreFresh() ? state.figures.plan : null;
  if (here && !here.violations.length && here.objective <= best.objective) {
    return `No better plan than this one was found. ${job.status === "optimal" ? PROOFS.optimal : ""}`;
  }
  take(best);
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
    found = job.plans ?? [];
    outcome = conclude(job, began);
    fill("search-warnings", folded("Notes on this search", job.warnings ?? []));
  } catch (error) {
    outcome = error.message;
  }
  fill("outcome", outcome);
  showCandidates();
  set({ search: null });
}

let starting = false;

async function optimise() {
  if (state.search || starting) return;
  starting = true;
  found = [];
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
  commit({ labels: state.plan.labels, pins: [] });
  $("optimise").focus();
});
watch(["plan", "search"], showControls);
watch(["plan"], showCandidates);
// What a search concluded is about the plan that was on the map when it ended.
watch(["plan"], () => fill("outcome"));
watch(["search"], () => state.search && follow(state.search));
