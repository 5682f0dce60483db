// The chart as a triangle over the words, with the edges of one cell.

import { counted, el, grouped, notice, pane, phrase, title, wordsOf } from "../dom.js";
import { link, number, route, text } from "../route.js";
import { liveTree, nodePane } from "../sign.js";
import { pickName, rules } from "./rules.js";

/** @typedef {import("../region.js").Drawing} Drawing */

const USUAL_EDGES = 100;
/** The empty cells of a longer sentence are not drawn. */
const MAX_WORDS_IN_FULL = 60;
/** The cells of a longer sentence have room for only one label. */
const MAX_WORDS_WITH_ROOM = 10;

/** @type {(span: Span) => string} */
const spanName = ({ start, end }) => `${start}:${end}`;

/** @param {Drawing} drawing */
export async function chart(drawing) {
  const { words, cells } = await drawing.ask("chart", { sentence: text("s") });
  const chosen = cells.find((cell) => spanName(cell) === text("cell")) ?? cells.at(-1);
  const total = cells.reduce((sum, cell) => sum + cell.edges, 0);
  const gaps = cells.find((cell) => cell.start === cell.end);
  const bar = [
    title("The chart", el("span.note", {}, counted(total, "edge"))),
    gaps && link(".quiet", { cell: spanName(gaps) }, counted(gaps.edges, "gap")),
  ];
  const top = el(
    "div.split",
    {},
    pane("triangle", bar, text("s"), triangle(words, cells, chosen)),
    chosen && (await edgePane(drawing, chosen, words)),
  );
  const detail = number("edge")
    ? () => edgeDetail(drawing)
    : route().has("pick")
      ? () => rules(drawing, words, cells)
      : null;
  return el("div.stack.chart", {}, top, detail && (await drawing.attempt(detail)));
}

/**
 * Each cell stands over the middle of its words, one row higher for each word more.
 * @param {string[]} words
 * @param {Cell[]} cells
 * @param {Cell | undefined} chosen
 */
function triangle(words, cells, chosen) {
  const length = words.length;
  /** @type {(span: Span) => string} */
  const position = ({ start, end }) =>
    `grid-area: ${length - (end - start) + 1} / ${start + end} / span 1 / span 2`;
  const labels = words.map((word, start) =>
    el(
      "bdi.word",
      { style: `grid-area: ${length + 1} / ${2 * start + 1} / span 1 / span 2`, title: word },
      word,
    ),
  );
  /** @type {(span: Span | undefined) => void} */
  const underline = (span) =>
    labels.forEach((label, at) =>
      label.classList.toggle("covered", !!span && span.start <= at && at < span.end),
    );
  underline(chosen);
  const filled = cells
    .filter((cell) => cell.start < cell.end)
    .map((cell) => {
      const classes = `.cell${cell === chosen ? ".chosen" : ""}${cell.fitsRoot ? ".root" : ""}`;
      const names = el(
        "span.labels",
        {},
        cell.labels.slice(0, length > MAX_WORDS_WITH_ROOM ? 1 : 4).join(", "),
      );
      const button = link(
        classes,
        { cell: spanName(cell) },
        names,
        cell.edges > 1 && el("span.note", {}, grouped(cell.edges)),
      );
      button.setAttribute("style", position(cell));
      button.title = `${wordsOf(words, cell)}: ${counted(cell.edges, "edge")}\n${cell.labels.join(", ")}`;
      button.toggleAttribute("data-reveal", cell === chosen);
      for (const event of ["pointerenter", "focus"]) button.addEventListener(event, () => underline(cell));
      for (const event of ["pointerleave", "blur"]) button.addEventListener(event, () => underline(chosen));
      return button;
    });
  const taken = new Set(cells.map(spanName));
  const spans =
    length > MAX_WORDS_IN_FULL
      ? []
      : words.flatMap((_, start) => words.slice(start).map((__, more) => ({ start, end: start + more + 1 })));
  const empty = spans
    .filter((span) => !taken.has(spanName(span)))
    .map((span) => el("span.cell.empty", { style: position(span) }));
  const isRightToLeft = /^\P{L}*[\p{sc=Arabic}\p{sc=Hebrew}\p{sc=Syriac}\p{sc=Thaana}\p{sc=Nko}]/u.test(
    words.join(""),
  );
  const attributes = {
    style: `--words: ${length}`,
    "data-arrows": "chart",
    dir: isRightToLeft ? "rtl" : "ltr",
  };
  return el("div.cells", attributes, empty, filled, labels);
}

/**
 * @param {Drawing} drawing
 * @param {Cell} cell
 * @param {string[]} words
 */
async function edgePane(drawing, cell, words) {
  const shown = Math.min(cell.edges, number("rows") ?? USUAL_EDGES);
  const ids = Array.from({ length: shown }, (_, at) => cell.firstEdge + at);
  const { edges } = await drawing.ask("edges", { sentence: text("s"), edges: ids });
  const picked = route().getAll("pick");
  const rows = edges.map(({ id, label, derivations, fitsRoot }) => {
    const name = pickName(cell, id);
    const isPicked = picked.includes(name);
    const pick = isPicked ? picked.filter((it) => it !== name) : [...picked, name];
    const button = link(
      `.button.pick${isPicked ? ".primary" : ""}`,
      { pick, edge: null },
      isPicked ? "Picked" : "Pick",
    );
    button.dataset.key = `pick ${id}`;
    const ways = el("code", { title: derivations.join("\n") }, derivations[0]);
    const others = derivations.length > 1 && el("span.note", {}, "and more");
    const parts = [
      el("span.note", {}, String(id)),
      el("span.category", {}, label),
      ways,
      others,
      fitsRoot && el("span.good", {}, "fits a root"),
    ];
    return el(
      "div.edge",
      {},
      link(`.item${id === number("edge") ? ".chosen" : ""}`, { edge: id }, parts),
      button,
    );
  });
  const more =
    shown < cell.edges && link(".button.more", { rows: shown + 500 }, `${grouped(cell.edges - shown)} more`);
  const heading = title(
    cell.start === cell.end ? "Gaps" : phrase(wordsOf(words, cell)),
    el("span.note", {}, counted(cell.edges, "edge")),
  );
  const hint = el(
    "p.note.hint",
    {},
    "Open an edge for its tree. Pick edges, here and in other cells, to try the rules on them.",
  );
  return pane(
    "edges",
    [heading],
    spanName(cell),
    el("div.list-of", { "data-arrows": "edges" }, rows, more),
    hint,
  );
}

/** @param {Drawing} drawing */
async function edgeDetail(drawing) {
  const { treeHtml } = await drawing.ask("edge", { sentence: text("s"), edge: number("edge") });
  const bar = [title(`Edge ${number("edge")}`), link(".quiet", { edge: null }, "Close")];
  if (!treeHtml) {
    const cause =
      "It is a word that a rule names, or each of its derivations fails on a feature that packing leaves out.";
    return el(
      "div.split",
      {},
      pane("drawing", bar, "", notice("This edge has no tree.", el("p.note", {}, cause))),
    );
  }
  return el("div.split", {}, pane("drawing", bar, text("edge"), liveTree(treeHtml)), await nodePane(drawing));
}
