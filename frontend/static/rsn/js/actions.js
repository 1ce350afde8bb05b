/** What a page can do, each by a key and by any button with its name as data-action. */

/**
 * @typedef {object} Action
 * @property {string} name
 * @property {string[]} keys As KeyboardEvent.key, letters in lower case, after any "Ctrl+" and "Shift+"
 * @property {string} help
 * @property {() => unknown} run
 */

/** @param {Action[]} actions */
export function bindActions(actions) {
  document.addEventListener("click", (event) => {
    const button = /** @type {Element} */ (event.target).closest("[data-action]");
    actions.find(({ name }) => name === button?.getAttribute("data-action"))?.run();
  });
  document.addEventListener("keydown", (event) => {
    if (event.altKey || belongsToTarget(event)) return;
    const action = actions.find(({ keys }) => keys.includes(keyOf(event)));
    if (!action) return;
    event.preventDefault();
    action.run();
  });
}

/** @param {string} name */
export function buttonFor(name) {
  return /** @type {HTMLButtonElement | null} */ (
    document.querySelector(`[data-action="${name}"]`)
  );
}

/** @param {KeyboardEvent} event */
function keyOf({ key, ctrlKey, metaKey, shiftKey }) {
  // A sign such as ? or + already says that Shift is down.
  const isSign = key.length === 1 && key.toLowerCase() === key.toUpperCase();
  const prefix = (ctrlKey || metaKey ? "Ctrl+" : "") + (shiftKey && !isSign ? "Shift+" : "");
  return prefix + (key.length === 1 ? key.toLowerCase() : key);
}

/** @param {KeyboardEvent} event */
function belongsToTarget({ target, key }) {
  const element = /** @type {Element} */ (target);
  if (element.closest("input:not([type=checkbox]), textarea, dialog[open]")) return true;
  if (element.closest("select, .map") && (key.startsWith("Arrow") || "+-=".includes(key)))
    return true;
  return (key === "Enter" || key === " ") && Boolean(element.closest("button, a, input, summary"));
}
