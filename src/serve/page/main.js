// Draws the page again whenever the URL or the server's status changes.

import { DOCK_PARAMETERS, dock, isDockOpen } from "./dock.js";
import { byId, el, notice } from "./dom.js";
import { drawTabs, updateHeader } from "./header.js";
import { listenForKeys } from "./keys.js";
import { Region } from "./region.js";
import { href, route, text } from "./route.js";
import { follow, status } from "./server.js";
import { markChosenValue } from "./sign.js";
import { chart } from "./views/chart.js";
import { choose } from "./views/choose.js";
import { corpus, corpusProgress } from "./views/corpus.js";
import { grammar } from "./views/grammar.js";
import { meaning } from "./views/meaning.js";
import { trees } from "./views/trees.js";
import { types } from "./views/types.js";
import { welcome } from "./views/welcome.js";

/** @typedef {(drawing: import("./region.js").Drawing) => Promise<Node>} View */

/** @type {Record<string, View>} */
const SENTENCE_VIEWS = { trees, choose, meaning, chart };
/** @type {Record<string, View>} */
const VIEWS = { ...SENTENCE_VIEWS, types, corpus, grammar };

/** Work that takes longer than this many milliseconds gets a button to cancel it. */
const NOTICEABLE = 400;

const regions = [byId("view"), byId("dock")].map((element) => new Region(element, afterDrawing));
const sentenceField = /** @type {HTMLInputElement} */ (byId("sentence"));

function afterDrawing() {
  markChosenValue();
  // The dock may have opened over the value.
  document.querySelector("[data-path].chosen")?.scrollIntoView({ block: "nearest" });
}

/** @returns {View} */
function currentView() {
  const name = text("view");
  if (status.version === 0) return async () => notice([el("span.spinner"), "Loading the grammar…"]);
  if (!status.size) return grammar;
  if (!Object.hasOwn(VIEWS, name)) return async () => notice(`There is no view “${name}”.`);
  return name in SENTENCE_VIEWS && !text("s") ? welcome : VIEWS[name];
}

function update() {
  updateHeader();
  byId("view").classList.toggle("docked", isDockOpen());
  const [view, parameters] = [currentView(), route()];
  if (view !== grammar) for (const name of DOCK_PARAMETERS) parameters.delete(name);
  const state =
    view === corpus ? corpusProgress(regions[0]) : [status.version, view === welcome && !status.figures];
  void regions[0].show(JSON.stringify([state, `${parameters}`]), view);
  void regions[1].show(
    `${status.version} ${location.hash}`,
    status.size ? dock : async () => document.createDocumentFragment(),
  );
  markChosenValue();
}

const waited = () => Math.max(...regions.map((region) => region.waited));

function cancel() {
  const slow = regions.filter((region) => region.waited > 0);
  for (const region of slow) region.cancel();
  return slow.length > 0;
}

let shownSentence = "";

/** What the user is typing is left alone, unless the URL gets another sentence. */
function showSentence() {
  if (text("s") !== shownSentence) sentenceField.value = shownSentence = text("s");
}

byId("ask").addEventListener("submit", (event) => {
  event.preventDefault();
  const target = href({
    s: sentenceField.value.trim() || null,
    view: text("view") in SENTENCE_VIEWS ? text("view") : "trees",
  });
  // The same sentence again, as after cancelling it, does not change the URL.
  if (target === location.hash) regions[0].drawing?.retry();
  else location.hash = target;
});
byId("cancel").addEventListener("click", cancel);
addEventListener("hashchange", ({ oldURL }) => {
  // In a narrow window the view scrolls as a whole, and another view starts at its top.
  if (!new URL(oldURL).hash.startsWith(`#${text("view")}`)) byId("view").scrollTo(0, 0);
  showSentence();
  update();
});
setInterval(() => {
  for (const region of regions) region.element.classList.toggle("slow", region.waited >= NOTICEABLE);
  byId("busy").hidden = waited() < NOTICEABLE;
  if (!byId("busy").hidden) byId("elapsed").textContent = `Working… ${Math.round(waited() / 1000)} s`;
}, 200);

drawTabs(Object.keys(VIEWS));
listenForKeys(Object.keys(VIEWS), cancel);
showSentence();
if (!location.hash) sentenceField.focus();
void follow(update);
