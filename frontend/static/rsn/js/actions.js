/** What a page can do, each by a key and by any button with its name as data-action. */

import { ask } from "./dialogs.js";
import { make } from "./dom.js";

/**
 * @typedef {object} Action
 * @property {string} name
 * @property {string[]} keys As KeyboardEvent.key, letters in lower case, after any "Ctrl+" and "Shift+"
 * @property {string} help
 * @property {() => unknown} run
 */

/** @type {Record<string, string>} */
const KEY_NAMES = { ArrowLeft: "←", ArrowRight: "→", ArrowUp: "↑", ArrowDown: "↓", Escape: "Esc" };

/**
 * @param {string} name
 * @param {string[]} keys
 * @param {string} help
 * @param {() => unknown} run
 * @returns {Action}
 */
export const action = (name, keys, help, run) => ({ name, keys, help, run });

/** @param {Record<string, Action[]>} groups Under the headings that "?" lists them by */
export function bindActions(groups) {
  const actions = [
    ...Object.values(groups).flat(),
    action("help", ["?"], "", () => listKeys(groups)),
  ];
  // After the pointer has worked a control, keys are for the traces again and not for that control.
  let isPointing = false;
  document.addEventListener("pointerdown", () => {
    isPointing = true;
  });
  document.addEventListener("change", ({ target }) => {
    if (isPointing && target instanceof HTMLSelectElement) target.blur();
  });
  document.addEventListener("click", (event) => {
    const button = /** @type {Element} */ (event.target).closest("[data-action]");
    actions.find(({ name }) => name === button?.getAttribute("data-action"))?.run();
  });
  document.addEventListener("keydown", (event) => {
    isPointing = false;
    // AltGr, which some keyboards need for [ and ], arrives as Alt with Ctrl.
    if ((event.altKey && !event.ctrlKey) || belongsToTarget(event)) return;
    const found = actions.find(({ keys }) => keys.includes(keyOf(event)));
    if (!found) return;
    event.preventDefault();
    if (!event.repeat || !groups.Review?.includes(found)) found.run();
  });
}

/** @param {Record<string, Action[]>} groups */
function listKeys(groups) {
  /** @param {string} key */
  const named = (key) =>
    key
      .replace(/Arrow\w+|Escape/, (name) => KEY_NAMES[name])
      .replace(/(^|\+)[a-z]$/, (end) => end.toUpperCase());
  const lists = Object.entries(groups).map(([heading, actions]) => {
    const rows = actions
      .filter(({ keys }) => keys.length)
      .flatMap(({ keys, help }) => [
        make("dt", {}, make("kbd", {}, named(keys[0]))),
        make("dd", {}, help),
      ]);
    return (
      rows.length > 0 &&
      make("section", {}, make("h3", {}, heading), make("dl", { class: "facts" }, ...rows))
    );
  });
  ask("Keys", [make("div", { class: "keys" }, ...lists)], [], "Close");
}

/** @param {string} name */
export function buttonFor(name) {
  return /** @type {HTMLButtonElement | null} */ (
    document.querySelector(`[data-action="${name}"]`)
  );
}

/** @param {KeyboardEvent} event */
function keyOf({ key, ctrlKey, altKey, metaKey, shiftKey }) {
  // A sign such as ? or + already says that Shift is down.
  const isSign = key.length === 1 && key.toLowerCase() === key.toUpperCase();
  const prefix =
    ((ctrlKey && !altKey) || metaKey ? "Ctrl+" : "") + (shiftKey && !isSign ? "Shift+" : "");
  return prefix + (key.length === 1 ? key.toLowerCase() : key);
}

/** @param {KeyboardEvent} event */
function belongsToTarget({ target, key }) {
  const element = /** @type {Element} */ (target);
  if (element.closest("input:not([type=checkbox]), textarea, select, dialog[open]")) return true;
  if (element.closest(".map") && (key.startsWith("Arrow") || "+-=".includes(key))) return true;
  return (key === "Enter" || key === " ") && Boolean(element.closest("button, a, input, summary"));
}
