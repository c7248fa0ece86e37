// Form controls that are bound to one field of the view.

import { h, labelled, newId, options } from "../core/dom.js";
import { shownIf, toggleButton } from "../core/live.js";
import { always, changed, watch } from "../core/watch.js";
import { asText, FIELDS } from "../state/fields.js";
import { drafts, update, view } from "../state/view.js";

/** @import {View} from "../state/fields.js" */
/** @typedef {[value: string, label: string][]} Choices */

const TYPING_PAUSE_MS = 500;

/** @param {keyof View} key @param {string} text */
export function setFromText(key, text) {
  update({ [key]: FIELDS[key].read(text) });
}

/** @param {keyof View} key @param {Json} attributes @param {() => boolean} [applies] */
export function typedInput(key, attributes, applies) {
  const binding = {
    key,
    value: () => view[key],
    accept: (/** @type {string} */ text) => setFromText(key, text),
  };
  return boundInput(binding, { title: FIELDS[key].declaration?.help, ...attributes }, applies);
}

/**
 * A box to type in, and the line that says what is wrong with its text. Until the text is accepted it
 * counts as a draft, which makes the result out of date.
 * @param {{key: string, value: () => unknown, accept: (text: string) => void}} binding
 * @param {Json} attributes
 * @param {() => boolean} [applies] A box that does not apply is disabled, and holds no draft.
 */
export function boundInput(binding, attributes, applies = () => true) {
  const { key, value } = binding;
  const problem = h("p", { class: "problem", id: newId(), "aria-live": "polite" });
  const input = h("input", {
    type: "number",
    step: "any",
    name: key,
    "aria-describedby": problem.id,
    ...attributes,
  });
  let pause = 0;

  function accept() {
    clearTimeout(pause);
    if (!drafts.has(key)) return;
    try {
      // The browser gives "" for text that it cannot read, which must not pass for an empty box.
      binding.accept(input.validity.badInput ? "?" : input.value.trim());
    } catch (error) {
      problem.textContent = /** @type {RangeError} */ (error).message;
      drafts.set(key, "wrong");
      changed();
    }
  }

  input.addEventListener("input", () => {
    drafts.set(key, "typing");
    changed();
    clearTimeout(pause);
    pause = setTimeout(accept, TYPING_PAUSE_MS);
  });
  input.addEventListener("change", accept);
  input.addEventListener("blur", () => {
    // Half a date raises no other event.
    if (input.validity.badInput) drafts.set(key, "typing");
    accept();
  });
  watch(
    () => [value(), drafts.get(key), applies()],
    () => {
      // A setting may have a second box elsewhere, whose draft must stand.
      if (!input.disabled && !applies() && drafts.delete(key)) changed();
      input.disabled = !applies();
      input.setAttribute("aria-invalid", String(drafts.get(key) === "wrong"));
      if (drafts.has(key)) return;
      problem.textContent = "";
      if (!holds(input, value())) input.value = asText(value());
    },
  );
  return { input, problem };
}

/** "0.90" stays as typed. @param {HTMLInputElement} input @param {unknown} value */
function holds(input, value) {
  return typeof value === "number"
    ? input.valueAsNumber === value
    : !input.validity.badInput && input.value === asText(value);
}

/**
 * @param {string} label
 * @param {keyof View} key
 * @param {Json} [attributes]
 * @param {() => boolean} [applies]
 */
export function typedField(label, key, attributes = {}, applies) {
  const { input, problem } = typedInput(key, attributes, applies);
  return labelled(label, input, problem);
}

/** A field that is there only while it applies. @param {() => boolean} applies @param {string} label @param {keyof View} key @param {Json} [attributes] */
export function fieldIf(applies, label, key, attributes) {
  return shownIf(applies, typedField(label, key, attributes, applies));
}

/** Show what an empty box stands for. @param {HTMLElement} field @param {() => string} text */
export function withDefault(field, text) {
  watch(
    () => [text()],
    () => field.querySelector("input")?.setAttribute("placeholder", text()),
  );
  return field;
}

/**
 * @param {() => Choices} choices
 * @param {() => string} current
 * @param {(value: string) => void} choose
 * @param {Json} [attributes]
 */
export function liveSelect(choices, current, choose, attributes = {}) {
  const select = h("select", { change: () => choose(select.value), ...attributes });
  watch(
    () => choices().flat(),
    () => select.replaceChildren(...options(choices())),
  );
  always(() => {
    if (select.value !== current()) select.value = current();
  });
  return select;
}

/**
 * The declared choices of a setting. Those in `words` come first, and any other goes by its own name.
 * @param {string} label
 * @param {keyof View} key
 * @param {Choices} words
 */
export function selectField(label, key, words) {
  const { choices: values = [], help } = FIELDS[key].declaration ?? {};
  const names = new Map(words);
  /** @type {Choices} */
  const choices = [...new Set([...names.keys(), ...values.map(String)])].map((one) => [
    one,
    names.get(one) ?? one,
  ]);
  const select = liveSelect(
    () => choices,
    () => asText(view[key]),
    (value) => setFromText(key, value),
    { name: key, title: help },
  );
  return labelled(label, select);
}

/** @param {Child} label @param {() => boolean} isOn @param {(isOn: boolean) => void} turn */
export function checkBox(label, isOn, turn) {
  const box = h("input", { type: "checkbox", change: () => turn(box.checked) });
  always(() => (box.checked = isOn()));
  return h("label", { class: "check" }, box, label);
}

/** @param {string} label @param {"like_days" | "try_weights"} key */
export function checkField(label, key) {
  return checkBox(
    label,
    () => view[key],
    (isOn) => update({ [key]: isOn }),
  );
}

/**
 * One box whose text answers a question.
 * @param {string} label
 * @param {HTMLInputElement} input
 * @param {string} verb
 * @param {(text: string) => void} answer
 */
export function answerForm(label, input, verb, answer) {
  /** @param {Event} event */
  function submit(event) {
    event.preventDefault();
    answer(input.value.trim());
  }
  return h("form", { class: "toolbar", submit }, labelled(label, input), h("button", {}, verb));
}

/**
 * A few choices, all in sight.
 * @param {string} label
 * @param {keyof View} key
 * @param {Choices} choices
 * @param {() => unknown} [current]
 */
export function segments(label, key, choices, current = () => view[key]) {
  const buttons = choices.map(([value, text]) =>
    toggleButton(
      text,
      () => current() === value,
      () => setFromText(key, value),
    ),
  );
  return h("div", { class: "segments", role: "group", "aria-label": label }, ...buttons);
}
