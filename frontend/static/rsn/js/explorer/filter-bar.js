/** The filters' controls. Each is named as its parameter in the address. */

import { byId, make } from "../dom.js";
import { moment, zoneOffset } from "../format.js";
import { FILTERS, filtersOf, timeIn, timeText } from "./selection.js";

const form = /** @type {HTMLFormElement} */ (byId("filters"));
const controls = /** @type {(HTMLInputElement | HTMLSelectElement)[]} */ ([
  ...form.querySelectorAll("[name]"),
]);
const presets = /** @type {HTMLElement[]} */ ([...document.querySelectorAll("[data-days]")]);
const LISTS = ["likely_type", "grade"];

/** @param {import("./scene.js").Change} change */
export function listenToFilters(change) {
  form.addEventListener("submit", (event) => event.preventDefault());
  for (const control of controls) {
    control.addEventListener("input", () => {
      // Half a number is no reason to drop the filter that is being changed.
      if (!control.validity.badInput) change({ [control.name]: read(control), until: "" });
    });
  }
  for (const button of presets) {
    const days = Number(button.dataset.days);
    button.addEventListener("click", () => {
      change({ start: days ? timeText(Date.now() / 1000 - days * 86400) : "", end: "", until: "" });
    });
  }
  byId("drop-area").addEventListener("click", () => change({ area: "" }));
  byId("clear").addEventListener("click", () => {
    change(Object.fromEntries([...FILTERS, "until"].map((name) => [name, ""])));
  });
  const panel = /** @type {HTMLDetailsElement} */ (byId("filter-panel"));
  const narrow = matchMedia("(max-width: 860px)");
  const unfold = () => panel.toggleAttribute("open", !narrow.matches);
  narrow.addEventListener("change", unfold);
  unfold();
}

/** @param {URLSearchParams} query */
export function showFilters(query) {
  for (const control of controls) {
    const values = query.getAll(control.name);
    if (control instanceof HTMLSelectElement) choose(control, values);
    else if (control !== document.activeElement) {
      const time = timeIn(values[0]);
      const local = Number.isNaN(time) ? "" : moment(time).slice(0, 16).replace(" ", "T");
      control.value = control.type === "number" ? (values[0] ?? "") : local;
    }
  }
  const count = new Set(filtersOf(query).keys()).size;
  byId("filter-count").textContent = count ? `(${count})` : "";
  byId("clear").hidden = !count;
  byId("drop-area").hidden = !query.has("area");
}

/** @param {HTMLInputElement | HTMLSelectElement} control */
function read({ name, type, value }) {
  if (!value || type !== "datetime-local") return LISTS.includes(name) ? value.split(",") : value;
  const local = Date.parse(`${value}Z`) / 1000;
  return Number.isNaN(local) ? value : timeText(local - zoneOffset(local - zoneOffset(local)));
}

/**
 * An address may ask for a mixture that the list does not offer.
 * @param {HTMLSelectElement} list
 * @param {string[]} values
 */
function choose(list, values) {
  const value = values.join();
  if (![...list.options].some((one) => one.value === value)) {
    list.append(make("option", { value }, values.join(", ")));
  }
  list.value = value;
}
