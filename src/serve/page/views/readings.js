// What the views of a sentence share: its list of readings, or why it has none.

import { counted, drawn, el, grouped, notice, prose } from "../dom.js";
import { href, link, number, readingsQuestion, route, text } from "../route.js";
import { linkPlaces } from "../source.js";

/** @typedef {import("../region.js").Drawing} Drawing */

const MAX_EFFORT = 100;

export const NO_CHOICES = { accept: null, reject: null };

export const hasChoices = () => route().has("accept") || route().has("reject");

/** @param {Parse} parse */
export const tally = ({ count, atLeast }) =>
  count ? counted(count, "reading") : `at least ${counted(atLeast, "reading")}`;

/**
 * Draws the chosen reading beside a strip of all the listed ones.
 * @param {Drawing} drawing
 * @param {(parse: Parse, reading: number) => Promise<Node>} draw
 */
export async function withReading(drawing, draw) {
  const answer = drawing.ask("parse", readingsQuestion());
  const parse = await (hasChoices() ? answer.catch((error) => orStaleChoices(drawing, error)) : answer);
  if (parse instanceof Node) return parse;
  if (parse.readings.length === 0) return noReading(drawing, parse);
  const reading = number("reading") ?? 0;
  // An edit to the grammar may have taken the reading or the node away.
  if (reading >= parse.readings.length) location.replace(href({ reading: null }));
  else if (!parse.readings[reading].treeHtml.includes(`data-sign="${number("node") ?? 0}"`))
    location.replace(href({ node: null }));
  const choices =
    hasChoices() &&
    el(
      "p.note",
      {},
      "Only what ",
      link("", { view: "choose" }, "your choices"),
      " leave is shown. ",
      link("", NO_CHOICES, "Show all"),
    );
  const notes = parse.notes.map((note) => el("p.note", {}, prose(note)));
  return el(
    "div.stack",
    {},
    choices,
    notes,
    el("div.split", {}, parse.count !== "1" && strip(parse, reading), await draw(parse, reading)),
  );
}

/**
 * After an edit, a sentence may have lost the readings that its choices were about.
 * @param {Drawing} drawing
 * @param {Error} error
 */
export function orStaleChoices(drawing, error) {
  if (drawing.controller.signal.aborted) throw error;
  return notice(
    prose(`The choices do not fit: ${error.message}`),
    link(".button", NO_CHOICES, "Clear the choices"),
  );
}

/**
 * @param {Parse} parse
 * @param {number} chosen
 */
function strip(parse, chosen) {
  const { readings, hasMore } = parse;
  /** @type {(id: string, reading: number, label: string) => HTMLElement} */
  const step = (id, reading, label) => {
    const button = link(".button", { reading: (reading + readings.length) % readings.length }, label);
    return Object.assign(button, { id, ariaLabel: `${id} reading` });
  };
  const thumbnails = readings.map(({ treeHtml }, reading) => {
    const thumbnail = link(
      `.thumbnail${reading === chosen ? ".chosen" : ""}`,
      { reading },
      drawn("div", treeHtml, { inert: true }),
      el("span", {}, grouped(reading + 1)),
    );
    thumbnail.toggleAttribute("data-reveal", reading === chosen);
    return thumbnail;
  });
  const more = hasMore && link(".thumbnail.more", { count: readings.length + 20 }, "More");
  return el(
    "nav.readings",
    { "aria-label": "Readings" },
    el("p.verdict.good", {}, tally(parse)),
    el("p.steps", {}, step("previous", chosen - 1, "‹"), step("next", chosen + 1, "›")),
    el(
      "div.thumbnails",
      { "data-scroll": `readings ${chosen}`, "data-arrows": "readings" },
      thumbnails,
      more,
    ),
  );
}

/**
 * @param {Drawing} drawing
 * @param {Parse} parse
 */
export async function noReading(drawing, parse) {
  if (parse.isGivenUp)
    return notice(
      el("span.bad", {}, "The sentence was given up."),
      parse.notes.map((note) => el("p", {}, prose(note))),
    );
  if (hasChoices()) {
    const plain = await drawing.ask("parse", { ...readingsQuestion(), accepted: [], rejected: [] });
    if (plain.readings.length > 0)
      return notice("The choices leave no reading.", link(".button", NO_CHOICES, "Clear the choices"));
  }
  const effort = number("effort") ?? 1;
  const why = drawing.later("No reading. Looking for the cause…", async () => {
    const { whyHtml, isAsBefore } = await drawing.ask("why", {
      sentence: text("s"),
      effort,
      afresh: route().has("afresh"),
    });
    const report = linkPlaces(drawn("div.why", whyHtml));
    const verdict = report.querySelector(".verdict");
    verdict?.prepend("This sentence ");
    if (isAsBefore)
      verdict?.after(
        el(
          "p.note",
          {},
          "It parsed before the grammar was changed. This is where the tree that it had now fails.",
        ),
      );
    const harder = isAsBefore
      ? link(".button", { afresh: 1 }, "Look for other trees")
      : effort < MAX_EFFORT && link(".button", { effort: effort * 10 }, "Search harder");
    report.append(el("p.actions", {}, link(".button", { view: "chart" }, "See the chart"), harder));
    return report;
  });
  return el("div.page", { "data-scroll": `why ${text("s")}` }, why);
}
