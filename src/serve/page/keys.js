// The keys that work anywhere on the page. `index.html` lists them.

import { CLOSED, isDockOpen } from "./dock.js";
import { byId, hit } from "./dom.js";
import { go } from "./route.js";
import { switchTheme } from "./theme.js";

/**
 * @param {string[]} views
 * @param {() => boolean} cancel Ends slow work, and says whether there was any.
 */
export function listenForKeys(views, cancel) {
  const [sentence, help] = [
    /** @type {HTMLInputElement} */ (byId("sentence")),
    /** @type {HTMLDialogElement} */ (byId("keys")),
  ];
  /** @type {Record<string, () => void>} */
  const actions = {
    "/": () => sentence.select(),
    "?": () => help.showModal(),
    t: switchTheme,
    "[": () => document.getElementById("previous")?.click(),
    "]": () => document.getElementById("next")?.click(),
    ...Object.fromEntries(views.map((view, at) => [at + 1, () => go({ view })])),
  };
  byId("help").addEventListener("click", actions["?"]);
  byId("theme").addEventListener("click", switchTheme);
  document.addEventListener("keydown", (event) => {
    // Many keyboards need AltGr for the brackets, which also counts as Ctrl and Alt.
    const isShortcut = (event.ctrlKey || event.metaKey) && !event.getModifierState("AltGraph");
    if (isShortcut || event.isComposing || help.open) return;
    const field = hit(event, "input");
    if (event.key === "Escape") {
      if (cancel()) return;
      if (field) field.blur();
      else if (isDockOpen()) go(CLOSED);
    } else if (!field && !(event.altKey && /\w/.test(event.key)) && Object.hasOwn(actions, event.key)) {
      event.preventDefault();
      actions[event.key]();
    }
  });
}
