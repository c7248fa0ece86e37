// Light or dark: the system's choice, until the user makes their own.

import { changed } from "./watch.js";

const STORED_AS = "hedgewatt-theme";
const system = matchMedia("(prefers-color-scheme: dark)");

/** @type {Map<string, string>} */
const colours = new Map();

export const theme = { dark: false };

/** @param {string | null} choice */
function apply(choice) {
  theme.dark = choice ? choice === "dark" : system.matches;
  document.documentElement.style.colorScheme = theme.dark ? "dark" : "light";
  colours.clear();
  changed();
}

export function followTheme() {
  apply(localStorage.getItem(STORED_AS));
  system.addEventListener("change", () => apply(localStorage.getItem(STORED_AS)));
}

export function switchTheme() {
  const dark = !theme.dark;
  if (dark === system.matches) localStorage.removeItem(STORED_AS);
  else localStorage.setItem(STORED_AS, dark ? "dark" : "light");
  apply(localStorage.getItem(STORED_AS));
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
