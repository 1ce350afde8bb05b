/** The explorer. The address holds all of its state, and every view is drawn from that. */

import { addressed, keepInAddress } from "../address.js";
import { byId, embedded, inputById, selectById } from "../dom.js";
import { loadCatalogue, rowOf } from "../explorer/catalogue.js";
import { Charts } from "../explorer/charts.js";
import { listenToFilters, showFilters } from "../explorer/filter-bar.js";
import { List } from "../explorer/list.js";
import { lookOf, showLegend } from "../explorer/look.js";
import { Plan } from "../explorer/plan.js";
import { Player } from "../explorer/player.js";
import { sceneAt } from "../explorer/scene.js";
import { reachOf, Section } from "../explorer/section.js";
import { FILTERS, filtersOf, select, timeIn } from "../explorer/selection.js";
import { Solid } from "../explorer/solid.js";
import { showSummary } from "../explorer/summary.js";
import { stretchOf, Timeline } from "../explorer/timeline.js";
import { timeOfDay } from "../format.js";
import { onThemeChange } from "../theme.js";

/** @typedef {import("../explorer/scene.js").Scene} Scene */

/** What moves the stage's point of view, and nothing else */
const OF_STAGE = ["at", "eye", "view", "line", "within_km"];

/** @type {import("../explorer/scene.js").Start} */
const start = embedded("start");
const query = addressed();
const plan = new Plan(start, change);
/** @type {Record<string, {draw: (scene: Scene) => string | undefined}>} */
const views = {
  map: plan,
  section: new Section(start, change),
  solid: new Solid(start, change),
  charts: new Charts(start),
};
const [timeline, player] = [new Timeline(change), new Player(change)];
const list = new List(start, change, () => requestAnimationFrame(() => plan.reveal()));
/** @type {Scene["events"] | null} */
let events = null;
/** @type {Scene | null} */
let scene = null;
/** The parameters that have changed since the last drawing. "" stands for all. */
const stale = new Set();
/** Filling in the legend resizes the stage before it is drawn, which needs no second drawing. */
let drawnSize = "";
const stageSize = () => `${byId("views").clientWidth} ${byId("views").clientHeight}`;

/** @type {import("../explorer/scene.js").Change} */
function change(changes) {
  const isFiltered = Object.keys(changes).some((name) => FILTERS.includes(name));
  if (isFiltered) player.pause();
  // With no page, the list turns to the chosen event's.
  if (isFiltered || changes.event) query.delete("page");
  for (const [name, values] of Object.entries(changes)) {
    query.delete(name);
    for (const value of [values].flat().filter(Boolean)) query.append(name, value);
    redraw(name);
  }
  keepInAddress(() => query);
}

function redraw(name = "") {
  if (!stale.size) requestAnimationFrame(draw);
  stale.add(name);
}

function draw() {
  const changed = [...stale];
  stale.clear();
  const view = showControls();
  if (!events) return;
  if (!scene || changed.some((name) => !OF_STAGE.includes(name))) {
    const isNew = changed.some((name) => ["", "colour", ...FILTERS].includes(name));
    const { selected, look } = scene && !isNew ? scene : selection(events);
    const [chosen, until] = [rowOf(events, query.get("event") ?? ""), timeIn(query.get("until"))];
    scene = sceneAt({ events, query, selected, look, chosen }, until);
    showSummary(scene, start, (id) => {
      change({ event: id });
      list.onChoice();
    });
    showLegend(byId("legend"), look, query.has("errors"));
    list.draw(scene);
    timeline.draw(scene, until);
    player.draw(stretchOf(scene), until);
    drawnSize = stageSize();
  }
  byId("view-note").textContent = views[view].draw(scene) ?? "";
}

/** @param {Scene["events"]} events */
function selection(events) {
  /** @type {Uint32Array} */
  let selected = new Uint32Array();
  try {
    selected = select(events, query, start);
    const none = filtersOf(query).size
      ? "No event fits these filters."
      : "No event has been located yet. One appears once several sites feel it.";
    const cut = events.isCut
      ? `Only the newest ${events.count.toLocaleString("en")} events are here.`
      : "";
    tell(selected.length ? cut : `${none} ${cut}`, "warn");
  } catch (error) {
    tell(`${/** @type {Error} */ (error).message} Mend the filter, or clear it.`, "bad");
  }
  return { selected, look: lookOf(events, selected, query.get("colour"), start.types) };
}

/**
 * @param {string} text
 * @param {string} tone
 */
function tell(text, tone = "") {
  Object.assign(byId("told"), { textContent: text, hidden: !text, className: `notice ${tone}` });
}

function showControls() {
  const view = Object.keys(views).find((name) => name === query.get("view")) ?? "map";
  for (const name of Object.keys(views)) {
    byId(`show-${name}`).ariaPressed = String(name === view);
    byId(`view-${name}`).hidden = name !== view;
  }
  byId("stage").dataset.view = view;
  if (view !== "map") plan.sketch.begin(null);
  showFilters(query);
  const colour = selectById("colour");
  colour.value = query.get("colour") ?? "";
  colour.selectedIndex = Math.max(colour.selectedIndex, 0);
  inputById("errors").checked = query.has("errors");
  byId("line-tools").hidden = !query.has("line");
  const within = inputById("within_km");
  if (within !== document.activeElement) within.valueAsNumber = reachOf(query);
  return view;
}

async function load() {
  tell("Loading the catalogue…");
  try {
    events = await loadCatalogue("events");
    byId("as-of").textContent = `As of ${timeOfDay(Date.now() / 1000).slice(0, 5)}.`;
    redraw();
  } catch (error) {
    tell(`${/** @type {Error} */ (error).message} Refresh to try again.`, "bad");
  }
}

for (const name of Object.keys(views)) {
  byId(`show-${name}`).addEventListener("click", () =>
    change({ view: name === "map" ? "" : name }),
  );
}
for (const kind of /** @type {const} */ (["area", "line"])) {
  byId(`draw-${kind}`).addEventListener("click", () => {
    change({ view: "" });
    requestAnimationFrame(() => plan.sketch.begin(kind));
  });
}
for (const name of ["colour", "within_km"]) {
  byId(name).addEventListener("input", () => change({ [name]: inputById(name).value }));
}
byId("errors").addEventListener("input", () => change({ errors: query.has("errors") ? "" : "1" }));
byId("drop-line").addEventListener("click", () => change({ line: "", within_km: "" }));
byId("refresh").addEventListener("click", load);
listenToFilters(change);
onThemeChange(() => redraw());
new ResizeObserver(() => stageSize() === drawnSize || redraw("size")).observe(byId("views"));
load();
