// Numbers as the report writes them.

import { el } from "./dom.js";
import { study } from "./study.js";

const MISSING = "–";
const formats = [];

export const isKnown = (value) => typeof value === "number";
const isPenalty = (value) => value >= study.overload_penalty;

export function number(value, decimals = 0, signed = false) {
  if (!isKnown(value)) return MISSING;
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  formats[decimals] ??= new Intl.NumberFormat("en-US", digits);
  const size = formats[decimals].format(Math.abs(value));
  if (!/[1-9]/.test(size)) return size;
  return (value < 0 ? "−" : signed ? "+" : "") + size;
}

/** A share that is short of the whole never rounds up to 100%. */
export function percent(share, signed = false) {
  if (!isKnown(share)) return MISSING;
  const size = Math.abs(share);
  if (size >= 1 || size < 0.9995) return `${number(100 * share, size < 10 ? 1 : 0, signed)}%`;
  return `${number(100 * Math.sign(share) * Math.min(size, 0.9999), 2, signed)}%`;
}

/** An objective's value: all its whole digits, and decimals up to four digits in all. */
export function score(value) {
  if (!isKnown(value) || value === 0) return number(value);
  if (isPenalty(value)) return "overloaded";
  if (Math.abs(value) < 1e-6) return value.toExponential(1);
  return number(value, Math.max(3 - Math.floor(Math.log10(Math.abs(value))), 0));
}

export function minutes(value, overloaded, unit = "") {
  return isKnown(value) ? number(value, 2) + unit : overloaded ? "overloaded" : MISSING;
}

const verdict = (better, text) =>
  el("span", { class: `change ${better ? "better" : "worse"}` }, text);

/** The relative change in a figure of which less is better, if there is one to speak of. */
export function change(before, after) {
  if (!before || !isKnown(after) || isPenalty(before) || isPenalty(after)) return null;
  const share = (after - before) / Math.abs(before);
  return Math.abs(share) < 0.0005 ? null : verdict(share < 0, percent(share, true));
}

/** The same in percentage points, for a share of which more is better. */
export function gain(before, after) {
  if (!isKnown(before) || !isKnown(after) || Math.abs(after - before) < 0.0005) return null;
  return verdict(after > before, `${number(100 * (after - before), 1, true)} pts`);
}

export const count = (amount, noun) => `${number(amount)} ${noun}${amount === 1 ? "" : "s"}`;

export function capitalised(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** A plugin's name as a heading. */
export const heading = (name) => capitalised(name.replaceAll("-", " "));
