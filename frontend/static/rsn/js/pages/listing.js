/** Marks the events of a table for which this browser holds unsaved picks. */

import { tag } from "../dom.js";
import { keptDraft } from "../event/kept-drafts.js";

function mark() {
  for (const cell of document.querySelectorAll("[data-event]")) {
    if (keptDraft(cell.getAttribute("data-event") ?? "")) cell.append(tag("Unsaved picks", "warn"));
  }
}

mark();
document.addEventListener("htmx:afterSwap", mark);
