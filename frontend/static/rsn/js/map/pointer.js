/** Where the pointer is, or the last tap was: in degrees, and on the mine grid. */

import { make } from "../dom.js";
import { fixed } from "../format.js";
import { gridText } from "./grid.js";

/** @param {import("leaflet").Map} map */
export function addPointer(map) {
  const box = make("div", { class: "pointer-position", hidden: true });
  Object.assign(new L.Control({ position: "bottomright" }), { onAdd: () => box }).addTo(map);
  /** @param {import("leaflet").LeafletMouseEvent} event */
  const show = ({ latlng }) => {
    const { lat, lng } = latlng.wrap();
    const lines = [gridText(lat, lng), `${fixed(lat, 5)}°, ${fixed(lng, 5)}°`];
    box.textContent = lines.filter(Boolean).join("\n");
    box.hidden = false;
  };
  map.on("mousemove", show).on("click", show);
  map.on("mouseout", () => {
    box.hidden = true;
  });
}
