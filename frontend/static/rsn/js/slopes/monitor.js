/** A monitor's page. Its pictures follow the page as that refreshes. */

import { byId, embedded } from "../dom.js";
import { getJson } from "../http.js";
import { onThemeChange } from "../theme.js";
import { drawPairs } from "./pair-map.js";
import { drawTimeline, remarksOn } from "./timeline.js";

/** @type {import("./panels.js").Pictures | null} */
let pictures = null;

const draw = () => pictures && drawTimeline(byId("timeline"), pictures, embedded("shown"));

async function load() {
  const shown = embedded("shown");
  drawPairs(shown);
  try {
    const loaded = await getJson(shown.pictures + location.search);
    pictures = loaded;
    byId("chart-note").textContent = remarksOn(loaded);
    draw();
  } catch (error) {
    byId("chart-note").textContent = `${/** @type {Error} */ (error).message} Reload the page.`;
  }
}

load();
document.addEventListener("htmx:afterSettle", (event) => {
  if (/** @type {Element} */ (event.target).id === "live") load();
});
onThemeChange(draw);
