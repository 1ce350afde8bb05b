/** A network's whole catalogue as columns, newest first, as frontend/event_columns.py packs it. */

import { fixed, moment } from "../format.js";
import { request } from "../http.js";

/**
 * @typedef {object} Kind
 * @property {string} type
 * @property {string} suggested_type
 * @property {string} state
 * @property {string | null} grade
 * @property {boolean | null} at_edge
 * @property {boolean} fixed_depth
 * @property {string | null} symbol
 * @property {boolean | null} is_final
 * @property {boolean | null} is_lower_bound
 *
 * @typedef {object} Catalogue What is not known is NaN
 * @property {number} count
 * @property {boolean} isCut
 * @property {Kind[]} kinds
 * @property {Float64Array} time Seconds since 1970
 * @property {Float64Array} latitude
 * @property {Float64Array} longitude
 * @property {Float64Array} depth In km, as are the errors
 * @property {Float64Array} magnitude
 * @property {Float32Array} major
 * @property {Float32Array} minor
 * @property {Float32Array} azimuth
 * @property {Float32Array} depthError
 * @property {Uint32Array} kind
 * @property {Uint8Array} id
 * @property {Uint32Array} bySize Smallest first. Those with no magnitude may be large, and are last
 */

const ID_BYTES = 10;
const ARRAYS = { "<f8": Float64Array, "<f4": Float32Array, "<u4": Uint32Array };
const TEXT = new TextDecoder();

/**
 * @param {string} url
 * @returns {Promise<Catalogue>}
 */
export async function loadCatalogue(url) {
  const bytes = await (await request(url)).arrayBuffer();
  let at = 4 + new DataView(bytes).getUint32(0, true);
  const { count, is_cut, columns, kinds } = JSON.parse(TEXT.decode(bytes.slice(4, at)));
  /** @type {any} */
  const found = { count, isCut: is_cut, kinds };
  for (const [name, type] of Object.entries(columns)) {
    const Numbers = ARRAYS[/** @type {keyof typeof ARRAYS} */ (type)];
    found[name] = Numbers
      ? new Numbers(bytes, at, count)
      : new Uint8Array(bytes, at, count * ID_BYTES);
    at += found[name].byteLength;
  }
  return { ...found, bySize: bySize(found.magnitude) };
}

/**
 * Each magnitude to 0.0001 and its row share one number, which sorts far quicker than by a function.
 * @param {Float64Array} magnitudes
 */
function bySize(magnitudes) {
  const ROWS = 2 ** 20;
  const keys = magnitudes.map((m, row) => Math.round((m >= -50 ? m + 50 : 99) * 1e4) * ROWS + row);
  return new Uint32Array(keys.sort().map((key) => key % ROWS));
}

/**
 * @param {Catalogue} events
 * @param {number} row
 */
export const idOf = (events, row) =>
  TEXT.decode(events.id.subarray(row * ID_BYTES, (row + 1) * ID_BYTES)).replaceAll("\0", "");

/**
 * @param {Catalogue} events
 * @param {string} id
 * @returns {number} −1 if there is none
 */
export function rowOf(events, id) {
  const wanted = new TextEncoder().encode(id.padEnd(ID_BYTES, "\0"));
  if (!id || wanted.length !== ID_BYTES) return -1;
  return events.kind.findIndex((_, row) => {
    const at = row * ID_BYTES;
    return events.id[at] === wanted[0] && wanted.every((byte, n) => byte === events.id[at + n]);
  });
}

/**
 * @param {Catalogue} events
 * @param {number} row
 */
export const kindOf = (events, row) => events.kinds[events.kind[row]];

/** @param {Kind} kind */
export const likelyType = (kind) => (kind.type === "unknown" ? kind.suggested_type : kind.type);

/**
 * As "ML ≥ 2.1"
 * @param {Catalogue} events
 * @param {number} row
 */
export function sizeText(events, row) {
  const [kind, value] = [kindOf(events, row), events.magnitude[row]];
  if (Number.isNaN(value)) return "No magnitude";
  return `${kind.symbol || "M"} ${kind.is_lower_bound ? "≥ " : ""}${fixed(value, 1)}`;
}

/**
 * Cut to the second, as on other pages. The column may fall a hair short of a whole one.
 * @param {Catalogue} events
 * @param {number} row
 */
export const whenText = (events, row) => moment(Math.floor(events.time[row] + 1e-4));

/**
 * The least and the greatest known value, or infinities the wrong way round.
 * @param {ArrayLike<number>} column
 * @param {Iterable<number>} rows
 */
export function extent(column, rows) {
  let [low, high] = [Infinity, -Infinity];
  for (const row of rows) {
    if (column[row] < low) low = column[row];
    if (column[row] > high) high = column[row];
  }
  return [low, high];
}

/**
 * As `extent`, but without the outermost of many, which would squeeze the rest together.
 * @param {ArrayLike<number>} column
 * @param {Uint32Array} rows
 */
export function bulk(column, rows) {
  const sample = spread(rows, 2000).map((row) => column[row]);
  const known = new Float64Array(sample.filter(Number.isFinite)).sort();
  const skipped = Math.floor(known.length / 100);
  return known.length ? [known[skipped], known[known.length - 1 - skipped]] : [Infinity, -Infinity];
}

/**
 * At most so many of them, evenly, with the first and the last.
 * @param {ArrayLike<number>} rows
 * @param {number} most
 */
export function spread(rows, most) {
  const length = Math.min(rows.length, most);
  return Array.from(
    { length },
    (_, n) => rows[Math.round((n * (rows.length - 1)) / (length - 1 || 1))],
  );
}
