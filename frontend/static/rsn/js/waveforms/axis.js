/** The time axis. */

import { fixed, moment, timeOfDay, ZONE, zoneOffset } from "../format.js";
import { themed } from "../theme.js";
import { GUTTER, Surface } from "./surface.js";

const STEPS_S = [0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 30]
  .concat([1, 2, 5, 10, 20, 30].map((minutes) => minutes * 60))
  .concat([1, 2, 3, 6, 12, 24, 48, 120, 240].map((hours) => hours * 3600));
const LEAST_APART_PX = 95;

export class Axis extends Surface {
  /** Seconds since 1970 at the viewport's 0. */
  zero = 0;
  /** What the viewport's 0 is, if not a time of day: a phase, or "hour". */
  relativeTo = "";

  draw() {
    const { context, viewport, relativeTo } = this;
    context.clearRect(0, 0, this.width, this.height);
    context.fillStyle = themed("quiet");
    context.textAlign = "left";
    const title = { "": ZONE.split("/").at(-1), hour: "Past the hour" }[relativeTo];
    context.fillText(title ?? `After ${relativeTo}`, 12, this.height / 2, GUTTER - 16);
    const step = STEPS_S.find((one) => one * this.pixelsPerSecond >= LEAST_APART_PX) ?? 864_000;
    const decimals = Math.max(-Math.floor(Math.log10(step)), 0);
    // Ticks fall on round times of the zone on show.
    const phase =
      step < 1 || relativeTo ? 0 : (this.zero + zoneOffset(this.zero + viewport.start)) % step;
    const first = Math.ceil((viewport.start + phase) / step) * step - phase;
    for (let time = first; time < viewport.end; time += step) {
      const x = Math.round(this.xOf(time));
      context.fillRect(x, 0, 1, this.height);
      context.fillText(this.#label(time, step, decimals), x + 4, this.height / 2);
    }
  }

  /**
   * @param {number} time
   * @param {number} step
   * @param {number} decimals
   */
  #label(time, step, decimals) {
    if (this.relativeTo)
      return step < 60 ? `${fixed(time, decimals)} s` : `${fixed(time / 60, 0)} min`;
    const clock = timeOfDay(this.zero + time, decimals);
    if (step < 60) return clock;
    return clock === "00:00:00" || step >= 86_400
      ? moment(this.zero + time).slice(0, 10)
      : clock.slice(0, 5);
  }
}
