// Building elements. Strings always become text nodes, so a user's text can never turn into markup.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Json} [attributes] Functions listen to the event of that name; false and null are left out.
 * @param {Child[]} children
 */
export function h(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...present(children));
  return element;
}

/** @param {Child[]} children */
function present(children) {
  return /** @type {(Node | string)[]} */ (children.filter(Boolean));
}

/**
 * Replace the children. The keyboard's focus passes to the new element with the same `data-key`.
 * @param {HTMLElement} parent
 * @param {Child[]} children
 */
export function refill(parent, ...children) {
  const focused = document.activeElement;
  const key = parent.contains(focused) && focused?.getAttribute("data-key");
  parent.replaceChildren(...present(children));
  if (key) focusKey(parent, key);
}

/** @param {HTMLElement} parent @param {string} key */
export function focusKey(parent, key) {
  /** @type {HTMLElement | null} */ (parent.querySelector(`[data-key="${CSS.escape(key)}"]`))?.focus();
}

/** @param {string} label @param {() => unknown} click @param {Json} [attributes] */
export function button(label, click, attributes = {}) {
  return h("button", { type: "button", click, "data-key": label, ...attributes }, label);
}

/** @param {[value: string, label: string][]} choices @param {string} [chosen] */
export function options(choices, chosen) {
  return choices.map(([value, label]) => h("option", { value, selected: value === chosen }, label));
}

let lastId = 0;

export function newId() {
  return `part-${++lastId}`;
}

/** A control under its label. @param {Child} label @param {HTMLElement} control @param {Child[]} below */
export function labelled(label, control, ...below) {
  control.id ||= newId();
  return h("div", { class: "field" }, h("label", { for: control.id }, label), control, ...below);
}

/** @param {string} title @param {Json} attributes @param {Child[]} children */
export function card(title, attributes, ...children) {
  return h("section", { class: "card", "aria-label": title, ...attributes }, h("h3", {}, title), ...children);
}

/** A list of named facts. @param {[name: string, value: string | null][]} entries */
export function facts(entries) {
  const known = entries.filter(([, value]) => value);
  return h(
    "dl",
    { class: "facts" },
    ...known.map(([name, value]) => h("div", {}, h("dt", {}, name), h("dd", {}, value))),
  );
}

/** @param {string[]} lines */
export function bullets(lines) {
  return lines.length > 0 && h("ul", { class: "bullets" }, ...lines.map((line) => h("li", {}, line)));
}
