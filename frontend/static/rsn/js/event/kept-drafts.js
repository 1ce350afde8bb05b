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
  return JSON.parse(localStorage.getItem(keyOf(id)) ?? "null");
}

/**
 * @param {string} id
 * @param {Kept | null} kept Null forgets it
 * @returns {boolean} Whether the browser had room
 */
export function keepDraft(id, kept) {
  try {
    if (kept) localStorage.setItem(keyOf(id), JSON.stringify(kept));
    else localStorage.removeItem(keyOf(id));
    return true;
  } catch {
    return false;
  }
}
