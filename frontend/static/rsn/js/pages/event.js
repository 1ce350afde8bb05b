/** The picking workbench: its parts, and the keys and buttons that work them. */

import { action, bindActions } from "../actions.js";
import { addressed, keepInAddress, restoreStretch, stretchOf } from "../address.js";
import { byId, embedded, fill, inputById, selectById } from "../dom.js";
import { Bench } from "../event/bench.js";
import { faultNotice, showEditing, showSteps } from "../event/controls.js";
import { Details } from "../event/details.js";
import { LocationMap } from "../event/location-map.js";
import { Navigator } from "../event/navigator.js";
import { PeakMarks } from "../event/peak-marks.js";
import { Picker } from "../event/picker.js";
import { Reviewer } from "../event/reviewer.js";
import { ORDER, Session } from "../event/session.js";
import { showSummary } from "../event/summary.js";
import { ServerError } from "../http.js";
import { toggleColourBlind } from "../map/probability.js";
import { onThemeChange } from "../theme.js";
import { attachGestures } from "../waveforms/gestures.js";
import { lookingActions } from "../waveforms/looking.js";

const REFRESH_MS = 2500;
const QUIET_MS = 700;

const start = embedded("start");
const asked = addressed();
const bench = new Bench(new Session(start.state));
const { viewport, display } = bench;
const picker = new Picker(bench, start.may_analyse);
const reviewer = new Reviewer(bench, (id) => events.open(id));
const details = new Details(bench, start.may_analyse ? reviewer : null, asked.get("tab"));
const peaks = new PeakMarks(bench, details.reviewer);
const map = new LocationMap(start.sites, start.zones, (site) => bench.choose(site));
const events = new Navigator(bench, { mayLeave, atEnd, failed: showFault });
let shown = bench.session;
let pickedAt = 0;

/** A decision that has just failed must be seen before the next event covers it. */
async function mayLeave() {
  const succeeded = await reviewer.done;
  reviewer.done = Promise.resolve(true);
  return succeeded;
}

/** @param {string} step */
function atEnd(step) {
  const isDone = step.startsWith("queue") && bench.session.state.state !== "unreviewed";
  if (isDone && start.may_analyse) location.assign("../../review/");
  else reviewer.tell("There is no other event that way.");
}

/** @param {unknown} error */
function showFault(error) {
  if (!(error instanceof ServerError)) throw error;
  const { draft, isKept } = bench.session;
  byId("trace-state").textContent =
    `The waveforms could not be loaded. ${error.message} Trying again…`;
  fill(byId("link-fault"), faultNotice(error, draft.isChanged && isKept));
}

function showControls() {
  showSteps(bench);
  if (start.may_analyse) showEditing(bench, reviewer);
}

function showSolution() {
  const { session } = bench;
  if (session !== shown) {
    reviewer.tell(shown.draft.isChanged ? "The last event's unsaved picks are kept." : "");
    map.lookAgain();
    shown = session;
  }
  showSummary(session);
  map.show(session.solution);
  details.show();
  showControls();
}

function remember() {
  keepInAddress(() => ({
    order: ORDER,
    site: bench.site,
    ...stretchOf(viewport, bench.session.zero),
    ...display.query,
    tab: details.tab === "picks" ? "" : details.tab,
  }));
}

function restoreView() {
  const site = asked.get("site");
  if (site && bench.session.bundle?.sites.some(({ code }) => code === site)) bench.choose(site);
  restoreStretch(viewport, bench.session.zero, asked);
  byId("trace-state").hidden = true;
  for (const source of [viewport, display, details]) source.addEventListener("change", remember);
  bench.addEventListener("choice", remember);
}

async function keepCurrent(isFirst = false) {
  const { session } = bench;
  try {
    // Not in the middle of a drag, whose trials it would hold up.
    const isDue = !isFirst && !document.hidden && performance.now() - pickedAt > QUIET_MS;
    if (isDue) await reviewer.done.then(() => session.refresh());
    await session.loadTraces(display.choice("unit"));
    fill(byId("link-fault"));
    events.prepare();
  } catch (error) {
    showFault(error);
  }
  setTimeout(keepCurrent, REFRESH_MS);
}

const looking = [
  ...lookingActions(viewport, bench.pointer),
  action("fit", ["f"], "Show every arrival", () => bench.fit()),
  action("nearer", ["ArrowUp"], "The site before", () => bench.chooseNext(-1)),
  action("further", ["ArrowDown"], "The next site", () => bench.chooseNext(1)),
  action("previous-pick", ["["], "The pick before", () => bench.chooseNextPick(-1)),
  action("next-pick", ["]"], "The next pick", () => bench.chooseNextPick(1)),
];
const showing = [
  action("next-filter", ["i"], "The next filter", () => display.filter.nextPreset()),
  action("next-unit", ["v"], "The next unit", () => display.next("unit")),
  action("next-alignment", ["a"], "Align on origin, P or S", () => display.next("align")),
  action("next-component", ["z"], "The list's component", () => display.next("component")),
  action("common", ["o"], "One scale for all sites", () => display.toggle("common")),
  action("rotate", ["t"], "Radial and transverse", () => display.toggle("rotate")),
  action("spectrogram", ["g"], "Spectrogram", () => display.toggle("spectrogram")),
  action("map-zoom", ["m"], "The map close up, or with all sites", () => map.toggleZoom()),
  action("ramp", [], "", () => {
    toggleColourBlind();
    showSolution();
  }),
];
bindActions({
  Review: [...(start.may_analyse ? reviewer.actions : []), ...events.actions],
  Pick: start.may_analyse ? picker.actions : [],
  Look: looking,
  Show: showing,
});

for (const panel of bench.panels) {
  attachGestures(panel, {
    grip: (point) => picker.grip(point) ?? peaks.grip(point),
    click: (point) => picker.click(point),
    hover: (point) => picker.hover(point),
  });
}
peaks.show(details.tab === "magnitude");
details.addEventListener("change", () => peaks.show(details.tab === "magnitude"));
bench.addEventListener("solution", showSolution);
bench.addEventListener("picks", () => {
  pickedAt = performance.now();
  if (bench.session.draft.isChanged && /^(Confirmed|Saved)\.$/.test(reviewer.status))
    reviewer.tell("");
  showControls();
});
bench.addEventListener("choice", () => {
  details.show();
  showControls();
});
reviewer.addEventListener("status", showControls);
display.addEventListener("change", () =>
  bench.session.loadTraces(display.choice("unit")).catch(showFault),
);
if (start.may_analyse) {
  const [depth, type] = [inputById("fixed-depth"), selectById("type")];
  depth.addEventListener("input", () => {
    if (depth.validity.badInput || !depth.reportValidity()) return;
    bench.session.draft.fixDepth(depth.value ? depth.valueAsNumber : null);
  });
  type.addEventListener("change", () => reviewer.setType(type.value));
}
addEventListener("beforeunload", (event) => {
  if (bench.session.draft.isChanged && !bench.session.isKept) event.preventDefault();
});
onThemeChange(showSolution);
bench.open(bench.session);
bench.session.addEventListener("traces", restoreView, { once: true });
keepCurrent(true);
