/** The wheel zooms and a drag pans, unless the pointer has hold of something. */

import { GUTTER } from "./surface.js";

/**
 * @typedef {object} Point
 * @property {import("./panel.js").Panel} panel
 * @property {import("./panel.js").Lane} lane
 * @property {number} time
 * @property {number} depth Down the lane, in pixels
 * @property {boolean} isOnLabel
 *
 * @typedef {{cursor: string, move: (time: number) => void, drop: () => void}} Grip
 * @typedef {object} Hands
 * @property {(point: Point, event: PointerEvent) => Grip | null} grip What a drag from here moves
 * @property {(point: Point) => void} click
 * @property {(point: Point | null) => void} hover
 */

const DRAG_FROM_PX = 3;

/**
 * @param {import("./panel.js").Panel} panel
 * @param {Hands} hands
 */
export function attachGestures(panel, hands) {
  const { canvas } = panel;
  /** @type {{x: number, point: Point, grip: Grip | null, isDragging: boolean} | null} */
  let press = null;
  const xOf = (/** @type {MouseEvent} */ event) => event.clientX - canvas.getBoundingClientRect().x;

  canvas.addEventListener("wheel", (event) => onWheel(panel, event, xOf(event)), {
    passive: false,
  });
  canvas.addEventListener("pointerdown", (event) => {
    const point = pointAt(panel, event);
    if (event.button !== 0 || !point) return;
    canvas.setPointerCapture(event.pointerId);
    press = { x: event.clientX, point, grip: hands.grip(point, event), isDragging: false };
  });
  canvas.addEventListener("pointermove", (event) => {
    if (!press) {
      const point = pointAt(panel, event);
      canvas.style.cursor = point?.isOnLabel
        ? "pointer"
        : ((point && hands.grip(point, event)?.cursor) ?? "crosshair");
      return hands.hover(point);
    }
    press.isDragging ||= Math.abs(event.clientX - press.x) >= DRAG_FROM_PX;
    if (!press.isDragging) return;
    const time = panel.timeAt(xOf(event));
    if (press.grip) press.grip.move(time);
    else panel.viewport.pan(press.point.time - time);
  });
  for (const name of ["pointerup", "pointercancel"]) {
    canvas.addEventListener(name, () => {
      if (press?.isDragging) press.grip?.drop();
      else if (press && name === "pointerup") hands.click(press.point);
      press = null;
    });
  }
  canvas.addEventListener("pointerleave", () => hands.hover(null));
}

/**
 * @param {import("./panel.js").Panel} panel
 * @param {MouseEvent} event
 * @returns {Point | null}
 */
function pointAt(panel, event) {
  const box = panel.canvas.getBoundingClientRect();
  const [x, y] = [event.clientX - box.x, event.clientY - box.y];
  const lane = panel.laneAt(y);
  if (!lane) return null;
  return { panel, lane, time: panel.timeAt(x), depth: y % panel.laneHeight, isOnLabel: x < GUTTER };
}

/**
 * @param {import("./panel.js").Panel} panel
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
