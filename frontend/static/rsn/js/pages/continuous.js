/** The continuous view: any sites at any time, from a month down to a second. */

import { action, bindActions, buttonFor } from "../actions.js";
import { addressed, keepInAddress, restoreStretch, stretchOf } from "../address.js";
import { eventAt, eventMarks } from "../continuous/event-marks.js";
import { Feed } from "../continuous/feed.js";
import { Selection } from "../continuous/selection.js";
import { byId, canvasById, embedded, inputById, selectById } from "../dom.js";
import { moment, parseMoment } from "../format.js";
import { Axis } from "../waveforms/axis.js";
import { remarksOn } from "../waveforms/bundle.js";
import { FilterControl } from "../waveforms/filter-control.js";
import { attachGestures } from "../waveforms/gestures.js";
import { lookingActions, Pointer } from "../waveforms/looking.js";
import { Panel } from "../waveforms/panel.js";
import { triggerMarks } from "../waveforms/trigger-marks.js";
import { Viewport } from "../waveforms/viewport.js";

const REFRESH_MS = 3000;
const USUAL_S = 240;

const page = embedded("start");
const asked = addressed();
const zero = Math.floor(page.newest);
const viewport = Object.assign(new Viewport(), {
  longest: 40 * 86_400,
  limits: [-zero, 8e9 - zero],
});
const panel = new Panel(canvasById("lanes"), viewport);
const [pointer, filter, component] = [new Pointer(), new FilterControl(), selectById("component")];
const boxes = [...byId("site-choice").querySelectorAll("input")];
const sites = () => boxes.filter((box) => box.checked).map((box) => box.value);
const feed = new Feed(
  panel,
  zero,
  () => `${page.url}traces?component=${component.value}&sites=${sites()}`,
);
const selection = new Selection(panel, zero, page, sites);
const events = () => feed.bundle?.events ?? [];
// By the server's clock, which this computer's may be far from.
const now = () => page.now + performance.now() / 1000 - zero;
/** @type {number | null} Where the view ended when live mode last moved it */
let liveEnd = null;

function showLanes() {
  const { bundle, fault } = feed;
  Object.assign(byId("trace-state"), {
    textContent: fault && `${fault} Trying again…`,
    hidden: !fault,
  });
  if (!bundle) return;
  panel.known = [bundle.start, Math.min(bundle.end, now())];
  const shown = bundle.sites.filter(({ code }) => sites().includes(code));
  const lanes = shown.flatMap((site) => {
    const present = site.components.filter(({ traces }) => traces.length);
    return (present.length ? present : [undefined]).map((one) => ({
      site: site.code,
      title: site.code.split(".")[1],
      subtitle: one?.label ?? "",
      component: one && filter.apply(one),
      shift: 0,
      remarks: one?.traces[0].is_envelope
        ? [...remarksOn(site, one, undefined), ...(filter.text ? ["zoom in to filter"] : [])]
        : remarksOn(site, one, bundle.requests?.[site.code]),
      isChosen: false,
    }));
  });
  panel.show(lanes);
}

function remember() {
  if (liveEnd !== null && Math.abs(viewport.end - liveEnd) > viewport.length / 50) setLive(false);
  if (document.activeElement?.id !== "jump")
    inputById("jump").value = moment(zero + viewport.start);
  byId("site-count").textContent = `${sites().length} of ${boxes.length} sites`;
  keepInAddress(() => ({
    ...stretchOf(viewport, zero),
    sites: sites().length < boxes.length ? sites().join(",") : "",
    component: component.selectedIndex ? component.value : "",
    filter: filter.text,
    common: panel.sharesScale,
    live: liveEnd !== null,
    selected: selection.chosen?.map((time) => (zero + time).toFixed(3)).join(",") ?? "",
  }));
}

/** @param {boolean} isLive */
function setLive(isLive, length = viewport.length) {
  liveEnd = isLive ? now() : null;
  buttonFor("live")?.setAttribute("aria-pressed", String(isLive));
  if (liveEnd !== null) viewport.show(liveEnd - length, liveEnd);
}

/** @param {boolean} isCommon */
function setCommon(isCommon) {
  panel.sharesScale = isCommon;
  buttonFor("common")?.setAttribute("aria-pressed", String(isCommon));
  viewport.resetAmplitude();
}

