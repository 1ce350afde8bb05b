/** Says so when a page that keeps itself current has lost the server. */

import { byId } from "../dom.js";

document.addEventListener("htmx:afterRequest", (event) => {
  byId("offline").hidden = Boolean(/** @type {CustomEvent} */ (event).detail.successful);
});
