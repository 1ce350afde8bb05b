/** Numbers and times with only the digits that they deserve. */

export const ZONE = document.documentElement.dataset.zone ?? "UTC";
const NONE = "–";
const CLOCK = new Intl.DateTimeFormat("sv-SE", {
  timeZone: ZONE,
  dateStyle: "short",
  timeStyle: "medium",
});

/**
 * @param {number | null | undefined} value
 * @param {number} decimals
 */
export function fixed(value, decimals) {
  if (value === null || value === undefined) return NONE;
  const text = Math.abs(value).toFixed(Math.min(Math.max(decimals, 0), 20));
  return value < 0 && Number(text) ? `−${text}` : text;
}

/**
 * @param {number | null | undefined} value
 * @param {number} digits
 */
export function significant(value, digits) {
  if (!value) return fixed(value, 0);
  const rounded = Number(value.toPrecision(digits));
  return fixed(rounded, digits - 1 - Math.floor(Math.log10(Math.abs(rounded))));
}

/**
 * How many decimals reach the first digit of this error.
 * @param {number} error
 * @param {number} most
 */
export function decimalsFor(error, most = 3) {
  return Math.min(Math.max(-Math.floor(Math.log10(Math.max(error, 1e-9))), 0), most);
}

/**
 * The date and time in the page's zone.
 * @param {number} seconds Since 1970
 * @param {number} decimals
 */
export function moment(seconds, decimals = 0) {
  const [whole, fraction] = seconds.toFixed(decimals).split(".");
  return CLOCK.format(Number(whole) * 1000) + (fraction ? `.${fraction}` : "");
}

/**
 * @param {number} seconds Since 1970
 * @param {number} decimals
 */
export const timeOfDay = (seconds, decimals = 0) => moment(seconds, decimals).slice(11);

/**
 * Seconds from a whole second to an ISO time in UTC. Date alone would drop the microseconds.
 * @param {string} iso
 * @param {number} zero Seconds since 1970
 */
export function secondsAt(iso, zero = 0) {
  const fraction = Number(/\.\d+/.exec(iso)?.[0] ?? 0);
  return Date.parse(iso.replace(/\.\d+/, "")) / 1000 - zero + fraction;
}

/**
 * @param {number} seconds From the zero
 * @param {number} zero Whole seconds since 1970
 */
export function isoAt(seconds, zero) {
  const microseconds = Math.round(seconds * 1e6);
  const whole = Math.floor(microseconds / 1e6);
  const fraction = String(microseconds - whole * 1e6).padStart(6, "0");
  return `${new Date((zero + whole) * 1000).toISOString().slice(0, 19)}.${fraction}Z`;
}

/**
 * A typed date, time of day or both, in the page's zone unless it names another.
 * @param {string} text
 * @param {number} today Seconds since 1970, for the date of a bare time of day
 * @returns {number | null} Seconds since 1970
 */
export function parseMoment(text, today) {
  const parts =
    /^(\d{4}-\d\d-\d\d)?[ T]*(?:(\d\d?):(\d\d)(:\d\d(?:\.\d+)?)?)? ?(Z|UTC|[+-]\d\d:\d\d)?$/i.exec(
      text.trim(),
    );
  if (!parts || !(parts[1] || parts[2])) return null;
  const [, date = moment(today).slice(0, 10), hours = "0", minutes = "00", seconds = ":00", utc] =
    parts;
  const asUtc = secondsAt(`${date}T${hours.padStart(2, "0")}:${minutes}${seconds}Z`);
  if (!(asUtc > 0) || !new Date(asUtc * 1000).toISOString().startsWith(date)) return null;
  if (utc?.includes(":")) return asUtc + Date.parse(`1970-01-01T00:00${utc}`) / 1000 || null;
  // Twice, since the zone's offset may change between the first guess and the answer.
  return utc ? asUtc : asUtc - zoneOffset(asUtc - zoneOffset(asUtc));
}

/**
 * Seconds by which the page's zone is ahead of UTC at this time.
 * @param {number} seconds Since 1970
 */
export function zoneOffset(seconds) {
  const whole = Math.floor(seconds);
  return Date.parse(`${moment(whole).replace(" ", "T")}Z`) / 1000 - whole;
}
