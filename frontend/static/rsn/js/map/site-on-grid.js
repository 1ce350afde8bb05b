/** A site's place on the mine grid, on its page. */

import { byId } from "../dom.js";
import { gridText } from "./grid.js";

const fact = byId("on-grid");
const [latitude, longitude, elevationM] = JSON.parse(fact.dataset.place ?? "");
fact.textContent = gridText(latitude, longitude, -elevationM / 1000) || "Beyond its reach";
