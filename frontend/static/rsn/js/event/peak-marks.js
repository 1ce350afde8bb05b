/** While the Magnitude tab is open: each site's window, and the peak that was read in it. */

import { secondsAt, significant } from "../format.js";
import { themed } from "../theme.js";

/** @typedef {import("../waveforms/gestures.js").Point} Point */

const REACH_PX = 6;

export class PeakMarks {
  isShown = false;
  /** @type {{site: string, ends: number[]} | null} */
  #dragged = null;

  /**
   * @param {import("./bench.js").Bench} bench
   * @param {import("./reviewer.js").Reviewer | null} reviewer
   */
  constructor(bench, reviewer) {
    this.bench = bench;
    this.reviewer = reviewer;
    for (const panel of bench.panels) panel.overlays.push(this.#draw);
  }

  /** @param {boolean} isShown */
  show(isShown) {
    this.isShown = isShown;
    for (const panel of this.bench.panels) panel.redraw();
  }

  /**
   * @param {Point} point
   * @returns {import("../waveforms/gestures.js").Grip | null}
   */
  grip({ lane: { site }, panel, time, isOnLabel }) {
    const ends = this.#ends(site);
    const side = ends.findIndex((end) => Math.abs(end - time) * panel.pixelsPerSecond <= REACH_PX);
    if (!this.reviewer || side < 0 || isOnLabel) return null;
    return {
      cursor: "col-resize",
      move: (to) => {
        this.#dragged = { site, ends: ends.with(side, to) };
        this.show(true);
      },
      end: async () => {
        const [start, end] = this.#ends(site).toSorted((a, b) => a - b);
        await this.reviewer?.moveWindow(site, start, end);
        this.#dragged = null;
        this.show(this.isShown);
      },
    };
  }

  /** @param {string} site */
  #part(site) {
    const parts = this.isShown ? this.bench.session.solution.site_magnitudes : [];
    return parts.find((part) => part.site === site);
  }

  /** @param {string} site */
  #ends(site) {
    const [part, { zero }] = [this.#part(site), this.bench.session];
    if (this.#dragged?.site === site) return this.#dragged.ends;
    return [part?.window_start, part?.window_end].flatMap((iso) =>
      iso ? secondsAt(iso, zero) : [],
    );
  }

  /** @type {import("../waveforms/panel.js").Overlay} */
  #draw = (panel, lane, top) => {
    const part = this.#part(lane.site);
    if (!part) return;
    const { context, laneHeight } = panel;
    const [left, right] = this.#ends(lane.site).map((time) => panel.xOf(time));
    context.save();
    context.fillStyle = themed(part.is_used ? "good" : "quiet");
    for (const x of [left, right]) context.fillRect(x - 0.5, top, 1, laneHeight);
    context.globalAlpha = 0.07;
    context.fillRect(left, top, right - left, laneHeight);
    context.globalAlpha = 1;
    const isItsLane = panel === this.bench.all || lane.component?.stream === part.stream;
    if (part.peak_time && isItsLane) {
      const x = panel.xOf(secondsAt(part.peak_time, this.bench.session.zero));
      context.beginPath();
      for (const [across, down] of [
        [-5, 0],
        [5, 0],
        [0, 8],
      ])
        context.lineTo(x + across, top + down);
      context.fill();
      context.textAlign = "left";
      context.fillText(`${significant(part.pd_mm, 2)} mm`, x + 8, top + 6);
    }
    context.restore();
  };
}
