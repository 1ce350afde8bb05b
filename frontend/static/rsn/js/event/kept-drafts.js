/** Unsaved picks, kept in this browser so that they outlive a reload, a dropped line or a sign-in. */

/**
 * @typedef {import("./draft.js").Version} Version
 * @typedef {{zero: number, version: Version, saved: Version, basis: number}} Kept
 */

/** @param {string} id An event's */
const keyOf = (id) => `rsn-draft ${document.documentElement.dataset.user} ${id}`;

/**
 * @param {string} id
 * @returns {Kept | null}
 */
export function keptDraft(id) {
  return JSON.parse(sessionStorage.getItem(keyOf(id)) ?? localStorage.getItem(keyOf(id)) ?? "null");
}

/**
 * @param {string} id
 * @param {Kept | null} kept Null forgets it
 * @returns {boolean} Whether the browser had room
 */
export function keepDraft(id, kept) {
  try {
    // The tab's own copy is safe from other tabs, and the browser's outlives the tab.
    for (const storage of [sessionStorage, localStorage]) {
      if (kept) storage.setItem(keyOf(id), JSON.stringify(kept));
      else storage.removeItem(keyOf(id));
    }
    return true;
  } catch {
    return false;
  }
}
