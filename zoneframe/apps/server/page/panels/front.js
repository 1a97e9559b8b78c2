// The trade-off: a chart of the plans that none beats on every objective, and steps along them.

import { $, el, enable, fill, svg } from "../base/dom.js";
import { change, heading, isKnown, score } from "../base/format.js";
import { samePlan, state, watch } from "../base/state.js";
import { study } from "../base/study.js";
import { effort, foundPlan, take } from "./found.js";

const [WIDTH, HEIGHT, LEFT, BOTTOM, INSET] = [280, 150, 18, 18, 14];

const objectives = study.trade_off;
const slider = $("front-step");
let front = [];
let todays = null;

const onMap = () => front.findIndex(({ plan }) => samePlan(plan, state.plan));

function stepTo(position) {
  if (front[position]) take(front[position].plan);
}

/** From a score to its place on an axis. */
function axis(name, from, to) {
  const scores = [...front.map(({ scores }) => scores[name]), ...(todays ? [todays[name]] : [])];
  const [low, high] = [Math.min(...scores), Math.max(...scores)];
  return (each) => from + (to - from) * (high > low ? (each[name] - low) / (high - low) : 0.5);
}

function chart(chosen) {
  const floor = HEIGHT - BOTTOM;
  const x = axis(objectives[0], LEFT + INSET, WIDTH - INSET);
  const y = axis(objectives[1], floor - INSET, INSET);
  const point = ({ scores, recommended }, position) => {
    const kind = [position === chosen && "chosen", recommended && "recommended"].filter(Boolean);
    const centre = { cx: x(scores), cy: y(scores), r: position === chosen ? 6.5 : 5 };
    const attributes = { ...centre, class: kind.join(" "), onclick: () => stepTo(position) };
    return svg("circle", attributes, svg("title", {}, `Option ${position + 1}`));
  };
  const title = (name) => `${heading(name)} →`;
  const upright = `translate(7 ${floor / 2}) rotate(-90)`;
  const today = () => [svg("path", { d: "M-4-4L4 4M-4 4L4-4" }), svg("text", { y: 12 }, "today")];
  return svg(
    "svg",
    { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, "aria-hidden": "true" },
    svg("path", { class: "axes", d: `M${LEFT} 0V${floor}H${WIDTH}` }),
    svg("text", { x: (LEFT + WIDTH) / 2, y: HEIGHT - 7 }, title(objectives[0])),
    svg("text", { transform: upright }, title(objectives[1])),
    todays && svg("g", { transform: `translate(${x(todays)} ${y(todays)})` }, today()),
    front.map(point),
  );
}

function describe(position) {
  const { plan, scores, transfers, recommended, tied_with: tied } = front[position];
  const row = (name) =>
    el(
      "li",
      {},
      el("span", {}, heading(name)),
      " ",
      el("span", {}, score(scores[name]), " ", change(todays?.[name], scores[name])),
    );
  const others = tied.map((other) => other + 1).join(", ");
  return [
    el(
      "p",
      {},
      el("b", {}, `Option ${position + 1} of ${front.length}`),
      recommended && ", recommended",
    ),
    el("p", { class: "note" }, effort(plan, transfers)),
    el("ul", { class: "rows" }, objectives.map(row)),
    tied.length > 0 &&
      el("p", { class: "note" }, `The forecast cannot tell it from option ${others}.`),
  ];
}

function draw() {
  $("front").hidden = !front.length;
  if (!front.length) return;
  const chosen = onMap();
  const invitation = el("p", { class: "note" }, "Choose a point, or step along. Lower is better.");
  fill("front-chart", chart(chosen));
  fill("front-plan", chosen < 0 ? invitation : describe(chosen));
  if (chosen >= 0) slider.value = chosen + 1;
  enable("front-back", chosen !== 0);
  enable("front-on", chosen < front.length - 1);
}

/** Show a search's front. Returns its recommended plan, if any. */
export function showFront({ trade_off: plans = [], current_scores: scores = null }) {
  const onChart = (value) => isKnown(value) && value < study.overload_penalty;
  front = plans.map((scored) => ({ ...scored, plan: foundPlan(scored) }));
  todays = scores && Object.values(scores).every(onChart) ? scores : null;
  slider.max = front.length;
  draw();
  return front.find((each) => each.recommended)?.plan;
}

const step = (by) => stepTo(Number(slider.value) - 1 + (onMap() < 0 ? 0 : by));

slider.addEventListener("input", () => stepTo(Number(slider.value) - 1));
$("front-back").addEventListener("click", () => step(-1));
$("front-on").addEventListener("click", () => step(1));
watch(["plan"], draw);
