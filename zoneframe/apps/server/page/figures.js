// Keeps the figures in step with the plan.

import { call } from "./api.js";
import { $ } from "./dom.js";
import { figuresAreFresh, same, set, state, watch } from "./state.js";
import { draftOf } from "./study.js";

// A brush stroke can outrun the server. Only the newest plan waits for a free place.
const MOST_IN_FLIGHT = 2;

let inFlight = 0;
let sent = 0;
let answered = 0;
let lastSent = null;

async function update() {
  const { labels } = state.plan;
  if (inFlight === MOST_IN_FLIGHT || same(labels, lastSent)) return;
  const ticket = ++sent;
  lastSent = labels;
  inFlight += 1;
  const answer = await call("POST", "evaluate", draftOf(state.plan)).catch((error) => ({
    error: error.message,
  }));
  inFlight -= 1;
  // An answer that comes after a newer one is dropped.
  if (ticket > answered) {
    answered = ticket;
    set({ figures: { ...answer, labels } });
  }
  update();
}

function showFreshness() {
  const busy = String(!figuresAreFresh());
  for (const id of ["figures", "ticker"]) $(id).setAttribute("aria-busy", busy);
}

addEventListener("reconnected", () => {
  if (!state.figures?.error) return;
  lastSent = null;
  update();
});
watch(["plan"], update);
watch(["plan", "figures"], showFreshness);
