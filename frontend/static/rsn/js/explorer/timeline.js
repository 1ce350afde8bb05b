/** Magnitude against time. A drag across it sets the filters' stretch of time. */

import { canvasById } from "../dom.js";
import { themed } from "../theme.js";
import { extent, idOf } from "./catalogue.js";
import { Dots } from "./dots.js";
import { label, numberTicks, rule, timeTicks } from "./ruling.js";
import { timeIn, timeText } from "./selection.js";

/** @typedef {import("./scene.js").Scene} Scene */

const MARGIN = { left: 40, right: 16, top: 10, bottom: 20 };

/**
 * The filters' stretch. An open end reaches the first event, or now.
 * @param {Pick<Scene, "events" | "selected" | "query">} scene
 */
export function stretchOf({ events, selected, query }) {
  const [start, end] = ["start", "end"].map((name) => timeIn(query.get(name)));
  const [now, newest] = [Date.now() / 1000, events.time[selected[0]]];
  const oldest = events.time[selected[selected.length - 1]] ?? (end || now) - 86400;
  // A catalogue that ended long ago should still fill the timeline.
  const isPast = Number.isNaN(start) && now - newest > Math.max(newest - oldest, 86400);
  const last = Number.isNaN(end) ? (isPast ? newest : Math.max(now, newest || now)) : end;
  const spare = Math.max(0.01 * (last - oldest), 30);
  const first = Number.isNaN(start) ? oldest - spare : start;
  return [first, Math.max(Number.isNaN(end) ? last + spare : last, first + 1)];
}

export class Timeline {
  /** @param {import("./scene.js").Change} change */
  constructor(change) {
    const canvas = canvasById("timeline");
    const dots = new Dots(canvas);
    this.dots = dots;
    this.timeAt = (/** @type {number} */ x) => x;
    let from = 0;
    /** @type {ImageData | null} */
    let beneath = null;
    canvas.addEventListener("pointerdown", ({ offsetX, pointerId }) => {
      [from, beneath] = [offsetX, dots.pen.getImageData(0, 0, canvas.width, canvas.height)];
      canvas.setPointerCapture(pointerId);
    });
    canvas.addEventListener("pointermove", ({ offsetX, offsetY }) => {
      if (!beneath) return dots.hover(canvas, offsetX, offsetY);
      dots.pen.putImageData(beneath, 0, 0);
      dots.pen.fillStyle = `${themed("accent")}40`;
      dots.pen.fillRect(from, 0, offsetX - from, dots.height - MARGIN.bottom);
    });
    const lift = () => {
      if (beneath) dots.pen.putImageData(beneath, 0, 0);
      beneath = null;
    };
    canvas.addEventListener("pointercancel", lift);
    canvas.addEventListener("pointerup", ({ offsetX, offsetY }) => {
      if (!beneath || !dots.last) return;
      lift();
      if (Math.abs(offsetX - from) < 5) {
        const row = dots.at(offsetX, offsetY);
        return change({ event: row >= 0 ? idOf(dots.last.scene.events, row) : "" });
      }
      const [start, end] = [from, offsetX].map(this.timeAt).sort((a, b) => a - b);
      change({ start: timeText(start), end: timeText(Math.max(end, start + 1)), until: "" });
    });
  }

  /**
   * @param {Scene} scene
   * @param {number} until How far playing has come, or NaN
   */
  draw(scene, until) {
    const { events, selected } = scene;
    const { dots } = this;
    const pen = dots.clear();
    const [start, end] = stretchOf(scene);
    const [right, floor] = [dots.width - MARGIN.right, dots.height - MARGIN.bottom];
    const hasUnsized = selected.some((row) => Number.isNaN(events.magnitude[row]));
    const [least, most] = extent(events.magnitude, selected);
    const [low, high] = least <= most ? [least - 0.3, most + 0.3] : [0, 3];
    const base = floor - (hasUnsized ? 16 : 0);
    const perSecond = (right - MARGIN.left) / (end - start);
    const x = (/** @type {number} */ time) => MARGIN.left + (time - start) * perSecond;
    const y = (/** @type {number} */ m) =>
      Number.isNaN(m) ? floor - 7 : base - ((m - low) / (high - low)) * (base - MARGIN.top);
    this.timeAt = (/** @type {number} */ at) =>
      Math.min(Math.max(start + (at - MARGIN.left) / perSecond, start), end);
    for (const { at, text } of numberTicks(low, high, (base - MARGIN.top) / 18)) {
      rule(pen, [
        [MARGIN.left, y(at)],
        [right, y(at)],
      ]);
      label(pen, `M ${text}`, [MARGIN.left - 5, y(at)], "right");
    }
    if (hasUnsized) label(pen, "None", [MARGIN.left - 5, y(NaN)], "right");
    rule(
      pen,
      [
        [MARGIN.left, floor],
        [right, floor],
      ],
      "edge",
    );
    for (const { at, text } of timeTicks(start, end, (right - MARGIN.left) / 105)) {
      rule(
        pen,
        [
          [x(at), floor],
          [x(at), floor + 4],
        ],
        "edge",
      );
      label(pen, text, [x(at), floor + 12], x(at) > dots.width - 35 ? "right" : "center");
    }
    dots.draw(scene, {
      x: (row) => x(events.time[row]),
      y: (row) => y(events.magnitude[row]),
      scale: 0.6,
    });
    if (!Number.isNaN(until))
      rule(
        pen,
        [
          [x(until), 0],
          [x(until), floor],
        ],
        "ink",
      );
  }
}
