// Saving, opening and deleting plans.

import { call } from "../base/api.js";
import { $, ask, el, fill, folded, toast } from "../base/dom.js";
import { count } from "../base/format.js";
import { commit, same, set, state, watch } from "../base/state.js";
import { draftOf, planOf } from "../base/study.js";
import { effort } from "./found.js";

const WHEN = { month: "short", day: "numeric", hour: "numeric", minute: "2-digit" };
const KEEP_BOTH = "Keep both";

let entries = [];
let skipped = [];
let listed = 0;
let isListed = false;
const leftOut = new Set();

export const plansToCompare = () => entries.filter((entry) => !leftOut.has(entry.name));

const nameKey = (name) => name.trim().replace(/\s+/g, " ").toLowerCase();

function remember(entry, plan = planOf(entry)) {
  $("plan-name").value = entry.name;
  set({ opened: { name: entry.name, revision: entry.revision, plan } });
}

function open(entry) {
  commit(planOf(entry));
  remember(entry);
}

function row(entry) {
  const { name } = entry;
  const when = new Date(entry.saved);
  const facts = [
    effort(planOf(entry), entry.transfers),
    !isNaN(when) && when.toLocaleString(undefined, WHEN),
  ];
  const control = (verb, attributes) => ({
    "data-key": `${verb} ${name}`,
    "aria-label": `${verb} ${name}`,
    ...attributes,
  });
  const onchange = (event) => (event.target.checked ? leftOut.delete(name) : leftOut.add(name));
  return el(
    "li",
    {},
    el(
      "input",
      control("Compare", {
        type: "checkbox",
        title: "Compare",
        checked: !leftOut.has(name),
        onchange,
      }),
    ),
    el(
      "button",
      { class: "row stacked", "data-key": `Open ${name}`, onclick: () => open(entry) },
      el("span", {}, el("span", { class: "unseen" }, "Open "), el("b", {}, name)),
      el("span", { class: "note" }, facts.filter(Boolean).join(" · ")),
    ),
    el("button", control("Delete", { class: "quiet", onclick: () => remove(entry) }), "Delete"),
  );
}

export async function refresh() {
  const ticket = ++listed;
  const listing = await call("GET", "plans").catch(() => null); // the outage banner says why
  if (!listing || ticket !== listed) return;
  if (isListed && same(listing, { plans: entries, skipped })) return;
  isListed = true;
  ({ plans: entries, skipped } = listing);
  fill("saved", entries.map(row));
  fill("skipped", folded(`${count(skipped.length, "file")} could not be read`, skipped));
  showStatus();
}

function showStatus() {
  const { opened, plan } = state;
  fill("printed-name", same(plan, opened?.plan) && opened.name);
  if (!opened || !isListed) return fill("save-note");
  const intact = entries.some((entry) => entry.revision === opened.revision);
  const kept = intact
    ? `Saved as “${opened.name}”.`
    : `“${opened.name}” was changed or deleted elsewhere.`;
  fill("save-note", same(plan, opened.plan) ? kept : `Changed since “${opened.name}” was saved.`);
}

function unusedName(name) {
  const taken = new Set(entries.map((entry) => nameKey(entry.name)));
  for (let copy = 2; ; copy += 1) {
    const numbered = `${[...name.trim()].slice(0, 90).join("")} (${copy})`;
    if (!taken.has(nameKey(numbered))) return numbered;
  }
}

/** The server replaces a plan only for a caller who quotes its revision. */
async function save(plan, name, revision) {
  try {
    const entry = await call("POST", "plans", { ...draftOf(plan), name, revision });
    await refresh();
    remember(entry, plan);
  } catch (error) {
    if (error.status !== 409)
      return fill("save-note", el("b", { class: "worse" }, `Not saved. ${error.message}`));
    await refresh();
    const answer = await ask(`${error.message} Replace it with this one?`, KEEP_BOTH, "Replace");
    if (answer === KEEP_BOTH) await save(plan, unusedName(name), null);
    if (answer === "Replace") await save(plan, name, error.details.revision);
  }
}

async function remove({ name, revision }) {
  if ((await ask(`Delete “${name}”? This cannot be undone.`, "Delete")) !== "Delete") return;
  try {
    await call("DELETE", `plans?${new URLSearchParams({ name, revision })}`);
    if (state.opened?.name === name) set({ opened: null });
  } catch (error) {
    toast(`Not deleted. ${error.message}`);
  }
  await refresh();
}

let saving = false;

$("save-form").addEventListener("submit", async (event) => {
  event.preventDefault();
  if (saving) return;
  saving = true;
  const name = $("plan-name").value;
  const own = state.opened && nameKey(state.opened.name) === nameKey(name);
  await save(state.plan, name, own ? state.opened.revision : null);
  saving = false;
});

addEventListener("focus", refresh);
watch(["plan", "opened"], showStatus);
