/** Buttons that copy the text of the element that they name. */

import { byId } from "../dom.js";

document.addEventListener("click", async ({ target }) => {
  const id = /** @type {HTMLElement} */ (target).dataset.copies;
  if (!id) return;
  getSelection()?.selectAllChildren(byId(id));
  // The clipboard is closed to pages that are not served over HTTPS.
  const copying = navigator.clipboard?.writeText(byId(id).textContent ?? "");
  const isCopied = await copying?.then(
    () => true,
    () => false,
  );
  /** @type {HTMLElement} */ (target).textContent = isCopied ? "Copied" : "Press Ctrl+C";
});
