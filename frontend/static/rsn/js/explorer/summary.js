/** How many events are shown, the largest of them, and their exports. */

import { byId, fill, make } from "../dom.js";
import { idOf, kindOf, likelyType } from "./catalogue.js";
import { sizeOf } from "./list.js";
import { filtersOf } from "./selection.js";

const FORMATS = { csv: "CSV", xlsx: "Excel", geojson: "GeoJSON", kml: "KML", quakeml: "QuakeML" };

/**
 * @param {import("./scene.js").Scene} scene
 * @param {import("./scene.js").Start} start
 * @param {(id: string) => void} choose
 */
export function showSummary({ events, query, selected, shown, drawn }, start, choose) {
  const count = (/** @type {(row: number) => boolean} */ is) =>
    shown.filter(is).length.toLocaleString("en");
  const isBlast = events.kinds.map((kind) => likelyType(kind) === "blast");
  const largest = drawn.findLast((row) => !Number.isNaN(events.magnitude[row]));
  /** @type {(figure: string | Node, text: string) => HTMLElement} */
  const figure = (value, text) => make("p", {}, make("b", {}, value), text);
  const unsized = count((row) => Number.isNaN(events.magnitude[row]));
  fill(
    byId("figures"),
    figure(shown.length.toLocaleString("en"), `of ${events.count.toLocaleString("en")} events`),
    figure(
      count((row) => isBlast[events.kind[row]]),
      "likely blasts",
    ),
    figure(
      count((row) => kindOf(events, row).state !== "confirmed"),
      "automatic",
    ),
    largest !== undefined &&
      figure(
        make(
          "button",
          { id: "largest", class: "plain", click: () => choose(idOf(events, largest)) },
          sizeOf(events, largest),
        ),
        [
          "the largest",
          isBlast[events.kind[largest]] && ", likely a blast",
          unsized !== "0" && `; ${unsized} not sized`,
        ]
          .filter(Boolean)
          .join(""),
      ),
  );
  const filters = filtersOf(query);
  filters.set("network", start.network);
  const links = Object.entries(FORMATS).map(([format, name]) =>
    make(
      "a",
      { id: `export-${format}`, href: `${start.api}export/?${filters}&format=${format}` },
      name,
    ),
  );
  fill(
    byId("exports"),
    ...(selected.length ? [`Export ${selected.length.toLocaleString("en")}:`, ...links] : []),
  );
}
