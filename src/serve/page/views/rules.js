// The rules, tried on the edges that were picked from the chart.

import { counted, drawn, el, grouped, notice, pane, phrase, prose, title, wordsOf } from "../dom.js";
import { link, number, route, searchField, text } from "../route.js";
import { linkPlaces, placeLink } from "../source.js";

/**
 * An edge's name in the URL: its span, and its position in its cell. Its number would be that of another
 * edge after most edits to the grammar.
 * @type {(cell: Cell, id: number) => string}
 */
export const pickName = (cell, id) => `${cell.start}:${cell.end}:${id - cell.firstEdge}`;

/**
 * The numbers of the picked edges that the chart has, each with its name in the URL.
 * @param {Cell[]} cells
 */
function pickedEdges(cells) {
  const picked = /** @type {Map<number, string>} */ (new Map());
  for (const name of route().getAll("pick")) {
    const [start, end, position] = name.split(":").map(Number);
    const cell = cells.find((it) => it.start === start && it.end === end);
    if (cell && position >= 0 && position < cell.edges) picked.set(cell.firstEdge + position, name);
  }
  return picked;
}

/**
 * @param {import("../region.js").Drawing} drawing
 * @param {string[]} words
 * @param {Cell[]} cells
 */
export async function rules(drawing, words, cells) {
  const [sentence, picked] = [text("s"), pickedEdges(cells)];
  const found = await drawing.ask("edges", { sentence, edges: [...picked.keys()] });
  const daughters = found.edges.toSorted((a, b) => a.start - b.start || a.end - b.end);
  const edges = daughters.map((edge) => edge.id);
  const answer = await drawing.ask("rules", { sentence, edges, search: text("q") });
  const chosen = answer.rules.find((it) => it.rule === number("rule")) ?? answer.rules[0];

  const chips = daughters.map((edge) => {
    const others = [...picked.values()].filter((name) => name !== picked.get(edge.id));
    return link(
      ".chip",
      { pick: others },
      el("span.category", {}, edge.label ?? String(edge.id)),
      phrase(wordsOf(words, edge)),
      el("span.note", { "aria-label": "remove" }, "×"),
    );
  });
  const items = answer.rules.map((it) => {
    const verdict = it.failure
      ? el("span.bad", { "aria-label": "fails" }, "✗")
      : el("span.good", { "aria-label": "applies" }, "✓");
    return link(
      `.item.rule${it === chosen ? ".chosen" : ""}`,
      { rule: it.rule },
      verdict,
      el("code", {}, it.text ?? it.name),
      el("span.note", { title: it.failure }, prose(it.failure ?? "applies")),
    );
  });
  const areApart =
    daughters.some((edge, at) => at > 0 && daughters[at - 1].end !== edge.start) &&
    daughters.every((edge) => edge.start < edge.end);
  const list = pane(
    "rules",
    [title("Rules for", chips), searchField("Find a rule")],
    edges.join(),
    areApart &&
      el("p.note.hint", {}, "These edges are not neighbours, so the parser would not try them together."),
    el("div.list-of", { "data-arrows": "rules" }, items),
    answer.total > items.length && el("p.note.hint", {}, `and ${grouped(answer.total - items.length)} more`),
  );
  if (!chosen) {
    const lack = text("q") ? "No rule matches." : `No rule has ${counted(edges.length, "daughter")}.`;
    return el(
      "div.split",
      {},
      list,
      pane(
        "attempt",
        [title("No rule")],
        "",
        notice(lack, el("p.note", {}, "Pick another edge, or take one away.")),
      ),
    );
  }
  const { attemptHtml } = await drawing.ask("attempt", { sentence, edges, rule: chosen.rule });
  const verdict = chosen.failure
    ? el("span.bad", {}, "does not apply")
    : el("span.good", {}, "applies, and makes");
  const result = linkPlaces(drawn("div", attemptHtml, { "data-arrows": "attempt" }));
  return el(
    "div.split",
    {},
    list,
    pane(
      "attempt",
      [title(el("code", {}, chosen.name), verdict), placeLink(chosen.place)],
      String(chosen.rule),
      result,
    ),
  );
}
