// What the views of a sentence show before there is one.

import { el, notice, phrase } from "../dom.js";
import { link } from "../route.js";
import { status } from "../server.js";

const EXAMPLES = 6;

/** @param {import("../region.js").Drawing} drawing */
export async function welcome(drawing) {
  const { words } = await drawing.ask("words");
  const table = status.corpus
    ? await drawing.askAfresh("corpus", { count: EXAMPLES }).catch(() => null)
    : null;
  const examples = (table?.rows ?? []).map(({ sentence, isGrammatical }) =>
    link(".chip", { s: sentence }, isGrammatical === false && "*", phrase(sentence)),
  );
  return notice(
    "Type a sentence, and see its trees or why it has none.",
    el("p.note", {}, "When you save a file of the grammar, all that is on this page is worked out again."),
    examples.length > 0 && [el("h3", {}, "From the corpus"), el("p.chips", {}, examples)],
    words.length > 0 && [el("h3", {}, "In the lexicon"), el("p.chips.lexicon", {}, words.map(phrase))],
  );
}