/** @param {number} length Keeping the middle, but not running on past the newest data */
function span(length) {
  const middle = (viewport.start + viewport.end) / 2;
  const end =
    viewport.start > 0
      ? middle + length / 2
      : Math.min(middle + length / 2, Math.max(viewport.end, 0));
  if (liveEnd === null) viewport.show(end - length, end);
  else setLive(true, length);
}

async function keepCurrent() {
  const isWaiting =
    Object.values(feed.bundle?.requests ?? {}).includes("open") && viewport.length < 400;
  if (liveEnd !== null) setLive(true);
  if (!document.hidden && (liveEnd !== null || isWaiting || feed.fault)) await feed.fetch();
  setTimeout(keepCurrent, liveEnd === null ? REFRESH_MS : Math.max(REFRESH_MS, viewport.length));
}

/** @param {Event} event */
function jump(event) {
  event.preventDefault();
  const field = inputById("jump");
  const time = parseMoment(field.value, zero + viewport.start);
  field.setCustomValidity(time === null ? "Write a time as 2026-03-04 14:30:00, or as 14:30." : "");
  if (time === null) return field.reportValidity();
  field.blur();
  viewport.pan(time - zero - viewport.start);
}

function restore() {
  const wanted = asked.get("sites")?.split(",");
  for (const [n, box] of boxes.entries())
    box.checked = wanted?.includes(box.value) ?? n < page.most_sites;
  component.value = asked.get("component") ?? "Z";
  if (!component.value) component.selectedIndex = 0;
  filter.text = asked.get("filter") ?? "";
  setCommon(asked.has("common"));
  const selected = asked
    .get("selected")
    ?.split(",")
    .map((time) => Number(time) - zero);
  if (selected?.length === 2 && selected.every(Number.isFinite)) selection.choose(selected);
  const isGiven = restoreStretch(viewport, zero, asked);
  if (!isGiven) viewport.show(-USUAL_S, 0);
  if (asked.has("live") || (!isGiven && now() < 120)) setLive(true);
}

const spans = [...document.querySelectorAll("[data-seconds]")].map((button, n) =>
  action(
    button.getAttribute("data-action") ?? "",
    [`${n + 1}`],
    `Show a ${button.textContent?.toLowerCase()}`,
    () => span(Number(button.getAttribute("data-seconds"))),
  ),
);
bindActions({
  Window: selection.actions,
  Look: [
    ...lookingActions(viewport, pointer),
    action("to-jump", ["j"], "Jump to a time", () => inputById("jump").select()),
    action("live", ["l"], "Follow live data", () => {
      setLive(liveEnd === null);
      remember();
    }),
  ],
  Show: [
    ...spans,
    action("next-filter", ["i"], "The next filter", () => filter.nextPreset()),
    action("common", ["o"], "One scale for all sites", () => setCommon(!panel.sharesScale)),
  ],
});
Object.assign(new Axis(canvasById("axis"), viewport), { zero });
panel.overlays.push(
  triggerMarks(() => ({ triggers: feed.bundle?.triggers ?? [], zero })),
  eventMarks(events, zero),
);
attachGestures(panel, {
  grip: (point, event) => selection.grip(point, event),
  hover(point) {
    pointer.move(point, zero);
    const event = point && eventAt(events(), zero, point);
    panel.canvas.title = point?.isOnLabel
      ? "Open its day plot"
      : event
        ? `Open: ${event.label}`
        : "";
    if (event) panel.canvas.style.cursor = "pointer";
  },
  click(point) {
    const day = `day/?site=${point.lane.site}&date=${moment(zero + viewport.start).slice(0, 10)}`;
    const url = point.isOnLabel ? day : eventAt(events(), zero, point)?.url;
    if (url) location.assign(url);
  },
});
restore();
for (const source of [viewport, filter, selection]) source.addEventListener("change", remember);
for (const source of [feed, filter]) source.addEventListener("change", showLanes);
selection.addEventListener("requested", () => feed.fetch());
for (const source of [component, byId("site-choice")]) {
  source.addEventListener("change", () => {
    remember();
    feed.fetch();
  });
}
byId("jumping").addEventListener("submit", jump);
byId("jump").addEventListener("input", () => inputById("jump").setCustomValidity(""));
remember();
feed.fetch().then(() => setTimeout(keepCurrent, REFRESH_MS));
