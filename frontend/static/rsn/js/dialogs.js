/** Asking the user a question that must be answered before going on. */

import { make } from "./dom.js";

/**
 * @param {string} title
 * @param {import("./dom.js").Child[]} content
 * @param {string[]} choices The first is the usual one
 * @param {string} dismissal
 * @returns {Promise<string>} The choice, or "" if the dialog was dismissed
 */
export function ask(title, content, choices, dismissal = "Cancel") {
  const buttons = choices.map((choice, n) =>
    make("button", { value: choice, class: !n && "primary" }, choice),
  );
  const row = make(
    "form",
    { method: "dialog", class: "filters" },
    ...buttons,
    make("button", {}, dismissal),
  );
  const dialog = make("dialog", { "aria-label": title }, make("h2", {}, title), ...content, row);
  document.body.append(dialog);
  dialog.showModal();
  dialog.scrollTop = 0; // The focus goes to the buttons, which may be far down.
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue);
    });
  });
}
