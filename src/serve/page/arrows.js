// An element with `data-arrows` is one stop for Tab, and the arrow keys move within it. Otherwise a
// large matrix would take hundreds of Tabs to leave.

import { all, hit } from "./dom.js";

const ITEMS = "a[href], button, summary, g[role]";

/** @type {Record<string, [number, number]>} */
const DIRECTIONS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** @type {(group: Element) => HTMLElement[]} */
const itemsOf = (group) => all(group, ITEMS).filter((item) => !item.closest("[inert]"));

/** @type {(group: Element, stop: Element | undefined) => void} */
const setStop = (group, stop) =>
  itemsOf(group).forEach((item) => item.setAttribute("tabindex", item === stop ? "0" : "-1"));

/**
 * Makes the chosen item of each group its stop, or else the first.
 * @param {Element} within
 */
export function setTabStops(within) {
  for (const group of all(within, "[data-arrows]")) {
    const items = itemsOf(group);
    setStop(group, items.find((item) => item.matches(".chosen")) ?? items[0]);
  }
}

/**
 * How far one box lies from another in a direction. Being off to the side counts for more.
 * @param {DOMRect} from
 * @param {DOMRect} to
 * @param {[number, number]} direction
 */
function distance(from, to, [x, y]) {
  /** @type {(box: DOMRect, isAcross: boolean) => number[]} */
  const ends = (box, isAcross) => (isAcross ? [box.left, box.right] : [box.top, box.bottom]);
  const [[start, end], [otherStart, otherEnd]] = [from, to].map((box) => ends(box, x !== 0));
  const [[low, high], [otherLow, otherHigh]] = [from, to].map((box) => ends(box, x === 0));
  const ahead = (x + y) * (otherStart + otherEnd - start - end) > 4;
  const gap = x + y > 0 ? otherStart - end : start - otherEnd;
  const aside = Math.max(0, otherLow - high + 2, low - otherHigh + 2);
  // Boxes above each other are not to the left or right of each other, however their middles lie.
  if (!ahead || (gap < -2 && aside > 0)) return Infinity;
  return Math.max(0, gap) + (x === 0 ? 0.5 : 4) * aside + Math.abs(otherLow - low) / 100;
}

document.addEventListener("focusin", (event) => {
  const [group, item] = [hit(event, "[data-arrows]"), hit(event, ITEMS)];
  if (group && item) setStop(group, item);
});

document.addEventListener("keydown", (event) => {
  const [group, item, direction] = [hit(event, "[data-arrows]"), hit(event, ITEMS), DIRECTIONS[event.key]];
  if (!group || !item || !direction || event.altKey || event.metaKey || event.ctrlKey) return;
  event.preventDefault();
  const from = item.getBoundingClientRect();
  let [nearest, least] = [item, Infinity];
  for (const other of itemsOf(group).filter((it) => it.checkVisibility())) {
    const far = distance(from, other.getBoundingClientRect(), direction);
    if (far < least) [nearest, least] = [other, far];
  }
  nearest.focus();
});
