// @ts-check
"use strict";

/** @type {(within: ParentNode, selector: string) => Element[]} */
const all = (within, selector) => [...within.querySelectorAll(selector)];

/** @type {(event: Event, selector: string) => Element | null} */
const hit = (event, selector) =>
  event.target instanceof Element ? event.target.closest(selector) : null;

/** @type {(tag: Element) => Element[]} */
const twins = (tag) =>
  all(tag.closest(".scope") ?? document, "[data-tag]").filter(
    (other) => other.getAttribute("data-tag") === tag.getAttribute("data-tag"),
  );

/**
 * The folded matrices around an element.
 * @param {Element} element
 * @returns {Element[]}
 */
function foldsAround(element) {
  const fold = element.parentElement?.closest(".avm:not([open])");
  return fold ? [fold, ...foldsAround(fold)] : [];
}

/**
 * Lights a tag's twins, and the folds that hide any.
 * @param {Event} event
 */
function light(event) {
  all(document, ".lit, .hides-lit").forEach((it) => it.classList.remove("lit", "hides-lit"));
  const tag = hit(event, "[data-tag]");
  for (const twin of tag ? twins(tag) : []) {
    twin.classList.add("lit");
    foldsAround(twin).forEach((fold) => fold.classList.add("hides-lit"));
  }
}

/**
 * Unfolds the way to the place where a shared value is written out.
 * @param {Element} tag
 */
function reveal(tag) {
  const [first] = twins(tag);
  foldsAround(first).forEach((fold) => fold.setAttribute("open", ""));
  first.nextElementSibling?.closest(".value > .avm")?.setAttribute("open", "");
  first.scrollIntoView({ block: "nearest", inline: "nearest" });
}

/**
 * Shows the matrix of a node of a tree.
 * @param {Element} node
 */
function choose(node) {
  const card = node.closest(".card");
  const selector = `template[data-sign="${node.getAttribute("data-sign")}"]`;
  const template = node.closest("section")?.querySelector(selector);
  const title = card?.querySelector(".sign-of");
  if (!card || !title || !(template instanceof HTMLTemplateElement)) return;
  all(card, ".chosen").forEach((other) => other.classList.remove("chosen"));
  node.classList.add("chosen");
  title.textContent = all(node, "text").map((text) => text.textContent).join(" · ");
  card.querySelector(".sign")?.replaceChildren(template.content.cloneNode(true));
}

/** @param {Event} event */
function act(event) {
  const [tag, node, button] = [".tag", "g[data-sign]", "[data-open]"].map((it) => hit(event, it));
  if (tag) reveal(tag);
  if (node) choose(node);
  const pane = button?.closest(".side");
  for (const matrix of pane ? all(pane, ".avm") : []) {
    const isOutermost = !matrix.parentElement?.closest(".avm");
    matrix.toggleAttribute("open", isOutermost || button?.getAttribute("data-open") === "all");
  }
}

document.addEventListener("mouseover", light);
document.addEventListener("focusin", light);
document.addEventListener("click", act);
document.addEventListener("keydown", (event) => {
  if (["Enter", " "].includes(event.key) && hit(event, "g[data-sign]")) {
    event.preventDefault();
    act(event);
  }
});
// A tree's top node is drawn last.
all(document, ".tree > g[data-sign]:last-of-type").forEach(choose);
