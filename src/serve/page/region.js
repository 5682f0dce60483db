// A part of the page that is drawn from the server's answers. The old drawing stays until the new one
// is ready, and the focus and the scroll bars stay where they were.

import { setTabStops } from "./arrows.js";
import { all, el, notice, prose } from "./dom.js";
import { ask, askAfresh } from "./server.js";

/** One drawing of a region. Its questions are cancelled together. */
export class Drawing {
  controller = new AbortController();
  /** How many of its parts wait for the server. */
  pending = 0;
  started = performance.now();

  /** @param {() => void} retry */
  constructor(retry) {
    this.retry = retry;
  }

  /** @type {<Name extends keyof Answers>(name: Name, question?: object) => Promise<Answers[Name]>} */
  ask = (name, question) => ask(name, question, this.controller.signal);

  /** @type {<Name extends keyof Answers>(name: Name, question?: object) => Promise<Answers[Name]>} */
  askAfresh = (name, question) => askAfresh(name, question, this.controller.signal);

  /**
   * What `draw` gives, or else why it gives nothing.
   * @param {() => Promise<Node>} draw
   * @returns {Promise<Node>}
   */
  async attempt(draw) {
    this.pending += 1;
    try {
      return await draw();
    } catch (error) {
      if (this.controller.signal.aborted) {
        return notice("Cancelled.", el("button.button", { click: this.retry }, "Try again"));
      }
      const cause = error instanceof Error ? error.message : String(error);
      return notice(el("span.bad", {}, prose(cause.charAt(0).toUpperCase() + cause.slice(1))));
    } finally {
      this.pending -= 1;
    }
  }

  /**
   * A part that may be slow, and that the rest does not wait for.
   * @param {string} meanwhile
   * @param {() => Promise<Node>} draw
   */
  later(meanwhile, draw) {
    const slot = el("p.waiting", {}, meanwhile);
    void this.attempt(draw).then((part) => {
      const parent = slot.parentElement;
      slot.replaceWith(part);
      if (parent) setTabStops(parent);
    });
    return slot;
  }
}

export class Region {
  /** @type {Drawing | undefined} */
  drawing;
  /** @type {string | undefined} */
  key;

  /**
   * @param {HTMLElement} element
   * @param {() => void} drawn Called after each drawing.
   */
  constructor(element, drawn) {
    this.element = element;
    this.drawn = drawn;
  }

  /**
   * Draws the region again, unless `key` is what it was.
   * @param {string} key
   * @param {(drawing: Drawing) => Promise<Node>} draw
   */
  async show(key, draw) {
    if (key === this.key) return;
    this.cancel();
    const drawing = new Drawing(() => {
      this.key = undefined;
      void this.show(key, draw);
    });
    [this.key, this.drawing] = [key, drawing];
    // Drawing may move elements out of the page, so this is noted first.
    const focus = this.focusedKey();
    this.element.setAttribute("aria-busy", "true");
    const content = await drawing.attempt(() => draw(drawing));
    if (this.drawing !== drawing) return;
    this.element.removeAttribute("aria-busy");
    this.replace(
      content,
      this.focusedKey() ?? (document.activeElement === document.body ? focus : undefined),
    );
    this.drawn();
  }

  cancel() {
    this.drawing?.controller.abort();
  }

  /** For how many milliseconds it has been waiting for the server. */
  get waited() {
    return this.drawing?.pending ? performance.now() - this.drawing.started : 0;
  }

  /** A selector for the focused element, and one for the group that it is in. */
  focusedKey() {
    const focused = document.activeElement;
    if (!focused || !this.element.contains(focused)) return undefined;
    /** @type {(element: Element | null, names: string[]) => string} */
    const selector = (element, names) => {
      const name = names.find((it) => element?.hasAttribute(it));
      return name ? `[${name}="${CSS.escape(element?.getAttribute(name) ?? "")}"]` : ":not(*)";
    };
    const group = selector(focused.closest("[data-arrows]"), ["data-arrows"]);
    const own = selector(focused, ["data-key", "data-sign", "data-type", "data-path"]);
    return [`${group} ${own}`, own, `${group} [tabindex="0"]`, '[tabindex="0"], a, button'];
  }

  /**
   * @param {Node} content
   * @param {string[] | undefined} focus Selectors for what is to have the focus, the best first.
   */
  replace(content, focus) {
    const boxes = () => all(this.element, "[data-scroll]");
    const positions = new Map(boxes().map((box) => [box.dataset.scroll, [box.scrollLeft, box.scrollTop]]));
    this.element.replaceChildren(content);
    setTabStops(this.element);
    for (const box of boxes()) {
      const [position, target] = [positions.get(box.dataset.scroll), box.querySelector("[data-reveal]")];
      if (position) box.scrollTo(position[0], position[1]);
      else if (target) centre(box, target);
    }
    const [focused] = (focus ?? []).flatMap((selector) =>
      all(this.element, selector).filter((it) => !it.closest("[inert]")),
    );
    focused?.focus({ preventScroll: true });
  }
}

/**
 * Scrolls one box, and none around it.
 * @param {Element} box
 * @param {Element} target
 */
function centre(box, target) {
  const [outer, inner] = [box.getBoundingClientRect(), target.getBoundingClientRect()];
  const across = inner.width < outer.width ? inner.left - outer.left - (outer.width - inner.width) / 2 : 0;
  box.scrollBy(across, inner.top - outer.top - (outer.height - inner.height) / 2);
}
