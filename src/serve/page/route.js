// The part of the URL after `#` says all that is shown: `#trees?s=Kim+sleeps&node=2`.

import { el } from "./dom.js";

/** @typedef {Record<string, string | number | (string | number)[] | null>} Changes */

/**
 * The parameters that lose their meaning when another changes.
 * @type {Record<string, string[]>}
 */
const DEPENDENTS = {
  view: ["node", "q", "rows", "file"],
  s: ["accept", "reject", "count", "effort", "afresh", "cell", "pick"],
  accept: ["reading"],
  reject: ["reading"],
  reading: ["node"],
  cell: ["edge", "rows"],
  edge: ["node"],
  pick: ["rule"],
  node: ["path"],
  type: ["path"],
  path: ["at", "alt"],
  file: ["line"],
  line: ["mark"],
};

/** The parameters of the URL, with the view's name as `view`. */
export function route() {
  const [view, ...query] = location.hash.slice(1).split("?");
  const parameters = new URLSearchParams(query.join("?"));
  parameters.set("view", view || "trees");
  return parameters;
}

/** @type {(name: string) => string} */
export const text = (name) => route().get(name) ?? "";

/**
 * A parameter that is a whole number.
 * @param {string} name
 */
export function number(name) {
  return /^\d{1,9}$/.test(text(name)) ? Number(text(name)) : undefined;
}

/**
 * The URL with some parameters changed. `null` removes one.
 * @param {Changes} changes
 */
export function href(changes) {
  const parameters = route();
  /** @type {(name: string) => void} */
  const remove = (name) => {
    parameters.delete(name);
    DEPENDENTS[name]?.forEach(remove);
  };
  const lists = Object.entries(changes).map(([name, value]) => ({
    name,
    values: [value ?? []].flat().map(String),
  }));
  for (const { name, values } of lists) {
    if (JSON.stringify(values) !== JSON.stringify(route().getAll(name))) remove(name);
  }
  for (const { name, values } of lists) {
    parameters.delete(name);
    for (const value of values) parameters.append(name, value);
  }
  const view = parameters.get("view");
  parameters.delete("view");
  return `#${view}${parameters.size ? "?" : ""}${parameters}`;
}

/** @param {Changes} changes */
export function go(changes) {
  location.hash = href(changes);
}

/**
 * A link that makes these changes to the URL as it is when the link is followed.
 * @param {string} classes Such as `.button.primary`.
 * @param {Changes} changes
 * @param {...(import("./dom.js").Child | import("./dom.js").Child[])} children
 */
export function link(classes, changes, ...children) {
  const refresh = () => anchor.setAttribute("href", href(changes));
  const key = JSON.stringify(changes);
  const anchor = el(
    `a${classes}`,
    { href: "#", "data-key": key, click: refresh, focus: refresh, pointerenter: refresh },
    ...children,
  );
  return anchor;
}

/** @type {Map<string, HTMLInputElement>} */
const searchFields = new Map();

/**
 * A text field for the parameter `q`. It is the same element in each drawing, so typing goes on.
 * @param {string} label
 */
export function searchField(label) {
  const attributes = {
    type: "search",
    placeholder: label,
    "aria-label": label,
    "data-key": label,
    spellcheck: "false",
  };
  const field = searchFields.get(label) ?? /** @type {HTMLInputElement} */ (el("input.search", attributes));
  if (!searchFields.has(label)) {
    // Each letter is not worth a step of the browser's history.
    field.addEventListener("input", () => location.replace(href({ q: field.value || null })));
    searchFields.set(label, field);
  }
  if (document.activeElement !== field) field.value = text("q");
  return field;
}

/** The part of a question that names the listed readings. */
export function readingsQuestion() {
  const [accepted, rejected] = [route().getAll("accept"), route().getAll("reject")];
  return { sentence: text("s"), accepted, rejected, count: number("count") };
}
