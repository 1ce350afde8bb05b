/** An event's spectra: one site in full, with its windows, and all sites in small. */

import { byId, embedded, fill, inputById, make, selectById } from "../dom.js";
import { significant } from "../format.js";
import { onThemeChange } from "../theme.js";
import { remember } from "./plotting.js";
import { drawRecord } from "./record.js";
import { drawSpectra, drawTradeOff } from "./spectra.js";

/** @typedef {import("./spectra.js").Site} Site */
/** @type {{sites: Site[], zero_ns: string}} */
const { sites, zero_ns: zero } = embedded("drawn");
const WINDOWS = ["noise", "P", "S"];
/** @type {Record<string, string>} */
const PLACES = { surface: "at the surface", borehole: "in a borehole", underground: "underground" };
const list = selectById("site");
const form = document.getElementById("windows");
/** @type {Map<Element, Site>} */
const smalls = new Map();
/** @type {Set<HTMLElement>} */
const inSight = new Set();

const chosen = () => sites.find((site) => site.code === list.value) ?? sites[0];
const view = () => ({ motion: selectById("motion").value, scale: selectById("scale").value });
/** @param {string} name */
const inputsOf = (name) => ["start", "end"].map((end) => inputById(`id_${name}_${end}`));

/**
 * Where only one end of a window is typed, the other stays where it is shown.
 * @param {string} name
 */
function endsOf(name) {
  const inputs = inputsOf(name);
  const isSet = inputs.some((input) => input.value);
  return inputs.map((input) => input.value || (isSet ? input.placeholder : ""));
}

/**
 * @param {Site} site
 * @param {string} name
 */
function measured({ phases }, name) {
  if (name !== "noise") return phases[name].window;
  return phases.S.noise.length ? phases.S.noise : phases.P.noise;
}

/** Those typed or dragged, and otherwise those that were measured. */
function windows() {
  const all = WINDOWS.map((name) => {
    const typed = form ? endsOf(name).map(Number.parseFloat) : [Number.NaN];
    return /** @type {const} */ ([
      name,
      typed.some(Number.isNaN) ? measured(chosen(), name) : typed,
    ]);
  });
  return Object.fromEntries(all.filter(([, ends]) => ends.length));
}

/** @param {boolean} keepsTyped What the server refused stays, to be mended. */
function fillForm(keepsTyped) {
  if (!form) return;
  const site = chosen();
  for (const name of WINDOWS) {
    for (const [n, input] of inputsOf(name).entries()) {
      input.placeholder = name in site.set ? "" : (measured(site, name)[n]?.toFixed(4) ?? "");
      if (!keepsTyped) input.value = String(site.set[name]?.[n] ?? "");
    }
  }
  form.toggleAttribute("data-changed", keepsTyped);
  if (keepsTyped) return;
  inputById("id_site").value = site.code;
  inputById("id_zero_ns").value = zero;
  inputById("id_is_left_out").checked = site.is_left_out;
}

function showRecord() {
  const name = form ? selectById("tool").value : "";
  /** @param {number[]} ends */
  const dragged = (...ends) => {
    for (const [n, input] of inputsOf(name).entries()) input.value = ends[n].toFixed(4);
    form?.dispatchEvent(new Event("input"));
  };
  drawRecord(chosen(), windows(), name ? dragged : null);
}

function showSite() {
  const site = chosen();
  const distance = `${significant(site.hypocentral_km, 3)} km from the source`;
  byId("about-site").textContent = `${distance}, ${PLACES[site.placing]}`;
  const reasons = Object.entries(site.phases).filter(([, wave]) => wave.reason);
  fill(
    byId("reasons"),
    ...reasons.map(([phase, { reason }]) =>
      make("p", { class: "notice warn" }, `${phase} is not counted. ${reason}`),
    ),
  );
  for (const row of document.querySelectorAll("tr[data-site]")) {
    row.ariaCurrent = row.getAttribute("data-site") === site.code ? "true" : null;
  }
  for (const line of document.querySelectorAll("[data-of]")) {
    line.toggleAttribute("hidden", line.getAttribute("data-of") !== site.code);
  }
  drawSpectra(byId("spectrum"), site, view());
  drawTradeOff(byId("trade-off"), site);
  showRecord();
}

/** @param {Iterable<HTMLElement>} elements */
function showSmall(elements) {
  for (const element of elements) {
    drawSpectra(element, /** @type {Site} */ (smalls.get(element)), view(), true);
  }
}

function buildGallery() {
  // A network may have hundreds of sites, so each is drawn only once it comes into sight.
  const watcher = new IntersectionObserver((entries) => {
    for (const { target, isIntersecting } of entries) {
      const element = /** @type {HTMLElement} */ (target);
      if (isIntersecting) showSmall([element]);
      inSight[isIntersecting ? "add" : "delete"](element);
    }
  });
  const drawn = sites.filter(({ phases }) => phases.P.curves || phases.S.curves);
  const cards = drawn.map((site) => {
    const label = `Spectra at ${site.code}`;
    const plot = make("div", { class: "chart", role: "img", "aria-label": label });
    smalls.set(plot, site);
    watcher.observe(plot);
    const link = make("a", { href: `?site=${site.code}`, "data-choose": site.code }, site.code);
    const distance = make("span", { class: "hint" }, ` ${significant(site.hypocentral_km, 3)} km`);
    return make("figure", { class: "card padded" }, make("figcaption", {}, link, distance), plot);
  });
  fill(byId("gallery"), ...cards);
}

function showAll() {
  showSite();
  showSmall(inSight);
}

fill(list, ...sites.map(({ code }) => make("option", {}, code)));
list.addEventListener("change", () => fillForm(false));
remember(["site"], showSite);
remember(["motion", "scale"], showAll);
const wasRefused = Boolean(form?.hasAttribute("data-refused"));
if (wasRefused) list.value = inputById("id_site").value;
form?.addEventListener("input", () => {
  form.toggleAttribute("data-changed", true);
  showRecord();
});
form?.addEventListener("submit", () => {
  for (const name of WINDOWS) {
    for (const [n, end] of endsOf(name).entries()) inputsOf(name)[n].value = end;
  }
});
document.getElementById("tool")?.addEventListener("change", showRecord);
document.addEventListener("click", (click) => {
  const code = /** @type {HTMLElement} */ (click.target).dataset?.choose;
  if (!code || click.ctrlKey || click.metaKey) return;
  click.preventDefault();
  list.value = code;
  list.dispatchEvent(new Event("change"));
  byId("chosen").scrollIntoView({ block: "nearest" });
  list.focus({ preventScroll: true });
});
fillForm(wasRefused);
buildGallery();
showSite();
onThemeChange(showAll);
