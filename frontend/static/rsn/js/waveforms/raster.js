/** Dense traces written straight into pixels, which is many times quicker than stroking them. */

/** @typedef {{top: number, bottom: number}} Band Rows of device pixels */

export class Raster {
  #image = new ImageData(1, 1);
  #pixels = new Uint32Array(1);

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {string} background
   */
  begin({ width, height }, background) {
    if (this.#image.width !== width || this.#image.height !== height) {
      this.#image = new ImageData(width, height);
      this.#pixels = new Uint32Array(this.#image.data.buffer);
    }
    this.#pixels.fill(pixelOf(background));
  }

  /** @param {CanvasRenderingContext2D} context */
  end(context) {
    context.putImageData(this.#image, 0, 0);
  }

  /**
   * @param {number} top In CSS pixels
   * @param {number} height
   * @returns {Band}
   */
  band(top, height) {
    const bottom = Math.min(Math.round((top + height) * devicePixelRatio), this.#image.height);
    return { top: Math.round(top * devicePixelRatio), bottom };
  }

  /**
   * @param {Band} band
   * @param {string} colour
   */
  shade({ top, bottom }, colour) {
    this.#pixels.fill(pixelOf(colour), top * this.#image.width, bottom * this.#image.width);
  }

  /**
   * Draw the columns, and hatch those that hold no data so that a gap never looks like quiet.
   * @param {Band} band
   * @param {number} left
   * @param {import("./columns.js").Columns} columns
   * @param {number} scale CSS pixels for each unit
   * @param {string | null} ink None draws the gaps alone
   * @param {string} hatching
   */
  plot({ top, bottom }, left, { low, high, middle }, scale, ink, hatching) {
    const [pixels, width] = [this.#pixels, this.#image.width];
    const [colour, hatch] = [ink ? pixelOf(ink) : 0, pixelOf(hatching)];
    const [centre, gain] = [(top + bottom) / 2, scale * devicePixelRatio];
    const [pitch, weight] = [Math.round(12 * devicePixelRatio), Math.floor(devicePixelRatio - 0.5)];
    for (let column = 0; column < low.length; column++) {
      const x = left + column;
      if (low[column] === Infinity) {
        for (let y = top + pitch - 1 - (x % pitch); y < bottom; y += pitch) {
          if (x & 1) pixels[y * width + x] = hatch;
        }
      } else if (ink) {
        const from = Math.max(Math.floor(centre - (high[column] - middle) * gain), top);
        const to = Math.min(
          Math.floor(centre - (low[column] - middle) * gain) + weight,
          bottom - 1,
        );
        for (let y = from; y <= to; y++) pixels[y * width + x] = colour;
      }
    }
  }
}

/** @param {string} colour As #rrggbb */
function pixelOf(colour) {
  const bytes = [1, 3, 5].map((at) => Number.parseInt(colour.slice(at, at + 2), 16));
  return new Uint32Array(Uint8Array.of(...bytes, 255).buffer)[0];
}
