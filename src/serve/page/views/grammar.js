// The grammar's files, with each error or warning under its line.

import { counted, el, grouped, notice, pane, prose, title } from "../dom.js";
import { link, route } from "../route.js";
import { status } from "../server.js";
import { listing, placeName, routedPlace, shortName, showing } from "../source.js";

/** @param {import("../region.js").Drawing} drawing */
export async function grammar(drawing) {
  const { errors, files } = status;
  const top = { file: files[0], line: 0, column: 1, length: 0 };
  const place = route().has("file") ? routedPlace() : (errors[0]?.place ?? top);
  const text = files.includes(place.file) ? await listing(drawing, place, true) : null;
  text?.annotate(errors);
  const problems = errors.length
    ? problemList(errors, errors.length, "error")
    : drawing.later("Checking the grammar…", async () => {
        const { warnings, total } = await drawing.ask("warnings");
        text?.annotate(warnings);
        return problemList(warnings, total, "warning");
      });
  const names = files.map((file) =>
    link(
      `.item${file === place.file ? ".chosen" : ""}`,
      showing({ ...top, file }),
      el("span", { title: file }, shortName(file)),
    ),
  );
  const side = el(
    "div.stack.side-bar",
    {},
    pane("problems", [title("Problems")], "", problems),
    pane("files", [title("Files")], "", el("div.list-of", { "data-arrows": "files" }, names)),
  );
  const isBuiltIn = status.name === "English" && files[0] !== status.name;
  const advice = isBuiltIn
    ? "It is built into the program."
    : "Edit it in your own editor. This page follows each save.";
  const bar = [title(place.file), el("span.note", {}, advice)];
  return el(
    "div.split",
    {},
    side,
    pane("file", bar, text ? placeName(place) : "", text?.element ?? notice("The grammar has no such file.")),
  );
}

/**
 * @param {Problem[]} problems
 * @param {number} total
 * @param {string} kind
 */
function problemList(problems, total, kind) {
  if (total === 0) return el("p.good.hint", {}, "No errors, and no warnings.");
  const items = problems.map(({ message, place }) => {
    const parts = [el("span", {}, prose(message)), place && el("span.note", {}, placeName(place))];
    return place ? link(`.item.${kind}`, showing(place), parts) : el(`p.item.${kind}`, {}, parts);
  });
  const count = `${total > items.length ? `${grouped(items.length)} of ` : ""}${counted(total, kind)}`;
  return el("div", {}, el("div.list-of", { "data-arrows": "problems" }, items), el("p.note.hint", {}, count));
}
