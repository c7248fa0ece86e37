// Asking for a name, or for a second thought, in a dialog.

import { button, h, labelled } from "../core/dom.js";

/** Resolves with whether the user agreed. @param {string} title @param {Child} body @param {string} verb */
function ask(title, body, verb) {
  const actions = h(
    "div",
    { class: "row end" },
    button("Cancel", () => dialog.close()),
    h("button", { class: "primary" }, verb),
  );
  /** @param {Event} event */
  function submit(event) {
    event.preventDefault();
    dialog.close("agreed");
  }
  /** @type {HTMLDialogElement} */
  const dialog = h(
    "dialog",
    { "aria-label": title },
    h("form", { submit }, h("h2", {}, title), body, actions),
  );
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((answer) =>
    dialog.addEventListener("close", () => {
      dialog.remove();
      answer(dialog.returnValue === "agreed");
    }),
  );
}

/** Null if the user backs out. @param {string} title @param {string} suggestion */
export async function askName(title, suggestion) {
  const input = h("input", {
    type: "text",
    value: suggestion.slice(0, 200),
    required: true,
    pattern: ".*\\S.*",
    maxlength: 200,
    focus: () => input.select(),
  });
  return (await ask(title, labelled("Name", input), "Save")) ? input.value.trim() : null;
}

/** @param {string} title @param {string} consequence @param {string} verb */
export function confirmed(title, consequence, verb) {
  return ask(title, h("p", {}, consequence), verb);
}
