/** What every view of the explorer is given, and how it answers. */

/**
 * @typedef {import("../map/marks.js").SiteMark & {elevation_m: number}} Site
 *
 * @typedef {object} Start As frontend/views/explorer.py gives it
 * @property {string} network
 * @property {string} pages
 * @property {string} api
 * @property {Record<string, string>} types
 * @property {Site[]} sites
 * @property {import("./selection.js").Zone[]} zones
 *
 * @typedef {object} Scene
 * @property {import("./catalogue.js").Catalogue} events
 * @property {URLSearchParams} query
 * @property {Uint32Array} selected By the filters, newest first
 * @property {Uint32Array} shown Those of them that playing has reached
 * @property {Uint32Array} drawn The same, smallest first
 * @property {import("./look.js").Look} look
 * @property {number} chosen A row, or −1
 *
 * @typedef {Record<string, string | string[]>} Changes To the address. An empty one removes
 * @typedef {(changes: Changes) => void} Change
 */

/**
 * @param {Pick<Scene, "events" | "query" | "selected" | "look" | "chosen">} known
 * @param {number} until NaN for no limit
 * @returns {Scene}
 */
export function sceneAt(known, until) {
  const { events, selected } = known;
  const shown = Number.isNaN(until)
    ? selected
    : selected.filter((row) => events.time[row] <= until);
  const isShown = new Uint8Array(events.count);
  for (const row of shown) isShown[row] = 1;
  return { ...known, shown, drawn: events.bySize.filter((row) => isShown[row]) };
}
