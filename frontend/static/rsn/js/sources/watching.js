/** Shows an event's new result when there is one, unless that would lose an analyst's typing. */

import { byId } from "../dom.js";

const shown = byId("live").dataset.result;

document.addEventListener("htmx:afterSwap", () => {
  if (byId("live").dataset.result === shown) return;
  if (document.querySelector("form[data-changed]")) byId("newer").hidden = false;
  else location.replace(location.href); // Reloading would send a refused form again.
});
