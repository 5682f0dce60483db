// Discriminants to accept or reject, until one tree is left.

import { counted, drawn, el, grouped, pane, phrase, prose, title, wordsOf } from "../dom.js";
import { link, number, readingsQuestion, route, searchField, text } from "../route.js";
import { askAfresh, status } from "../server.js";
import { fit } from "../sign.js";
import { placeLink } from "../source.js";
import { NO_CHOICES, hasChoices, noReading, orStaleChoices } from "./readings.js";

const USUAL_ROWS = 60;

/** @param {import("../region.js").Drawing} drawing */
export async function choose(drawing) {
  const answer = drawing.ask("discriminants", readingsQuestion());
  const selection = await (hasChoices() ? answer.catch((error) => orStaleChoices(drawing, error)) : answer);
  if (selection instanceof Node) return selection;
  const { parse, total, words, discriminants } = selection;
  if (parse.readings.length === 0) return noReading(drawing, parse);
  const left = parse.count ?? parse.atLeast;
  const summary = el(
    "div.summary",
    {},
    el(
      "p.verdict.good",
      {},
      hasChoices() ? `${grouped(left)} of ${counted(total, "reading")} left` : counted(total, "reading"),
    ),
    el(
      "p.chips",
      {},
      ["accept", "reject"].flatMap((kind) => decisions(kind, words)),
      hasChoices() && link(".quiet", NO_CHOICES, "Start again"),
    ),
  );
  const questions = discriminants.length
    ? pane(
        "discriminants",
        [title("Does the tree have…"), searchField("Find a phrase or a rule")],
        left,
        table(discriminants, words, left),
      )
    : pane("discriminants.settled", [title("Nothing is left to choose")], "", saving(left));
  const figures = parse.readings.map(({ treeHtml }, reading) =>
    link(
      ".candidate",
      { view: "trees", reading },
      fit(drawn("div.figure", treeHtml, { inert: true })),
      left !== "1" && el("span.note", {}, grouped(reading + 1)),
    ),
  );
  const heading =
    left === "1" ? "The tree" : parse.hasMore ? `The first ${counted(figures.length, "tree")}` : "The trees";
  return el(
    "div.stack",
    {},
    summary,
    el(
      "div.split",
      {},
      questions,
      pane("drawing", [title(heading)], left, el("div.candidates", { "data-arrows": "trees" }, figures)),
    ),
  );
}

/**
 * The choices made so far, each a link that takes it back.
 * @param {string} kind
 * @param {string[]} words
 */
function decisions(kind, words) {
  const choices = route().getAll(kind);
  return choices.map((choice) => {
    const [, name, start, end] = /^(.*)@(\d+):(\d+)$/s.exec(choice) ?? [];
    const without = { [kind]: choices.filter((other) => other !== choice) };
    const span = { start: Number(start), end: Number(end) };
    const chip = link(
      `.chip.${kind}`,
      without,
      kind === "accept" ? "✓" : "✗",
      el("code", {}, name),
      phrase(wordsOf(words, span)),
      el("span.note", {}, "undo"),
    );
    return Object.assign(chip, { title: choice });
  });
}

/**
 * @param {Discriminant[]} discriminants
 * @param {string[]} words
 * @param {Count} left
 */
function table(discriminants, words, left) {
  const search = text("q").toLowerCase();
  const matching = discriminants.filter((it) =>
    `${it.name} ${wordsOf(words, it)}`.toLowerCase().includes(search),
  );
  const shown = number("rows") ?? USUAL_ROWS;
  const rows = matching.slice(0, shown).map((it) => {
    /** @type {(kind: string, label: string) => HTMLElement} */
    const decide = (kind, label) =>
      link(`.button.${kind}`, { [kind]: [...route().getAll(kind), it.choice], q: null }, label);
    /** @type {(start: number, end: number) => string} */
    const around = (start, end) => wordsOf(words, { start, end });
    const sentence = el(
      "p.phrase.context",
      { dir: "auto" },
      around(0, it.start),
      " ",
      el("b", {}, wordsOf(words, it)),
      " ",
      around(it.end, words.length),
    );
    const share = el("meter", { value: Number(it.readings) / Number(left), "aria-hidden": "true" });
    const detail = el(
      "p.detail",
      {},
      el("code", {}, it.name),
      placeLink(it.place),
      share,
      el("span.note", {}, `in ${grouped(it.readings)}`),
    );
    return el(
      "div.discriminant",
      { "data-choice": it.choice },
      decide("accept", "Yes"),
      decide("reject", "No"),
      el("div", {}, sentence, detail),
    );
  });
  const more =
    matching.length > shown &&
    link(".button.more", { rows: shown + 200 }, `${grouped(matching.length - shown)} more`);
  return el(
    "div",
    { "data-arrows": "discriminants" },
    rows,
    more,
    matching.length === 0 && el("p.note.hint", {}, "No discriminant matches."),
  );
}

/** @param {Count} left */
function saving(left) {
  const outcome = el("p", { role: "status" });
  const save = async () => {
    try {
      const { file } = await askAfresh("save", readingsQuestion());
      outcome.replaceChildren(el("span.good", {}, "Saved in ", el("code", {}, file), "."));
    } catch (error) {
      outcome.replaceChildren(
        el("span.bad", {}, prose(`Not saved: ${error instanceof Error ? error.message : error}`)),
      );
    }
  };
  return el(
    "div.notice",
    {},
    el("p.lead", {}, left === "1" ? "One tree is left." : "No discriminant tells these trees apart."),
    el("button.button.primary", { id: "save", click: save, tabindex: 0 }, "Save this choice"),
    el(
      "p.note",
      {},
      "It is added to ",
      el("code", {}, status.choicesFile),
      prose(", from which `gainsay train` learns to rank readings."),
    ),
    outcome,
  );
}
