/** How the traces are shown: the toolbar's choices, and the components that result. */

import { buttonFor } from "../actions.js";
import { addressed } from "../address.js";
import { selectById } from "../dom.js";
import { FilterControl } from "../waveforms/filter-control.js";
import { rotated } from "../waveforms/rotation.js";

/** @typedef {import("../waveforms/bundle.js").Component} Component */

const MENUS = /** @type {const} */ (["unit", "align", "component"]);
const SWITCHES = /** @type {const} */ (["common", "rotate", "spectrogram"]);

export class Display extends EventTarget {
  filter = new FilterControl();
  /** @type {WeakMap<Component, {towards: number, turned: Component[] | null}>} */
  #turned = new WeakMap();

  constructor() {
    super();
    const query = addressed();
    for (const name of MENUS) {
      const menu = selectById(name);
      menu.value = query.get(name) ?? "";
      if (menu.selectedIndex < 0) menu.selectedIndex = 0;
      menu.addEventListener("change", () => this.#announce(name));
    }
    for (const name of SWITCHES)
      buttonFor(name)?.setAttribute("aria-pressed", String(query.has(name)));
    this.filter.text = query.get("filter") ?? "";
    this.filter.addEventListener("change", () => this.#announce("filter"));
  }

  /** @param {(typeof MENUS)[number]} name */
  choice(name) {
    return selectById(name).value;
  }

  /** @param {(typeof SWITCHES)[number]} name */
  isOn(name) {
    return buttonFor(name)?.getAttribute("aria-pressed") === "true";
  }

  /** @param {(typeof MENUS)[number]} name */
  next(name) {
    const menu = selectById(name);
    menu.selectedIndex = (menu.selectedIndex + 1) % menu.length;
    this.#announce(name);
  }

  /** With no filter or turning of its own, so that a peak is drawn as it was read. */
  showMeasured() {
    selectById("unit").value = "measured";
    this.filter.text = "";
    buttonFor("rotate")?.setAttribute("aria-pressed", "false");
    this.#announce("unit");
  }

  /** @param {(typeof SWITCHES)[number]} name */
  toggle(name) {
    buttonFor(name)?.setAttribute("aria-pressed", String(!this.isOn(name)));
    this.#announce(name);
  }

  /** What differs from the usual, for the address. */
  get query() {
    const menus = MENUS.map((name) => [
      name,
      selectById(name).selectedIndex ? this.choice(name) : "",
    ]);
    const switches = SWITCHES.map((name) => [name, this.isOn(name)]);
    return { ...Object.fromEntries([...menus, ...switches]), filter: this.filter.text };
  }

  /**
   * Filtered, and turned if that is asked for and can be done.
   * @param {Component[]} components
   * @param {number | undefined} backAzimuth
   */
  processed(components, backAzimuth) {
    const plain = components.map((component) => this.filter.apply(component));
    if (!this.isOn("rotate") || backAzimuth === undefined || !plain.length) return plain;
    let known = this.#turned.get(plain[0]);
    if (known?.towards !== backAzimuth) {
      known = { towards: backAzimuth, turned: rotated(plain, backAzimuth) };
      this.#turned.set(plain[0], known);
    }
    return known.turned ?? plain;
  }

  /** @param {string} name */
  #announce(name) {
    this.dispatchEvent(new CustomEvent("change", { detail: name }));
  }
}
