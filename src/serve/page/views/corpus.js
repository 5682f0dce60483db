// The corpus as a table, with what the last change to the grammar gained and lost.

import { el, grouped, notice, pane, phrase, prose } from "../dom.js";
import { link, number, route, searchField, text } from "../route.js";
import { askAfresh, status } from "../server.js";
import { placeLink } from "../source.js";

/** @type {["all" | "wrong" | "lost" | "gained" | "changed", string][]} */
const FILTERS = [
  ["all", "All"],
  ["wrong", "Not as judged"],
  ["lost", "Lost"],
  ["gained", "Gained"],
  ["changed", "Other count"],
];

let [shownProgress, lastRevision] = ["", -1];

/**
 * A text that changes when the table is to be drawn again. A run that has only just started is not
 * drawn, so a quick one goes from the old results to the new in one step. Nor does a run's progress
 * interrupt a click, or the drawing before.
 * @param {import("../region.js").Region} region
 */
export function corpusProgress(region) {
  const isOccupied =
    status.revision !== lastRevision || region.waited > 0 || region.element.matches(":active");
  const mustWait = status.isLoading || (status.figures?.isRunning && isOccupied);
  lastRevision = status.revision;
  if (!mustWait) shownProgress = JSON.stringify([status.revision, status.figures]);
  return shownProgress;
}

/** @param {import("../region.js").Drawing} drawing */
export async function corpus(drawing) {
  if (!status.corpus) {
    return notice(
      "No corpus is open.",
      el("p", {}, prose("Name one after the command, as in `gainsay serve -g grammar.gsy sentences.txt`.")),
      el("p.note", {}, prose("It has a sentence on each line, with `*` before those that should not parse.")),
    );
  }
  if (!status.figures) return notice("Reading the corpus…");
  const [filter, sinceStart] = [text("filter") || "all", route().has("start")];
  const { figures, warnings, matching, rows } = await drawing.askAfresh("corpus", {
    filter,
    sinceStart,
    search: text("q"),
    count: number("rows"),
  });
  const filters = FILTERS.map(([name, label]) =>
    link(
      `.segment${name === filter ? ".chosen" : ""}`,
      { filter: name },
      label,
      el(`span.count.${figures[name] ? name : ""}`, {}, grouped(figures[name])),
    ),
  );
  const baselines = [
    link(`.segment${sinceStart ? "" : ".chosen"}`, { start: null }, "Since the last save"),
    link(`.segment${sinceStart ? ".chosen" : ""}`, { start: 1 }, "Since the start"),
  ];
  const bar = [
    el("span.segments", {}, filters),
    el("span.segments.baseline", {}, baselines),
    searchField("Find a sentence"),
  ];
  const headings = ["Line", "", "Sentence", "Readings", "Change", "Cause"].map((name) =>
    el("th", { scope: "col" }, name),
  );
  const table = el(
    "table.corpus",
    { "data-arrows": "corpus" },
    el("thead", {}, el("tr", {}, headings)),
    el("tbody", {}, body(rows)),
  );
  const more =
    matching > rows.length &&
    link(".button.more", { rows: rows.length + 1000 }, `${grouped(matching - rows.length)} more`);
  const content = rows.length ? [table, more] : notice("No sentence to list.");
  return el(
    "div.stack",
    {},
    summary(figures),
    warnings.map((it) => el("p.note", {}, prose(it))),
    pane("table", bar, filter, content),
  );
}

/** @param {Figures} figures */
function summary({ good, bad, all, done, isRunning }) {
  /** @type {(name: string, kind: string, share: Figures["good"]) => HTMLElement | false} */
  const tile = (name, kind, { parsed, total }) =>
    total > 0 &&
    el(
      "p.tile",
      {},
      el("b", {}, `${Number(((100 * parsed) / total).toFixed(1))}%`),
      el(
        "span",
        {},
        name,
        el("span.note", {}, `${grouped(parsed)} of ${grouped(total)} ${kind} sentences parse`),
      ),
    );
  /** @type {(name: "stop" | "rerun", label: string) => HTMLElement} */
  const action = (name, label) =>
    el("button.button", { "data-key": "run", click: () => void askAfresh(name).catch(() => {}) }, label);
  const progress = isRunning
    ? [
        el("progress", { value: done, max: all }),
        done < all ? `${grouped(done)} of ${grouped(all)}` : "finding causes",
        action("stop", "Stop"),
      ]
    : done < all && [`Stopped at ${grouped(done)} of ${grouped(all)}`, action("rerun", "Run again")];
  return el(
    "div.tiles",
    {},
    tile("coverage", "good", good),
    tile("overgeneration", "bad", bad),
    el("p.run", {}, progress || el("span.note", {}, status.corpus)),
  );
}

/**
 * The rows, with a heading wherever another section starts.
 * @param {Row[]} rows
 */
function body(rows) {
  /** @type {(row: Row | undefined) => string} */
  const sectionOf = (row) =>
    row?.outcome?.change ? "What has changed" : (row?.section ?? (rows[0].outcome?.change ? "The rest" : ""));
  return rows.flatMap((row, at) => {
    const isNew = sectionOf(row) && (at === 0 || sectionOf(row) !== sectionOf(rows[at - 1]));
    return [
      isNew && el("tr.section", {}, el("th", { colspan: 6, scope: "colgroup" }, sectionOf(row))),
      tableRow(row),
    ];
  });
}

/** @param {Row} row */
function tableRow({ line, sentence, isGrammatical, expected, outcome, cause }) {
  const judgment = isGrammatical === null ? "?" : isGrammatical ? "" : "*";
  const verdict = outcome?.isMet
    ? el("span.good", { title: "as judged" }, "✓")
    : outcome?.isMet === false && el("span.bad", { title: "not as judged" }, "✗");
  const readings = outcome ? (outcome.readings ? grouped(outcome.readings) : "?") : "…";
  const change =
    outcome?.change &&
    el(
      `span.count.${outcome.change}`,
      {},
      outcome.change === "changed" ? `was ${grouped(outcome.earlier ?? 0)}` : outcome.change,
    );
  const why = cause
    ? [...prose(cause.message), ...cause.places.flatMap((place) => [" ", placeLink(place)])]
    : prose(outcome?.problem ?? "");
  const isUnexplained = !cause && !outcome?.problem && outcome?.isMet === false;
  const question =
    isUnexplained &&
    link(
      ".quiet",
      { s: sentence, view: outcome.readings === "0" ? "trees" : "choose" },
      outcome.readings === "0" ? "Why not?" : "See its trees",
    );
  return el(
    `tr.${outcome?.isMet === false ? "wrong" : ""}`,
    {},
    el("td.note", {}, String(line)),
    el("td", {}, verdict),
    el(
      "td",
      {},
      link(".sentence", { s: sentence, view: "trees" }, el("span.judgment", {}, judgment), phrase(sentence)),
    ),
    el(
      "td",
      {},
      readings,
      expected && outcome?.isMet === false && el("span.note", {}, ` not ${grouped(expected)}`),
    ),
    el("td", {}, change),
    el("td.cause", {}, why, question),
  );
}
