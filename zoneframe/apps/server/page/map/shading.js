// What the map's colours mean.

import { el } from "../base/dom.js";
import { isKnown, number } from "../base/format.js";
import { figuresToday } from "../base/state.js";
import {
  beatAt,
  beatColour,
  beatFigures,
  drawing,
  evenShare,
  hasAreas,
  places,
  study,
  today,
  zoneAt,
  zoneColour,
  zoneFigures,
} from "../base/study.js";

const NO_FIGURE = "var(--before)";

const response = (scored, place, plan) =>
  beatFigures(scored, beatAt(plan, place))?.response_minutes;
const largest = (values) => values.filter(isKnown).reduce((a, b) => Math.max(a, b), 0);

// Each scale is given today's values too, so that both plans are drawn on one.
export const SHADINGS = {
  beat: { name: "beat", needsAreas: true },
  zone: { name: "zone" },
  workload: {
    name: "zone workload",
    unit: "hours a year",
    value: (scored, place, plan) => zoneFigures(scored, zoneAt(plan, place))?.workload_hours,
    scale(values, scored) {
      const even = evenShare(scored);
      const reach = Math.max(largest(values.map((each) => Math.abs(each - even))), even / 10);
      return { low: even - reach, high: even + reach, ramp: drawing.diverging, decimals: 0 };
    },
  },
  calls: {
    name: "calls",
    unit: hasAreas ? "calls a year in an area, all shifts" : "calls a year",
    value: (scored, place) =>
      hasAreas ? study.area_calls[place] : beatFigures(scored, place).calls,
    scale: (values) => ({ low: 0, high: largest(values), ramp: pale(), decimals: 0 }),
  },
  response: {
    name: "response",
    unit: "minutes",
    needsQueue: true,
    value: response,
    scale(values) {
      const high = largest(values);
      return {
        low: values.reduce((a, b) => Math.min(a, b), high),
        high,
        ramp: pale(),
        decimals: 1,
      };
    },
  },
  change: {
    name: "change in response",
    unit: "minutes against today",
    needsQueue: true,
    needsToday: true,
    value(scored, place, plan) {
      const [before, after] = [
        response(figuresToday(), place, today),
        response(scored, place, plan),
      ];
      return isKnown(before) && isKnown(after) ? after - before : null;
    },
    scale(values) {
      const reach = Math.max(largest(values.map(Math.abs)), 0.1);
      return { low: -reach, high: reach, ramp: drawing.diverging, decimals: 1, signed: true };
    },
  },
};

/** The end of the ramp on which labels can be read. */
const pale = () => drawing.sequential.slice(0, 4);

function colourAt(value, { low, high, ramp }) {
  if (!isKnown(value)) return NO_FIGURE;
  const place = high > low ? ((value - low) / (high - low)) * (ramp.length - 1) : 0;
  const step = Math.min(Math.max(Math.floor(place), 0), ramp.length - 2);
  const share = Math.min(Math.max(Math.round(100 * (place - step)), 0), 100);
  return `color-mix(in srgb, ${ramp[step + 1]} ${share}%, ${ramp[step]})`;
}

/** A colour for each place and the key to them. `plans` are all that share the scale. */
export function shade(name, { plan, scored }, plans) {
  const shading = SHADINGS[name];
  if (!shading.value || !scored) {
    const ofBeat = plan.labels.map((zone, beat) =>
      name === "beat" ? beatColour(beat) : zoneColour(zone),
    );
    return { colours: places.map((_, place) => ofBeat[beatAt(plan, place)]), key: null };
  }
  const valuesOf = (each) => places.map((_, place) => shading.value(each.scored, place, each.plan));
  const values = valuesOf({ plan, scored });
  const scale = shading.scale(plans.flatMap(valuesOf).filter(isKnown), plans[0].scored);
  const key = [
    el(
      "span",
      {},
      number(scale.low, scale.decimals, scale.signed),
      el("i", { class: "ramp", "--ramp": scale.ramp.join() }),
      `${number(scale.high, scale.decimals, scale.signed)} ${shading.unit}`,
    ),
    !values.every(isKnown) && el("span", {}, el("i", { class: "key unknown" }), "no figure"),
  ];
  return { colours: values.map((value) => colourAt(value, scale)), key };
}
