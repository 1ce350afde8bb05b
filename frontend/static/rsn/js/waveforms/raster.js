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
   * Hatch the columns in which no layer has data, so that a gap never looks like quiet.
   * @param {Band} band
   * @param {number} left
   * @param {import("./columns.js").Columns[]} layers
   * @param {number[]} known The device pixels between which to look
   * @param {string} colour
   */
  hatch({ top, bottom }, left, layers, known, colour) {
    const [pixels, width, ink] = [this.#pixels, this.#image.width, pixelOf(colour)];
    const pitch = Math.round(12 * devicePixelRatio);
    const stop = Math.min(known[1] - 1, width);
    for (let x = Math.max(Math.ceil(known[0]), left) | 1; x < stop; x += 2) {
      if (layers.some(({ low }) => low[x - left] !== Infinity)) continue;
      for (let y = top + pitch - 1 - (x % pitch); y < bottom; y += pitch)
        pixels[y * width + x] = ink;
    }
  }

  /**
   * @param {Band} band
   * @param {number} left
   * @param {import("./columns.js").Columns} columns
   * @param {{base: number, scale: number}} placing A value is base − scale × value CSS pixels down
   * @param {string} colour
   */
  plot({ top, bottom }, left, { low, high }, placing, colour) {
    const [pixels, width, ink] = [this.#pixels, this.#image.width, pixelOf(colour)];
    const [base, scale] = [placing.base * devicePixelRatio, placing.scale * devicePixelRatio];
    const weight = Math.floor(devicePixelRatio - 0.5);
    for (let column = 0; column < low.length; column++) {
      const from = Math.max(Math.floor(base - high[column] * scale), top);
      const to = Math.min(Math.floor(base - low[column] * scale) + weight, bottom - 1);
      for (let y = from; y <= to; y++) pixels[y * width + left + column] = ink;
    }
  }
}

/** @param {string} colour As #rrggbb */
function pixelOf(colour) {
  const bytes = [1, 3, 5].map((at) => Number.parseInt(colour.slice(at, at + 2), 16));
  return new Uint32Array(Uint8Array.of(...bytes, 255).buffer)[0];
}
