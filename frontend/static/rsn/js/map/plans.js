/** A plan as a layer. It is fetched when first shown, and drawn on a canvas, as it may be large. */

import { make } from "../dom.js";
import { getJson, ServerError } from "../http.js";
import { onThemeChange, themed } from "../theme.js";

const COLOURS = ["trace", "warn", "good", "p"];

/**
 * @param {import("leaflet").Map} map
 * @param {import("./layers.js").Plan} plan
 * @param {number} number
 * @param {import("leaflet").Renderer} renderer
 */
export function planLayer(map, plan, number, renderer) {
  const look = () => {
    const color = themed(COLOURS[number % COLOURS.length]);
    return { color, weight: 1.25, radius: 2.5, renderer };
  };
  const layer = L.geoJSON(undefined, {
    style: look,
    pointToLayer: (_, at) => L.circleMarker(at, look()),
    onEachFeature: ({ properties: { name } }, part) => {
      const text = name ? `${plan.name}: ${name}` : plan.name;
      part.bindTooltip(() => make("span", {}, text), { sticky: true });
    },
  });
  onThemeChange(() => layer.setStyle(look));
  let isAsked = false;
  layer.on("add", async () => {
    if (isAsked) return;
    isAsked = true;
    // The turn of the world that is in view, for a network on the antimeridian
    const middle = map.getCenter().lng;
    layer.options.coordsToLatLng = ([x, y]) =>
      L.latLng(y, x + 360 * Math.round((middle - x) / 360));
    try {
      layer.addData(await getJson(plan.url));
    } catch (error) {
      if (!(error instanceof ServerError)) throw error;
      isAsked = false;
      const text = `${plan.name} could not be loaded. ${error.message}`;
      map.openPopup(make("span", { role: "alert" }, text), map.getCenter());
    }
  });
  return layer;
}
