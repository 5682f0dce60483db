// A reading's meaning, beside the sentences that the grammar generates from it.

import { counted, drawn, el, notice, pane, phrase, prose, title } from "../dom.js";
import { link, readingsQuestion, text } from "../route.js";
import { withReading } from "./readings.js";

/** @param {import("../region.js").Drawing} drawing */
export function meaning(drawing) {
  return withReading(drawing, async (_, reading) => {
    const question = { ...readingsQuestion(), reading };
    const { mrsHtml, term } = await drawing.ask("meaning", question);
    if (!mrsHtml && !term) {
      return notice(
        "The grammar gives this reading no meaning.",
        el("p.note", {}, prose("A meaning is an MRS, or in an NLTK grammar the value of `SEM`.")),
      );
    }
    const mrs = mrsHtml && drawn("div", mrsHtml, { "data-arrows": "mrs" });
    const bar = [
      title(mrs ? "MRS" : "Lambda term"),
      mrs && el("span.note", {}, "Point at a variable to see where else it stands."),
    ];
    const sentences = mrs
      ? drawing.later("Generating…", async () => generated(await drawing.ask("generate", question)))
      : notice("Sentences are generated only from an MRS.");
    return el(
      "div.split",
      {},
      pane("semantics", bar, text("s"), term && el("pre.term", {}, term), mrs),
      pane("generated", [title("Sentences with this meaning")], text("s"), sentences),
    );
  });
}

/** @param {Answers["generate"]} generation */
function generated({ sentences, hasMore, notes }) {
  const count = `${hasMore ? "The first " : ""}${counted(sentences.length, "sentence")}`;
  const items = sentences.map((sentence) => link(".item", { s: sentence, view: "trees" }, phrase(sentence)));
  return el(
    "div",
    {},
    el("div.list-of", { "data-arrows": "generated" }, items),
    el("p.note.hint", {}, sentences.length ? count : "No sentence is generated."),
    notes.map((note) => el("p.hint", {}, prose(note))),
  );
}
