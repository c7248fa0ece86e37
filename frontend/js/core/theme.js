// Light or dark: the system's choice, until the user makes their own.

import { storage } from "./storage.js";
import { changed } from "./watch.js";

const STORED_AS = "hedgewatt-theme";
const system = matchMedia("(prefers-color-scheme: dark)");

/** @type {Map<string, string>} */
const colours = new Map();

export const theme = { dark: false };

/** @param {string | null | undefined} choice */
function apply(choice) {
  theme.dark = choice ? choice === "dark" : system.matches;
  document.documentElement.style.colorScheme = theme.dark ? "dark" : "light";
  colours.clear();
  changed();
}

export function followTheme() {
  const follow = () => apply(storage()?.getItem(STORED_AS));
  follow();
  system.addEventListener("change", follow);
}

export function switchTheme() {
  const choice = theme.dark ? "light" : "dark";
  if (theme.dark === system.matches) storage()?.setItem(STORED_AS, choice);
  else storage()?.removeItem(STORED_AS);
  apply(choice);
}

/** A colour of tokens.css as Plotly needs it: resolved for the present theme. @param {string} token */
export function colour(token) {
  let value = colours.get(token);
  if (!value) {
    const probe = document.head.appendChild(document.createElement("meta"));
    probe.style.color = `var(--${token})`;
    value = getComputedStyle(probe).color;
    probe.remove();
    colours.set(token, value);
  }
  return value;
}
