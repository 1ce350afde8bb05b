/** The colours of theme.css, for what is drawn on a canvas. */

const DARK = matchMedia("(prefers-color-scheme: dark)");
/** @type {Map<string, string>} */
const known = new Map();
DARK.addEventListener("change", () => known.clear());

/** @param {string} name A CSS variable, without its dashes */
export function themed(name) {
  const value =
    known.get(name) ?? getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
  known.set(name, value);
  return value.trim();
}

/** @param {() => void} redraw */
export const onThemeChange = (redraw) => DARK.addEventListener("change", redraw);
