// The panel under a view, which shows the grammar's text: a line that a link names, or the lines that
// a value comes from.

import { el, notice, pane, prose, title } from "./dom.js";
import { link, number, route, text } from "./route.js";
import { signQuestion } from "./sign.js";
import { listing, placeName, routedPlace, shortName, showing } from "./source.js";

/** The parameters of the URL that concern the dock alone. */
export const DOCK_PARAMETERS = ["path", "alt", "at", "file", "line", "mark"];

export const CLOSED = { path: null, file: null };

export const isDockOpen = () => text("view") !== "grammar" && (route().has("path") || route().has("file"));

const closeButton = () => link(".button", CLOSED, "Close");

/** @param {import("./region.js").Drawing} drawing */
export async function dock(drawing) {
  if (!isDockOpen()) return document.createDocumentFragment();
  if (!route().has("path")) return el("div.split", {}, await filePane(drawing, routedPlace()));
  const path = text("path");
  const { statements, typeName } = await drawing.ask("statements", {
    ...signQuestion(),
    alternative: number("alt"),
    path,
  });
  const heading = title("Where ", path ? el("code", {}, path) : "the type", " comes from");
  const type =
    typeName && link(".quiet", { view: "types", type: typeName }, "Types around ", el("i", {}, typeName));
  if (statements.length === 0) {
    const cause = el("p.note", {}, "It is built in, or the parser has set it from a token of the sentence.");
    return el(
      "div.split",
      {},
      pane("statements", [heading, type, closeButton()], path, notice("No line states this value.", cause)),
    );
  }
  const chosen = Math.min(number("at") ?? 0, statements.length - 1);
  const firstEquation = statements.findIndex((it) => it.isEquation);
  const items = statements.flatMap(({ description, place }, at) => [
    at === firstEquation && el("h3", {}, "Passed on by"),
    link(
      `.item${at === chosen ? ".chosen" : ""}`,
      { at },
      el("span", {}, prose(description)),
      el("span.note", {}, placeName(place)),
    ),
  ]);
  const list = pane(
    "statements",
    [heading, type],
    path,
    el("div.list-of", { "data-arrows": "statements" }, items),
  );
  return el("div.split", {}, list, await filePane(drawing, statements[chosen].place));
}

/**
 * @param {import("./region.js").Drawing} drawing
 * @param {Place} place
 */
async function filePane(drawing, place) {
  const { element, isOutdated } = await listing(drawing, place, false);
  const bar = [
    title(el("span", { title: place.file }, shortName(place.file))),
    isOutdated && el("span.note", {}, "as it was when it last loaded"),
    link(".quiet", { ...showing(place), view: "grammar" }, "Show among the files"),
    closeButton(),
  ];
  return pane("file", bar, placeName(place), element);
}
