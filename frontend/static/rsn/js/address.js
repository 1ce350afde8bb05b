/** Keeping a view in the page's address, so that a link or a reload restores it. */

const SETTLE_MS = 150;
let timer = 0;

/** What the address holds now. */
export const addressed = () => new URLSearchParams(location.search);

/**
 * Write once things are still: browsers limit how often an address may change.
 * @param {() => Record<string, string | number | boolean> | URLSearchParams} view
 *   Empty values are left out
 */
export function keepInAddress(view) {
  clearTimeout(timer);
  timer = setTimeout(() => {
    const all = view();
    const pairs = all instanceof URLSearchParams ? [...all] : Object.entries(all);
    const given = pairs.filter(([, value]) => value);
    const query = new URLSearchParams(given.map(([name, value]) => [name, String(value)]));
    history.replaceState(history.state, "", `?${query}`);
  }, SETTLE_MS);
}

/**
 * Show the stretch that the address names, if it names one.
 * @param {import("./waveforms/viewport.js").Viewport} viewport
 * @param {number} zero
 */
export function restoreStretch(viewport, zero, query = addressed()) {
  const [start, length] = [Number(query.get("start")), Number(query.get("length"))];
  const isGiven = Math.abs(start) < 1e10 && start !== 0 && length > 0 && length < 1e9;
  if (isGiven) viewport.show(start - zero, start - zero + length);
  return isGiven;
}

/**
 * @param {import("./waveforms/viewport.js").Viewport} viewport
 * @param {number} zero
 */
export function stretchOf(viewport, zero) {
  return { start: (zero + viewport.start).toFixed(6), length: Number(viewport.length.toFixed(6)) };
}
