// Builds elements. Text only ever becomes text nodes, so no name can turn into markup.

const UNPRINTABLE = /[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g;
const TOAST_MS = 6000;

export const $ = (id) => document.getElementById(id);

/** Control characters spelt out, so that they are shown and not obeyed. */
export function visible(text) {
  return String(text).replace(UNPRINTABLE, (character) => {
    const code = character.charCodeAt(0);
    return code < 256 ? `\\x${code.toString(16).padStart(2, "0")}` : `\\u${code.toString(16)}`;
  });
}

function nodes(children) {
  return children
    .flat(Infinity)
    .filter((child) => child !== null && child !== undefined && child !== false)
    .map((child) => (child instanceof Node ? child : visible(child)));
}

function build(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value === null || value === undefined || value === false) continue;
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (name.startsWith("--")) element.style.setProperty(name, value);
    else element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...nodes(children));
  return element;
}

export function el(tag, attributes = {}, ...children) {
  return build(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes = {}, ...children) {
  return build(document.createElementNS($("map").namespaceURI, tag), attributes, children);
}

/** Replace an element's content. Focus stays on the control with the same `data-key`, or near. */
export function fill(id, ...children) {
  const parent = $(id);
  const focused = parent.contains(document.activeElement) ? document.activeElement : null;
  parent.replaceChildren(...nodes(children));
  if (!focused || focused === parent) return;
  const controls = [...parent.querySelectorAll("[data-key]")];
  const heir = controls.find((control) => control.dataset.key === focused.dataset.key);
  if (!controls.length) parent.tabIndex = -1;
  (heir ?? controls[0] ?? parent).focus({ preventScroll: true });
}

const drawn = new Map();

/** `fill`, unless the content would be made from the same values as last time. */
export function redraw(id, values, content) {
  const text = JSON.stringify(values);
  if (drawn.get(id) !== text) fill(id, content());
  drawn.set(id, text);
}

/** Unlike `disabled`, this does not throw a keyboard user's focus away. */
export function enable(id, enabled) {
  $(id).setAttribute("aria-disabled", String(!enabled));
}

/** A folded list, or nothing if there are no lines. */
export function folded(summary, lines) {
  const items = lines.map((line) => el("li", {}, line));
  return lines.length > 0 && el("details", {}, el("summary", {}, summary), el("ul", {}, items));
}

let toastTimer;

export function toast(text) {
  fill("toast", text);
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => fill("toast"), TOAST_MS);
}

/** Resolves to the answer chosen, or to "Cancel". */
export function ask(question, ...answers) {
  const dialog = $("question");
  fill("question-text", question);
  fill(
    "answers",
    [...answers, "Cancel"].map((value) => el("button", { value }, value)),
  );
  dialog.returnValue = "";
  dialog.showModal();
  $("answers").lastChild.focus();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => resolve(dialog.returnValue || "Cancel"), { once: true });
  });
}
