/** The wheel zooms and a drag pans, unless the pointer has hold of something. */

import { GUTTER } from "./surface.js";

/**
 * @typedef {import("./panel.js").Panel} Panel
 * @typedef {object} Point
 * @property {Panel} panel
 * @property {number} x
 * @property {number} y
 * @property {import("./panel.js").Lane} lane
 * @property {number} time The lane's own
 * @property {number} depth Down the lane, in pixels
 * @property {boolean} isOnLabel
 *
 * @typedef {{cursor: string, move: (time: number) => void, end?: () => void}} Grip
 * @typedef {object} Hands
 * @property {(point: Point, event: PointerEvent) => Grip | null} grip What a drag from here moves
 * @property {(point: Point) => void} click
 * @property {(point: Point | null) => void} hover
 *
 * @typedef {{point: Point, grip: Grip | null, way: "" | "across" | "down", y: number}} Press
 */

const DRAG_FROM_PX = 3;

/**
 * What is at this place on the panel now.
 * @param {Panel} panel
 * @param {{x: number, y: number}} place
 * @returns {Point | null}
 */
export function pointAt(panel, { x, y }) {
  const lane = panel.lanes[Math.floor(y / panel.laneHeight)];
  if (!lane) return null;
  const time = panel.timeAt(x) + lane.shift;
  return { panel, x, y, lane, time, depth: y % panel.laneHeight, isOnLabel: x < GUTTER };
}

/**
 * @param {Panel} panel
 * @param {Hands} hands
 */
export function attachGestures(panel, hands) {
  const { canvas } = panel;
  /** @type {Press | null} */
  let press = null;
  /** @param {MouseEvent} event */
  const placeOf = ({ clientX, clientY }) => {
    const box = canvas.getBoundingClientRect();
    return { x: clientX - box.x, y: clientY - box.y };
  };

  canvas.addEventListener("wheel", (event) => onWheel(panel, event, placeOf(event).x), {
    passive: false,
  });
  canvas.addEventListener("pointerdown", (event) => {
    const point = pointAt(panel, placeOf(event));
    if (event.button !== 0 || !point) return;
    canvas.setPointerCapture(event.pointerId);
    press = { point, grip: hands.grip(point, event), way: "", y: point.y };
  });
  canvas.addEventListener("pointermove", (event) => {
    const point = pointAt(panel, placeOf(event));
    if (press) onDrag(press, placeOf(event), event);
    else if (point?.isOnLabel) canvas.style.cursor = "pointer";
    else canvas.style.cursor = (point && hands.grip(point, event)?.cursor) ?? "crosshair";
    hands.hover(point);
  });
  for (const name of ["pointerup", "pointercancel"]) {
    canvas.addEventListener(name, () => {
      if (press && !press.way && name === "pointerup") hands.click(press.point);
      if (press?.way) press.grip?.end?.();
      press = null;
    });
  }
  canvas.addEventListener("pointerleave", () => hands.hover(null));
}

/**
 * @param {Press} press
 * @param {{x: number, y: number}} place
 * @param {PointerEvent} event
 */
function onDrag(press, { x, y }, event) {
  const { panel, lane } = press.point;
  const [across, down] = [Math.abs(x - press.point.x), Math.abs(y - press.point.y)];
  if (!press.way && across >= DRAG_FROM_PX) press.way = "across";
  // Only a plainly upright drag is meant for the amplitude. A finger's scrolls the page.
  const mayLift = !press.grip && event.pointerType === "mouse";
  if (!press.way && mayLift && down >= 3 * DRAG_FROM_PX) press.way = "down";
  const time = panel.timeAt(x) + lane.shift;
  if (press.way === "across" && press.grip) press.grip.move(time);
  else if (press.way === "across") panel.viewport.pan(press.point.time - time);
  else if (press.way && event.shiftKey) panel.viewport.amplify(Math.exp((press.y - y) / 60));
  else if (press.way) panel.viewport.lower((y - press.y) / panel.laneHeight);
  press.y = y;
}

/**
 * @param {Panel} panel
 * @param {WheelEvent} event
 * @param {number} x
 */
function onWheel(panel, event, x) {
  if (x < GUTTER) return; // Over the labels it scrolls the list.
  event.preventDefault();
  const unit = event.deltaMode ? 33 : 1;
  const [across, along] = [event.deltaX * unit, event.deltaY * unit];
  // With Shift held, browsers report the wheel as turning sideways.
  if (event.shiftKey) panel.viewport.amplify(Math.exp(-(along || across) / 300));
  else if (Math.abs(across) > Math.abs(along)) panel.viewport.pan(across / panel.pixelsPerSecond);
  else panel.viewport.zoom(Math.exp(-along / 400), panel.timeAt(x));
}
