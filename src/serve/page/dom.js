// Builds elements. Only `drawn` takes markup; all other strings become text.

/** @typedef {Node | string | false | null | undefined} Child */
/** @typedef {Record<string, string | number | boolean | null | undefined | EventListener>} Attributes */

/**
 * @param {string} name A tag and its classes, such as `p.note.bad`.
 * @param {Attributes} [attributes] A function listens for the event of that name.
 * @param {...(Child | Child[])} children
 * @returns {HTMLElement}
 */
export function el(name, attributes = {}, ...children) {
  const [tag, ...classes] = name.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes.filter(Boolean));
  for (const [key, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(key, value);
    else if (value !== false && value !== null && value !== undefined)
      element.setAttribute(key, String(value));
  }
  for (const child of children.flat()) if (child) element.append(child);
  return element;
}

/**
 * An element around HTML that the library has drawn.
 * @param {string} name
 * @param {string} html
 * @param {Attributes} [attributes]
 */
export function drawn(name, html, attributes) {
  const element = el(name, attributes);
  element.innerHTML = html;
  return element;
}

/** @type {(within: ParentNode, selector: string) => HTMLElement[]} */
export const all = (within, selector) =>
  /** @type {HTMLElement[]} */ ([...within.querySelectorAll(selector)]);

/** @type {(id: string) => HTMLElement} */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {(event: Event, selector: string) => HTMLElement | null} */
export const hit = (event, selector) =>
  event.target instanceof Element ? event.target.closest(selector) : null;

/**
 * Listeners that call `act` with an attribute of the drawn element that is clicked or entered.
 * @param {string} attribute
 * @param {(value: string) => void} act
 * @returns {Attributes}
 */
export function onChoosing(attribute, act) {
  /** @type {EventListener} */
  const click = (event) => {
    const value = hit(event, `[${attribute}]`)?.getAttribute(attribute);
    if (typeof value !== "string") return;
    event.preventDefault();
    act(value);
  };
  /** @type {EventListener} */
  const keydown = (event) => {
    if (event instanceof KeyboardEvent && ["Enter", " "].includes(event.key)) click(event);
  };
  return { click, keydown };
}

/**
 * Text in which what stands in backquotes is code.
 * @type {(text: string) => Child[]}
 */
export const prose = (text) =>
  text.split(/`([^`]*)`/).map((piece, at) => (at % 2 ? el("code", {}, piece) : piece));

/** @type {(words: string) => HTMLElement} */
export const phrase = (words) => el("bdi.phrase", {}, words);

/** @type {(words: string[], span: Span) => string} */
export const wordsOf = (words, span) => words.slice(span.start, span.end).filter(Boolean).join(" ");

/** @type {(count: number | Count) => string} */
export const grouped = (count) => BigInt(count).toLocaleString("en");

/** @type {(count: number | Count, noun: string) => string} */
export const counted = (count, noun) => `${grouped(count)} ${noun}${String(count) === "1" ? "" : "s"}`;

/**
 * A box with a bar on top, whose body scrolls.
 * @param {string} name Its classes.
 * @param {Child[]} bar
 * @param {string} key While this stays the same, so does the position of the scroll bar.
 * @param {...(Child | Child[])} body
 */
export const pane = (name, bar, key, ...body) =>
  el(
    `section.pane.${name}`,
    {},
    el("div.bar", {}, bar),
    el("div.body", { "data-scroll": `${name} ${key}` }, ...body),
  );

/** @type {(...children: (Child | Child[])[]) => HTMLElement} */
export const title = (...children) => el("h2", {}, ...children);

/**
 * What stands in a view or a pane that has nothing to show.
 * @type {(heading: Child | Child[], ...rest: (Child | Child[])[]) => HTMLElement}
 */
export const notice = (heading, ...rest) => el("div.notice", {}, el("p.lead", {}, heading), ...rest);
