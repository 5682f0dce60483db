// A reading's tree, beside the matrix of one of its nodes.

import { el, grouped, pane, title } from "../dom.js";
import { text } from "../route.js";
import { liveTree, nodePane, zoomLink } from "../sign.js";
import { tally, withReading } from "./readings.js";

/** @param {import("../region.js").Drawing} drawing */
export function trees(drawing) {
  return withReading(drawing, async (parse, reading) => {
    const { readings } = parse;
    const { treeHtml, score } = readings[reading];
    const tree = liveTree(treeHtml);
    const isRanked = readings.some((it) => it.score !== 0);
    const bar = [
      title(
        parse.count === "1" ? el("span.verdict.good", {}, tally(parse)) : `Reading ${grouped(reading + 1)}`,
        isRanked && el("span.note", {}, `score ${score.toFixed(3)}`),
      ),
      el("span.note", {}, "A node opens its matrix."),
      zoomLink(tree),
    ];
    return el("div.split", {}, pane("drawing", bar, text("s"), tree), await nodePane(drawing));
  });
}
