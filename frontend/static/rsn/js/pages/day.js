/** A day of one site, an hour to a line. */

import { action, bindActions } from "../actions.js";
import { addressed, keepInAddress } from "../address.js";
import { eventAt, eventMarks } from "../continuous/event-marks.js";
import { byId, canvasById, embedded, inputById, selectById } from "../dom.js";
import { moment, parseMoment, timeOfDay } from "../format.js";
import { ServerError } from "../http.js";
import { Axis } from "../waveforms/axis.js";
import { fetchBundle } from "../waveforms/bundle.js";
import { attachGestures } from "../waveforms/gestures.js";
import { lookingActions, Pointer } from "../waveforms/looking.js";
import { Panel } from "../waveforms/panel.js";
import { triggerMarks } from "../waveforms/trigger-marks.js";
import { Viewport } from "../waveforms/viewport.js";

const HOUR_S = 3600;

const page = embedded("start");
const zero = Math.floor(page.newest);
const viewport = Object.assign(new Viewport(), { longest: HOUR_S, limits: [0, HOUR_S] });
const panel = new Panel(canvasById("lanes"), viewport);
const pointer = new Pointer();
const [site, component, date] = [selectById("site"), selectById("component"), inputById("date")];
/** @type {import("../waveforms/bundle.js").Bundle | null} */
let bundle = null;
let loads = 0;

/** @param {number} days */
const dateAfter = (days) => new Date(date.valueAsNumber + days * 864e5).toISOString().slice(0, 10);

async function load() {
  const turn = ++loads;
  if (!date.value) return;
  keepInAddress(() => ({ site: site.value, date: date.value, component: component.value }));
  // A day is 23 or 25 hours long when the clocks change.
  const [start, end] = [0, 1].map((days) => parseMoment(dateAfter(days), zero) ?? 0);
  const query = `sites=${site.value}&component=${component.value}&start=${start}&end=${end}`;
  try {
    const loaded = await fetchBundle(`${page.url}traces?${query}&bins=${(end - start) / 2}`, zero);
    if (turn === loads) show(loaded);
  } catch (error) {
    if (!(error instanceof ServerError)) throw error;
    tell(error.message);
  }
}

/** @param {string} text */
function tell(text) {
  Object.assign(byId("trace-state"), { textContent: text, hidden: !text });
}

/** @param {import("../waveforms/bundle.js").Bundle} loaded */
function show(loaded) {
  bundle = loaded;
  const present = loaded.sites[0]?.components.filter(({ traces }) => traces.length) ?? [];
  const whole = present[0] && { ...present[0], traces: present.flatMap(({ traces }) => traces) };
  const hours = Array.from(
    { length: Math.ceil((loaded.end - loaded.start) / HOUR_S) },
    (_, n) => loaded.start + n * HOUR_S,
  );
  panel.known = [loaded.start, Math.min(loaded.end, page.now - zero)];
  const plain = { site: site.value, subtitle: "", component: whole, remarks: [], isChosen: false };
  panel.show(
    hours.map((shift) => ({ ...plain, shift, title: timeOfDay(zero + shift).slice(0, 5) })),
  );
  tell(
    whole
      ? ""
      : `${site.value} has no data of that day. Its network's newest is of ${moment(zero).slice(0, 10)}.`,
  );
}

/** @param {number} days */
function step(days) {
  if (date.value) date.value = dateAfter(days);
  load();
}

const events = () => bundle?.events ?? [];
const asked = addressed();
site.value = asked.get("site") ?? "";
component.value = asked.get("component") ?? "";
for (const menu of [site, component]) menu.selectedIndex = Math.max(menu.selectedIndex, 0);
date.value = asked.get("date") ?? "";
date.value ||= moment(zero).slice(0, 10);
panel.sharesScale = true;
// Scaled to a typical hour, so that one large event does not flatten all the rest.
panel.chooseReach = (reaches) => {
  const sorted = reaches.filter(Boolean).sort((a, b) => a - b);
  return Math.min(2 * sorted[sorted.length >> 1], Math.max(...sorted)) || 0;
};
panel.overlays.push(
  triggerMarks(() => ({ triggers: bundle?.triggers ?? [], zero })),
  eventMarks(events, zero, true),
);
Object.assign(new Axis(canvasById("axis"), viewport), { relativeTo: "hour" });
viewport.show(0, HOUR_S);
attachGestures(panel, {
  grip: () => null,
  hover: (point) => pointer.move(point, zero),
  click(point) {
    const [start, length] = point.isOnLabel ? [point.lane.shift, HOUR_S] : [point.time - 60, 120];
    const around = `${page.url}?start=${zero + start}&length=${length}`;
    location.assign(eventAt(events(), zero, point)?.url ?? around);
  },
});
bindActions({
  Day: [
    action("day-before", ["b"], "The day before", () => step(-1)),
    action("day-after", ["n"], "The day after", () => step(1)),
  ],
  Look: lookingActions(viewport, pointer),
});
for (const field of [site, component, date]) field.addEventListener("change", load);
load();
