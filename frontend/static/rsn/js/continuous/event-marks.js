/** Events, drawn as lines through continuous data. */

import { themed } from "../theme.js";

/** @typedef {NonNullable<import("../waveforms/bundle.js").Bundle["events"]>} Events */

const REACH_PX = 5;

/**
 * @param {() => Events} events Largest first
 * @param {number} zero
 * @param {boolean} labelsEveryLane
 * @returns {import("../waveforms/panel.js").Overlay}
 */
export function eventMarks(events, zero, labelsEveryLane = false) {
  return (panel, lane, top) => {
    const { context, viewport } = panel;
    /** @type {number[]} */
    const labelled = [];
    context.fillStyle = context.strokeStyle = themed("event");
    context.textAlign = "right";
    for (const event of events()) {
      const time = event.time - zero;
      if (time - lane.shift < viewport.start || time - lane.shift > viewport.end) continue;
      const x = Math.round(panel.xOf(time)) + 0.5;
      context.setLineDash(event.is_reviewed ? [] : [3, 3]);
      context.beginPath();
      context.moveTo(x, top);
      context.lineTo(x, top + panel.laneHeight);
      context.stroke();
      if ((top === 0 || labelsEveryLane) && labelled.every((other) => Math.abs(other - x) > 80)) {
        context.fillText(event.label, x - 4, top + panel.laneHeight - 8);
        labelled.push(x);
      }
    }
  };
}

/**
 * @param {Events} events
 * @param {number} zero
 * @param {import("../waveforms/gestures.js").Point} point
 */
export function eventAt(events, zero, { panel, time }) {
  return events.find(
    (event) => Math.abs(event.time - zero - time) * panel.pixelsPerSecond <= REACH_PX,
  );
}
