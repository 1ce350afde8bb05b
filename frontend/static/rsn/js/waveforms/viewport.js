/** The stretch of time on show, and how much the traces are enlarged. */

const SHORTEST_S = 0.01;

export class Viewport extends EventTarget {
  start = 0;
  end = 1;
  gain = 1;
  /** How far the traces are moved down, in lanes. */
  drop = 0;
  /** The middle of the view stays between these. */
  limits = [-Infinity, Infinity];
  longest = Infinity;

  get length() {
    return this.end - this.start;
  }

  /**
   * @param {number} start
   * @param {number} end
   */
  show(start, end) {
    const length = Math.min(Math.max(end - start, SHORTEST_S), this.longest);
    const middle = Math.min(Math.max((start + end) / 2, this.limits[0]), this.limits[1]);
    [this.start, this.end] = [middle - length / 2, middle + length / 2];
    this.dispatchEvent(new Event("change"));
  }

  /** @param {number} seconds */
  pan(seconds) {
    this.show(this.start + seconds, this.end + seconds);
  }

  /**
   * @param {number} factor Above 1 shows less time
   * @param {number} about The time that stays where it is
   */
  zoom(factor, about = (this.start + this.end) / 2) {
    const length = Math.min(Math.max(this.length / factor, SHORTEST_S), this.longest);
    const start = about - ((about - this.start) / this.length) * length;
    this.show(start, start + length);
  }

  /** @param {number} factor */
  amplify(factor) {
    const gain = Math.min(Math.max(this.gain * factor, 1 / 1000), 1e5);
    this.#setAmplitude(gain, (this.drop * gain) / this.gain);
  }

  /** @param {number} lanes */
  lower(lanes) {
    const most = Math.max(this.gain / 2, 0.5);
    this.#setAmplitude(this.gain, Math.min(Math.max(this.drop + lanes, -most), most));
  }

  resetAmplitude() {
    this.#setAmplitude(1, 0);
  }

  /**
   * @param {number} gain
   * @param {number} drop
   */
  #setAmplitude(gain, drop) {
    [this.gain, this.drop] = [gain, drop];
    this.dispatchEvent(new Event("change"));
  }
}
