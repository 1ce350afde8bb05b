/** An event's page: its parts, and the keys and buttons that work them. */

import { bindActions, buttonFor } from "../actions.js";
import { addressed, keepInAddress, restoreStretch, stretchOf } from "../address.js";
import { byId, embedded } from "../dom.js";
import { Bench } from "../event/bench.js";
import { Details } from "../event/details.js";
import { LocationMap } from "../event/location-map.js";
import { Picker } from "../event/picker.js";
import { Session } from "../event/session.js";
import { showSummary } from "../event/summary.js";
import { messageOf } from "../http.js";
import { toggleColourBlind } from "../map/probability.js";
import { onThemeChange } from "../theme.js";
import { attachGestures } from "../waveforms/gestures.js";

const REFRESH_MS = 3000;

const start = embedded("start");
const session = new Session(start.state);
const bench = new Bench(session);
const picker = new Picker(bench, start.may_analyse);
const details = new Details(bench);
const map = new LocationMap(start.sites, (site) => bench.choose(site));
const { viewport } = bench;
const depthField = /** @type {HTMLInputElement | null} */ (document.getElementById("fixed-depth"));
let isSaving = false;

function showSolution() {
  showSummary(session);
  map.show(session.solution);
  details.show();
  showButtons();
}

function showTraces() {
  const site = addressed().get("site");
  if (site && session.bundle?.sites.some(({ code }) => code === site)) bench.choose(site);
  restoreStretch(viewport, session.zero);
  byId("trace-state").hidden = true;
  const remember = () =>
    keepInAddress(() => ({ site: bench.site, ...stretchOf(viewport, session.zero) }));
  viewport.addEventListener("change", remember);
  bench.addEventListener("choice", remember);
}

function showButtons() {
  const { draft, state } = session;
  const [save, discard, remove] = ["save", "discard", "delete"].map(buttonFor);
  if (!save || !discard || !remove) return;
  const isSettled = state.state === "confirmed" && !draft.isChanged;
  save.textContent = draft.isChanged || isSettled ? "Save" : "Confirm";
  save.disabled = isSaving || isSettled || !draft.picks.length;
  discard.disabled = !draft.isChanged;
  remove.disabled = !draft.find(bench.chosenPick);
  if (document.activeElement !== depthField && depthField)
    depthField.value = String(draft.version.fixedDepth ?? "");
  if (draft.isChanged && !isSaving) byId("save-state").textContent = "";
}

async function save() {
  if (buttonFor("save")?.disabled) return;
  isSaving = true;
  byId("save-state").textContent = "Saving…";
  showButtons();
  const isSaved = await session.save();
  isSaving = false;
  showButtons();
  byId("save-state").textContent = isSaved ? "Saved." : "Not saved.";
}

/** @param {() => Promise<void>} load */
async function keepCurrent(load) {
  try {
    if (!isSaving && (!document.hidden || !session.bundle)) await load();
    byId("offline").hidden = true;
  } catch (error) {
    const message = messageOf(error);
    byId("trace-state").textContent = `The waveforms could not be loaded. ${message} Trying again…`;
    byId("offline").textContent = `${message} This page may be out of date.`;
    byId("offline").hidden = false;
  }
  setTimeout(() => keepCurrent(() => session.refresh()), REFRESH_MS);
}

/**
 * @param {string} name
 * @param {string[]} keys
 * @param {string} help
 * @param {() => unknown} run
 */
const action = (name, keys, help, run) => ({ name, keys, help, run });
const looking = [
  action("zoom-in", ["+", "="], "Zoom in", () => viewport.zoom(1.6, bench.pointer?.time)),
  action("zoom-out", ["-"], "Zoom out", () => viewport.zoom(1 / 1.6, bench.pointer?.time)),
  action("fit", ["f"], "Show every arrival", () => bench.fit()),
  action("earlier", ["ArrowLeft"], "Earlier", () => viewport.pan(-viewport.length / 8)),
  action("later", ["ArrowRight"], "Later", () => viewport.pan(viewport.length / 8)),
  action("nearer", ["ArrowUp"], "The site before", () => bench.chooseNext(-1)),
  action("further", ["ArrowDown"], "The next site", () => bench.chooseNext(1)),
  action("ramp", [], "", () => {
    toggleColourBlind();
    showSolution();
  }),
  action("map-zoom", ["m"], "The map close up, or with all sites", () => map.toggleZoom()),
];
const editing = [
  action("pick-P", ["p"], "Pick P", () => picker.placeByKey("P")),
  action("pick-S", ["s"], "Pick S", () => picker.placeByKey("S")),
  action("tool-P", [], "", () => picker.toggleTool("P")),
  action("tool-S", [], "", () => picker.toggleTool("S")),
  action("no-tool", ["Escape"], "Stop picking by click", () => picker.toggleTool(null)),
  action("nudge-earlier", [","], "A sample earlier", () => picker.nudge(-1)),
  action("nudge-later", ["."], "A sample later", () => picker.nudge(1)),
  action("delete", ["Delete", "Backspace"], "Delete the pick", () => picker.remove()),
  action("save", ["Ctrl+s"], "Save", save),
  action("discard", [], "", () => session.discard()),
];

bindActions(start.may_analyse ? [...looking, ...editing] : looking);
for (const panel of bench.panels) attachGestures(panel, picker);
session.addEventListener("solution", showSolution);
session.addEventListener("picks", showButtons);
session.addEventListener("traces", showTraces, { once: true });
bench.addEventListener("choice", () => {
  details.show();
  showButtons();
});
depthField?.addEventListener("input", () => {
  session.draft.fixDepth(depthField.value ? depthField.valueAsNumber : null);
});
onThemeChange(showSolution);
addEventListener("beforeunload", (event) => {
  if (session.draft.isChanged) event.preventDefault();
});
showSolution();
keepCurrent(() => session.loadTraces());
