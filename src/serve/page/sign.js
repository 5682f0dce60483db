// A tree whose nodes can be chosen, and the matrix of the chosen one.

import { all, drawn, el, hit, onChoosing, pane, phrase, title } from "./dom.js";
import { go, link, number, readingsQuestion, route, text } from "./route.js";
import { linkPlaces, placeLink } from "./source.js";

/** A matrix with no more rows than this has room for larger letters. */
const MAX_SMALL_ROWS = 12;
/** A tree with no more nodes than this fits most windows. */
const MAX_SMALL_NODES = 30;

/**
 * The matrices that the user has folded or unfolded, by path. They stay so in other signs, and when
 * the grammar is loaded again.
 * @type {Map<string, boolean>}
 */
const folds = new Map();

/** @type {(matrix: Element) => string} */
const pathOf = (matrix) =>
  matrix
    .querySelector(":scope > .rows > [data-path]")
    ?.getAttribute("data-path")
    ?.replace(/\.?[^.]*$/, "") ?? "";

/**
 * The position of the alternative that a value is in. Most signs have only one.
 * @param {Element} value
 */
function alternativeOf(value) {
  const scope = value.closest(".scope");
  return scope?.parentElement ? all(scope.parentElement, ".scope").findIndex((it) => it === scope) : 0;
}

/** The part of a question that names the sign on show: that of a type, an edge or a reading. */
export function signQuestion() {
  if (text("view") === "types") return { typeName: text("type") };
  const node = number("node") ?? 0;
  if (text("view") === "chart") return { sentence: text("s"), edge: number("edge"), node };
  return { ...readingsQuestion(), reading: number("reading") ?? 0, node };
}

export const hasAllFeatures = () => route().has("all");

/**
 * Lets a drawing grow or shrink with its pane, for as long as it can be read.
 * @param {HTMLElement} figure
 */
export function fit(figure) {
  const svg = figure.querySelector("svg");
  svg?.removeAttribute("style");
  figure.classList.add("fitted");
  figure.style.setProperty("--width", `${svg?.viewBox.baseVal.width}px`);
  figure.style.setProperty("--height", `${svg?.viewBox.baseVal.height}px`);
  return figure;
}

/**
 * For a tree so large that it may not fit its pane: a link that shrinks it until it does, or undoes that.
 * @param {HTMLElement} tree
 */
export function zoomLink(tree) {
  if (all(tree, "g").length <= MAX_SMALL_NODES) return null;
  return route().has("whole")
    ? link(".quiet", { whole: null }, "Larger")
    : link(".quiet", { whole: 1 }, "Fit the whole tree");
}

/** @param {string} html */
export function liveTree(html) {
  const tree = drawn("div.figure", html, {
    "data-arrows": "tree",
    ...onChoosing("data-sign", (node) => go({ node })),
  });
  fit(tree).classList.toggle("whole", route().has("whole"));
  const chosen = tree.querySelector(`[data-sign="${number("node") ?? 0}"]`);
  chosen?.classList.add("chosen");
  chosen?.setAttribute("data-reveal", "");
  return tree;
}

/**
 * A matrix whose values lead to the lines that state them.
 * @param {import("./dom.js").Child[]} heading
 * @param {string} html
 */
export function matrixPane(heading, html) {
  /** @type {EventListener} */
  const click = (event) => {
    const [value, matrix] = [hit(event, "[data-path]"), hit(event, "summary")?.parentElement];
    if (value)
      go({ path: value.dataset.path ?? "", alt: alternativeOf(value) || null, at: null, file: null });
    if (matrix) folds.set(pathOf(matrix), !matrix.hasAttribute("open"));
  };
  const sign = linkPlaces(drawn("div.sign", html, { "data-arrows": "sign", click }));
  sign.classList.toggle("small", all(sign, ".rows > button").length <= MAX_SMALL_ROWS);
  for (const matrix of all(sign, ".avm")) {
    const path = pathOf(matrix);
    const holdsChosenValue = text("path").startsWith(`${path}.`);
    matrix.toggleAttribute("open", holdsChosenValue || (folds.get(path) ?? matrix.hasAttribute("open")));
  }
  /** @type {(label: string, isOpen: boolean) => HTMLElement} */
  const foldButton = (label, isOpen) => {
    const fold = () => {
      folds.clear();
      for (const matrix of all(sign, ".avm .avm")) matrix.toggleAttribute("open", isOpen);
    };
    return el("button.quiet", { click: fold, "data-key": label }, label);
  };
  const tools = el(
    "span.tools",
    {},
    foldButton("Unfold", true),
    foldButton("Fold", false),
    link(
      ".quiet",
      { all: hasAllFeatures() ? null : 1 },
      hasAllFeatures() ? "Fewer features" : "All features",
    ),
  );
  const matrix = pane("matrix", heading, text("view"), sign);
  matrix.append(el("div.bar.foot", {}, el("span.note", {}, "A value leads to its line."), tools));
  return matrix;
}

/**
 * The matrix of the chosen node. It is fetched only now, since the signs of a whole tree can take megabytes.
 * @param {import("./region.js").Drawing} drawing
 */
export async function nodePane(drawing) {
  const sign = await drawing.ask("sign", { ...signQuestion(), allFeatures: hasAllFeatures() });
  const name = sign.name !== sign.label && el("code", {}, sign.name);
  const heading = title(el("span.category", {}, sign.label), name, phrase(sign.words));
  return matrixPane([heading, placeLink(sign.place)], sign.signHtml);
}

/** Highlights the value whose lines the dock shows. */
export function markChosenValue() {
  const [path, alternative] = [route().get("path"), number("alt") ?? 0];
  for (const value of all(document, "[data-path]")) {
    value.classList.toggle("chosen", value.dataset.path === path && alternativeOf(value) === alternative);
  }
}
