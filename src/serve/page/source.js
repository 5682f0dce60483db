// The grammar's text: links into it, its lines, and the errors in them.

import { el, prose } from "./dom.js";
import { link, number, text } from "./route.js";
import { status } from "./server.js";

/** How many lines are fetched on each side of the one that is wanted. */
const MARGIN = 500;

/**
 * What starts a comment, by a file's extension. In DELPH-IN's files it is `;`.
 * @type {Record<string, string>}
 */
const COMMENT_MARKS = { gsy: "//", cfg: "#", fcfg: "#", pcfg: "#" };

/**
 * A file's name without the folder that all the grammar's files are in.
 * @param {string} file
 */
export function shortName(file) {
  const folders = file.split(/(?<=[/\\])/).slice(0, -1);
  // A grammar may also have files that are built in, or that it reaches by an absolute path.
  const others = status.files.filter((other) => other.startsWith(folders[0] ?? ""));
  while (!others.every((other) => other.startsWith(folders.join("")))) folders.pop();
  return file.slice(folders.join("").length);
}

/** @type {(place: Place) => string} */
export const placeName = (place) => `${shortName(place.file)}:${place.line}`;

/** @type {(place: Place) => import("./route.js").Changes} */
export const showing = (place) => ({
  path: null,
  file: place.file,
  line: place.line,
  mark: place.length ? `${place.column}:${place.length}` : null,
});

/** @type {(place: Place | null | undefined) => HTMLElement | null} */
export const placeLink = (place) => (place ? link(".place", showing(place), placeName(place)) : null);

/**
 * The place that the URL names.
 * @returns {Place}
 */
export function routedPlace() {
  const [column, length] = text("mark").split(":").map(Number);
  return { file: text("file"), line: number("line") ?? 0, column: column || 1, length: length || 0 };
}

/**
 * Makes a link of each `file:line` in something that the library has drawn.
 * @param {HTMLElement} root
 */
export function linkPlaces(root) {
  const names = status.files.map((file) => file.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"));
  const pattern = new RegExp(`(${names.join("|")}):(\\d+)`);
  const [walker, found] = [document.createTreeWalker(root, NodeFilter.SHOW_TEXT), /** @type {Text[]} */ ([])];
  while (walker.nextNode()) {
    const node = /** @type {Text} */ (walker.currentNode);
    if (pattern.test(node.data) && !node.parentElement?.closest("pre, svg, a, button")) found.push(node);
  }
  for (const node of found) {
    const pieces = node.data.split(pattern);
    /** @type {(piece: string, at: number) => Node | string} */
    const linked = (piece, at) =>
      [piece, placeLink({ file: piece, line: Number(pieces[at + 1]), column: 1, length: 0 }) ?? "", ""][
        at % 3
      ];
    node.replaceWith(...pieces.map(linked));
  }
  return root;
}

/**
 * A line with a place in it marked.
 * @param {string} line
 * @param {Place} place
 */
export function marked(line, { column, length }) {
  if (!length) return [line];
  const letters = [...line];
  /** @type {(from: number, to?: number) => string} */
  const part = (from, to) => letters.slice(from, to).join("");
  return [
    part(0, column - 1),
    el("mark", {}, part(column - 1, column - 1 + length)),
    part(column - 1 + length),
  ];
}

/**
 * Some lines of a file, around a place in it.
 * @param {import("./region.js").Drawing} drawing
 * @param {Place} place
 * @param {boolean} latest Whether to show the file as it is now, even if it does not load.
 */
export async function listing(drawing, place, latest) {
  const question = { file: place.file, from: Math.max(1, place.line - MARGIN), count: 2 * MARGIN, latest };
  const { from, total, lines, isOutdated } = await drawing.ask("source", question);
  const last = from + lines.length - 1;
  const comment = COMMENT_MARKS[place.file.split(".").at(-1) ?? ""] ?? ";";
  const rows = lines.map((line, at) => {
    const isWanted = from + at === place.line;
    const classes = `${isWanted ? ".wanted" : ""}${line.trimStart().startsWith(comment) ? ".comment" : ""}`;
    const code = el("span.text", {}, isWanted ? marked(line, place) : line);
    return el(`div.line${classes}`, { "data-line": from + at, "data-reveal": isWanted }, code);
  });
  /** @type {(line: number, label: string) => HTMLElement} */
  const more = (line, label) => link(".button.more", showing({ ...place, line, length: 0 }), label);
  const element = el(
    "div.listing",
    {},
    from > 1 && more(from - 1, "Earlier lines"),
    rows,
    last < total && more(last + 1, "Later lines"),
  );

  /**
   * Puts each problem of this file under its line.
   * @param {Problem[]} problems
   */
  function annotate(problems) {
    for (const problem of problems.toReversed()) {
      if (problem.place?.file !== place.file) continue;
      // An error at the very end of a file stands after its last line.
      const at = Math.min(problem.place.line, total) - from;
      const kind = problem.isError ? "error" : "warning";
      rows[at]?.classList.add(kind);
      rows[at]?.firstElementChild?.replaceChildren(...marked(lines[at], problem.place));
      rows[at]?.after(el(`div.problem.${kind}`, {}, explanation(problem)));
    }
  }
  return { element, isOutdated, annotate };
}

/** @param {Problem} problem */
const explanation = ({ message, help, related }) => [
  el("p", {}, prose(message)),
  ...related.map(({ place, caption }) => el("p.note", {}, prose(caption), " ", placeLink(place))),
  help && el("p.note", {}, prose(help)),
];
