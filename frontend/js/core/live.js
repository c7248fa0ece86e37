// Elements that keep themselves up to date.

import { button, h, refill } from "./dom.js";
import { watch } from "./watch.js";

/** A fault must leave a gap, never old figures that pass for new ones. @template T @param {() => T} build */
export function orNothing(build) {
  try {
    return build();
  } catch (error) {
    reportError(error);
    return null;
  }
}

/**
 * Content that is built anew when its inputs change.
 * @param {() => unknown[]} inputs
 * @param {() => Child | Child[]} content
 * @param {Json} [attributes]
 */
export function slot(inputs, content, attributes = {}) {
  const element = h("div", { class: "slot", ...attributes });
  watch(inputs, () => refill(element, ...[orNothing(content)].flat()));
  return element;
}

/**
 * A row for each name. A row follows the state for good, so each is built only once.
 * @param {() => string[]} names
 * @param {(name: string) => HTMLElement} build
 */
export function rowsFor(names, build) {
  /** @type {Map<string, HTMLElement>} */
  const rows = new Map();
  return slot(names, () => names().map((name) => rows.get(name) ?? rows.set(name, build(name)).get(name)));
}

/**
 * Show an element only while it applies.
 * @template {HTMLElement} Part
 * @param {() => unknown} applies
 * @param {Part} element
 */
export function shownIf(applies, element) {
  watch(
    () => [Boolean(applies())],
    () => (element.hidden = !applies()),
  );
  return element;
}

/**
 * An element whose text follows the state.
 * @param {keyof HTMLElementTagNameMap} tag
 * @param {Json} attributes
 * @param {() => string} text
 */
export function liveText(tag, attributes, text) {
  const element = h(tag, attributes);
  watch(
    () => [text()],
    () => (element.textContent = text()),
  );
  return element;
}

/**
 * A button that is switched off while it cannot be used.
 * @param {HTMLButtonElement} element
 * @param {() => unknown} usable
 */
export function enabledIf(usable, element) {
  watch(
    () => [Boolean(usable())],
    () => (element.disabled = !usable()),
  );
  return element;
}

/**
 * @param {string} label
 * @param {() => boolean} pressed
 * @param {() => unknown} click
 * @param {Json} [attributes]
 */
export function toggleButton(label, pressed, click, attributes) {
  const element = button(label, click, attributes);
  watch(
    () => [pressed()],
    () => element.setAttribute("aria-pressed", String(pressed())),
  );
  return element;
}
