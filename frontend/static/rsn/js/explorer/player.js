/** Playing through time: the events appear in their order, as far as `until` in the address. */

import { byId, inputById } from "../dom.js";
import { moment } from "../format.js";
import { timeText } from "./selection.js";

const WHOLE_MS = 20_000;

export class Player {
  /** @param {import("./scene.js").Change} change */
  constructor(change) {
    this.change = change;
    this.button = byId("play");
    this.slider = inputById("until");
    this.stretch = [0, 1];
    this.frame = 0;
    this.button.addEventListener("click", () => (this.frame ? this.pause() : this.#play()));
    this.slider.addEventListener("input", () => {
      this.pause();
      this.#go(this.slider.valueAsNumber);
    });
  }

  /**
   * @param {number[]} stretch
   * @param {number} until NaN at the end
   */
  draw(stretch, until) {
    const isAtEnd = Number.isNaN(until);
    this.stretch = stretch;
    this.slider.valueAsNumber = isAtEnd ? 1 : (until - stretch[0]) / (stretch[1] - stretch[0]);
    this.slider.ariaValueText = isAtEnd ? "The end" : moment(until);
    byId("reached").textContent = isAtEnd ? "" : moment(until).slice(0, 16);
  }

  pause() {
    cancelAnimationFrame(this.frame);
    this.frame = 0;
    this.button.textContent = "Play";
  }

  #play() {
    const began = performance.now() - (this.slider.valueAsNumber % 1) * WHOLE_MS;
    const step = () => {
      const share = (performance.now() - began) / WHOLE_MS;
      this.#go(share);
      if (share < 1) this.frame = requestAnimationFrame(step);
      else this.pause();
    };
    this.button.textContent = "Pause";
    step();
  }

  /** @param {number} share */
  #go(share) {
    const [start, end] = this.stretch;
    this.change({ until: share < 1 ? timeText(start + share * (end - start)) : "" });
  }
}
