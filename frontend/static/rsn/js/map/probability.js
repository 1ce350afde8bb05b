/** A probability as a picture, from green (least likely) to red (most). */

/**
 * @typedef {object} Picture
 * @property {[number, number]} x The outer edges
 * @property {[number, number]} y
 * @property {number} cells Along each side
 * @property {string} values Base 64 of a byte for each cell, in rows from the least y
 * @property {[number, number][][]} contour_68
 * @property {[number, number][][]} contour_95
 */

const GREEN_TO_RED = ["#1a9850", "#a6d96a", "#fee03b", "#f8812f", "#d01c1f"];
// It lightens steadily, and so reads the same to every kind of colour vision.
const BLUE_TO_YELLOW = ["#2b3f8f", "#4a6fb0", "#8f9aa0", "#d4c25e", "#fff23d"];
const CHOICE = "rsn-colour-blind";

export const isColourBlind = () => localStorage.getItem(CHOICE) === "true";
export const toggleColourBlind = () => localStorage.setItem(CHOICE, String(!isColourBlind()));

/**
 * Paint the ramp across a canvas that is one pixel high.
 * @param {HTMLCanvasElement} canvas
 */
export function paintRamp(canvas) {
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  const gradient = context.createLinearGradient(0, 0, canvas.width, 0);
  const ramp = isColourBlind() ? BLUE_TO_YELLOW : GREEN_TO_RED;
  for (const [index, colour] of ramp.entries()) {
    gradient.addColorStop(index / (ramp.length - 1), colour);
  }
  context.fillStyle = gradient;
  context.fillRect(0, 0, canvas.width, 1);
  return context;
}

/**
 * The picture as an image's address.
 * @param {Picture} picture
 * @param {boolean} growsDown Whether y does, as depth does
 */
export function imageOf(picture, growsDown = false) {
  const { cells } = picture;
  const canvas = Object.assign(document.createElement("canvas"), { width: 256, height: 1 });
  const colours = paintRamp(canvas).getImageData(0, 0, 256, 1).data;
  const image = new ImageData(cells, cells);
  const values = atob(picture.values);
  for (let index = 0; index < values.length; index++) {
    const value = values.charCodeAt(index);
    const row = Math.floor(index / cells);
    const at = 4 * ((growsDown ? row : cells - 1 - row) * cells + (index % cells));
    image.data.set(colours.subarray(4 * value, 4 * value + 3), at);
    // Fade out where almost no probability is left, so that the map shows through.
    image.data[at + 3] = Math.min(value * 40, 215);
  }
  canvas.width = canvas.height = cells;
  canvas.getContext("2d")?.putImageData(image, 0, 0);
  return canvas.toDataURL();
}
