// Keeps the figures in step with the plan.

import { call } from "./api.js";
import { $ } from "./dom.js";
import { figuresAreFresh, samePlan, set, state, watch } from "./state.js";
import { draftOf, places } from "./study.js";

// A brush stroke can outrun the server. Only the newest plan waits for a free place.
const MOST_IN_FLIGHT = 2;
// On a large map, figures that came in the middle of a stroke would make it stutter.
const WAITS_FOR_STROKE = places.length > 1000;

let inFlight = 0;
let sent = 0;
let answered = 0;
let lastSent = null;

async function update() {
  const { plan, stroking } = state;
  if (stroking && WAITS_FOR_STROKE) return;
  if (inFlight === MOST_IN_FLIGHT || samePlan(plan, lastSent)) return;
  const ticket = ++sent;
  lastSent = plan;
  inFlight += 1;
  const answer = await call("POST", "evaluate", draftOf(plan)).catch((error) => ({
    error: error.message,
  }));
  inFlight -= 1;
  // An answer that comes after a newer one is dropped.
  if (ticket > answered) {
    answered = ticket;
    set({ figures: { ...answer, of: plan } });
  }
  update();
}

function showFreshness() {
  const busy = String(!figuresAreFresh());
  for (const id of ["figures", "ticker"])
    if ($(id).ariaBusy !== busy) $(id).setAttribute("aria-busy", busy);
}

addEventListener("reconnected", () => {
  if (!state.figures?.error) return;
  lastSent = null;
  update();
});
watch(["plan", "stroking"], update);
watch(["plan", "figures"], showFreshness);
