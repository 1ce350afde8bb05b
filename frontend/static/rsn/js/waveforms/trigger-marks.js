/** Triggers, drawn as small arrowheads along the top of their sites' lanes. */

import { themed } from "../theme.js";

/**
 * @param {() => {triggers: [string, number][], zero: number}} source Times in seconds since 1970
 * @returns {import("./panel.js").Overlay}
 */
export function triggerMarks(source) {
  return (panel, lane, top) => {
    const { context } = panel;
    const { triggers, zero } = source();
    context.fillStyle = themed("warn");
    context.beginPath();
    for (const [site, time] of triggers) {
      if (site !== lane.site) continue;
      const x = panel.xOf(time - zero);
      context.moveTo(x - 3.5, top);
      context.lineTo(x + 3.5, top);
      context.lineTo(x, top + 6);
    }
    context.fill();
  };
}
