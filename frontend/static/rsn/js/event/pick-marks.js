/** Picks and predicted arrivals, drawn over a lane. */

import { themed } from "../theme.js";
import { keyOf } from "./draft.js";

/** @type {import("./types.js").Phase[]} */
export const PHASES = ["P", "S"];
/** Bracket handles lie in this strip at the foot of a tall lane. */
export const HANDLE_PX = 20;
const TALL_PX = 56;

/** @param {import("../waveforms/panel.js").Panel} panel */
export const hasHandles = (panel) => panel.laneHeight >= TALL_PX;

/**
 * @param {import("./bench.js").Bench} bench
 * @returns {import("../waveforms/panel.js").Overlay}
 */
export function pickMarks(bench) {
  return (panel, lane, top) => {
    const { session } = bench;
    for (const phase of PHASES) {
      const { context } = panel;
      context.save();
      context.fillStyle = context.strokeStyle = themed(phase.toLowerCase());
      const due = session.predicted(lane.site, phase);
      if (due !== null) drawPredicted(panel, panel.xOf(due), top);
      const pick = session.draft.find(keyOf({ site: lane.site, phase }));
      if (pick) drawPick(panel, pick, top, keyOf(pick) === bench.chosenPick);
      context.restore();
    }
  };
}

/**
 * @param {import("../waveforms/panel.js").Panel} panel
 * @param {number} x
 * @param {number} top
 */
function drawPredicted({ context, laneHeight }, x, top) {
  const foot = top + laneHeight - 1;
  context.beginPath();
  context.moveTo(x - 4, foot);
  context.lineTo(x, foot - 6);
  context.lineTo(x + 4, foot);
  context.stroke();
}

/**
 * An automatic pick is dashed with a bare letter; an analyst's is solid with a flag.
 * @param {import("../waveforms/panel.js").Panel} panel
 * @param {import("./draft.js").Pick} pick
 * @param {number} top
 * @param {boolean} isChosen
 */
function drawPick(panel, pick, top, isChosen) {
  const { context, laneHeight } = panel;
  if (!pick.is_enabled) context.fillStyle = context.strokeStyle = themed("quiet");
  const x = panel.xOf(pick.time);
  const [left, right] = [panel.xOf(pick.time - pick.lower_s), panel.xOf(pick.time + pick.upper_s)];
  context.globalAlpha = 0.14;
  context.fillRect(left, top, right - left, laneHeight);
  context.globalAlpha = 1;
  context.lineWidth = 1.5;
  if (hasHandles(panel)) drawBrackets(context, left, right, top + laneHeight - 8);
  context.lineWidth = isChosen ? 2.5 : 1.5;
  context.setLineDash(pick.is_automatic ? [4, 3] : []);
  context.beginPath();
  context.moveTo(x, top);
  context.lineTo(x, top + laneHeight);
  context.stroke();
  drawFlag(context, pick, x, top);
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {number} left
 * @param {number} right
 * @param {number} foot
 */
function drawBrackets(context, left, right, foot) {
  context.beginPath();
  for (const [x, inward] of [
    [left, 3],
    [right, -3],
  ]) {
    context.moveTo(x + inward, foot - 11);
    context.lineTo(x, foot - 11);
    context.lineTo(x, foot);
    context.lineTo(x + inward, foot);
  }
  context.stroke();
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {import("./draft.js").Pick} pick
 * @param {number} x
 * @param {number} top
 */
function drawFlag(context, pick, x, top) {
  const arrow = { positive: "↑", negative: "↓" }[pick.polarity] ?? "";
  const text = pick.phase + arrow + (pick.is_enabled ? "" : " off");
  context.font = `${pick.is_automatic ? "italic" : ""} 700 10px ${themed("font")}`;
  const width = context.measureText(text).width + 7;
  if (!pick.is_automatic) {
    context.fillRect(x - width, top, width, 13);
    context.fillStyle = themed("surface");
  }
  context.textAlign = "right";
  context.fillText(text, x - 4, top + 7);
}
