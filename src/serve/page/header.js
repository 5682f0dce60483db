// What stands above every view: the tabs, the state of the grammar, and its errors.

import { all, byId, counted, el, grouped, prose } from "./dom.js";
import { link, text } from "./route.js";
import { isConnected, status } from "./server.js";
import { marked, placeName, shortName, showing } from "./source.js";

/** @param {string[]} views */
export function drawTabs(views) {
  const tabs = views.map((view) => {
    const tab = link(".tab", { view }, view[0].toUpperCase() + view.slice(1), el("span.badges"));
    tab.dataset.view = view;
    return tab;
  });
  byId("tabs").replaceChildren(...tabs);
}

export function updateHeader() {
  for (const tab of all(byId("tabs"), ".tab")) {
    tab.setAttribute("aria-current", tab.dataset.view === text("view") ? "page" : "false");
    replaceIfChanged(all(tab, ".badges")[0], ...badges(tab.dataset.view).flatMap((badge) => badge || []));
  }
  const name = shortName(status.name);
  const [mood, state] = grammarState();
  replaceIfChanged(
    byId("state"),
    el(`span.dot.${mood}`),
    el("b", { title: status.name }, name),
    el("span", {}, state),
  );
  replaceIfChanged(byId("alert"), ...alert());
  document.title = [text("s"), name, "Gainsay"].filter(Boolean).join(" · ");
}

/**
 * A screen reader would announce a needless change, and the browser would lay the page out again.
 * @param {HTMLElement} element
 * @param {...HTMLElement} children
 */
function replaceIfChanged(element, ...children) {
  const isSame =
    children.length === element.children.length &&
    children.every((it, at) => it.textContent === element.children[at].textContent);
  if (!isSame) element.replaceChildren(...children);
}

function grammarState() {
  if (!isConnected) return ["bad", "disconnected"];
  if (status.isLoading) return ["busy", "loading…"];
  return status.errors.length ? ["bad", counted(status.errors.length, "error")] : ["good", status.size];
}

/** @param {string | undefined} view */
function badges(view) {
  const { figures, errors } = status;
  if (view === "grammar") return [errors.length > 0 && el("span.count.lost", {}, grouped(errors.length))];
  if (view !== "corpus" || !figures) return [];
  return [
    figures.gained > 0 && el("span.count.gained", { title: "gained" }, `+${grouped(figures.gained)}`),
    figures.lost > 0 && el("span.count.lost", { title: "lost" }, `−${grouped(figures.lost)}`),
  ];
}

function alert() {
  if (!isConnected) {
    return [
      el(
        "p",
        {},
        prose("The server has stopped. Run `gainsay serve` again, and open the address that it prints."),
      ),
    ];
  }
  const [first, ...others] = status.errors;
  if (!first) return [];
  const { place, message } = first;
  const consequence = status.size
    ? "The last grammar that loaded stays in use."
    : "The grammar does not load.";
  const more = others.length > 0 && link("", { view: "grammar" }, `and ${grouped(others.length)} more`);
  const where = place && link(".place", { ...showing(place), view: "grammar" }, placeName(place));
  const summary = el("p", {}, where, el("b", {}, prose(message)), more, el("span.note", {}, consequence));
  return place && first.text && text("view") !== "grammar"
    ? [summary, el("pre", {}, marked(first.text, place))]
    : [summary];
}
