// The hierarchy around one type, its constraint, and a search for others.

import { counted, drawn, el, grouped, onChoosing, pane, title } from "../dom.js";
import { go, link, searchField, text } from "../route.js";
import { ask } from "../server.js";
import { fit, hasAllFeatures, matrixPane } from "../sign.js";
import { placeLink } from "../source.js";

/** @param {import("../region.js").Drawing} drawing */
export async function types(drawing) {
  const [{ total, names }, around] = await Promise.all([
    drawing.ask("types", { search: text("q") }),
    drawing.attempt(() => hierarchy(drawing)),
  ]);
  const field = searchField("Find a type");
  field.onkeydown = (event) => {
    if (event.key === "Enter")
      void ask("types", { search: field.value }).then(
        (found) => found.names[0] && go({ type: found.names[0] }),
        () => {},
      );
  };
  const items = names.map((type) =>
    link(`.item${type === text("type") ? ".chosen" : ""}`, { type }, el("span", { title: type }, type)),
  );
  const count =
    total > names.length ? `${grouped(names.length)} of ${counted(total, "type")}` : counted(total, "type");
  const list = pane(
    "names",
    [field],
    text("q"),
    el("div.list-of", { "data-arrows": "names" }, items),
    el("p.note.hint", {}, count),
  );
  return el("div.split", {}, list, around);
}

/** @param {import("../region.js").Drawing} drawing */
async function hierarchy(drawing) {
  const type = await drawing.ask("type", { typeName: text("type") || null, allFeatures: hasAllFeatures() });
  const figure = drawn("div.figure", type.hierarchyHtml, {
    "data-arrows": "hierarchy",
    ...onChoosing("data-type", (name) => go({ type: name })),
  });
  figure.querySelector(".chosen")?.setAttribute("data-reveal", "");
  const inFigure = new Set(
    [...figure.querySelectorAll("[data-type]")].map((it) => it.getAttribute("data-type")),
  );
  const others = type.children.filter((name) => !inFigure.has(name));
  const about = type.isAdded
    ? "The compiler has added it, as the greatest lower bound of its parents."
    : type.documentation;
  const graph = pane(
    "drawing",
    [
      title(el("span.category", {}, type.name), placeLink(type.place)),
      el("span.note", {}, "Supertypes are to the left."),
    ],
    type.name,
    about && el("p.documentation", {}, about),
    fit(figure),
    others.length > 0 && [
      el("h3", {}, `${grouped(others.length)} more subtypes`),
      el(
        "p.chips",
        { "data-arrows": "subtypes" },
        others.map((name) => link(".chip", { type: name }, name)),
      ),
    ],
  );
  const panes = document.createDocumentFragment();
  panes.append(graph, ...(type.signHtml ? [matrixPane([title("Constraint")], type.signHtml)] : []));
  return panes;
}
