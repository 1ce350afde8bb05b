/** The controls of templates/rsn/parts/filter_control.html, and the filtering that they ask for. */

import { byId, inputById } from "../dom.js";
import { filtered } from "./butterworth.js";

/** @typedef {import("./bundle.js").Component} Component */

export class FilterControl extends EventTarget {
  #preset = /** @type {HTMLSelectElement} */ (byId("filter"));
  #fields = [inputById("filter-low"), inputById("filter-high")];
  #zeroPhase = inputById("zero-phase");
  /** @type {WeakMap<Component, Component>} */
  #done = new WeakMap();

  constructor() {
    super();
    byId("filtering").addEventListener("input", () => this.#changed());
  }

  /** As the address holds it, such as "2-15", "10-" or "-8,zero-phase". */
  get text() {
    const { low, high, isZeroPhase } = this.#band;
    return low || high ? `${low ?? ""}-${high ?? ""}${isZeroPhase ? ",zero-phase" : ""}` : "";
  }

  set text(text) {
    const [corners, phase] = text.split(",");
    const isPreset = [...this.#preset.options].some((option) => option.value === corners);
    this.#preset.value = isPreset ? corners : "custom";
    for (const [n, field] of this.#fields.entries()) field.value = corners.split("-")[n] ?? "";
    this.#zeroPhase.checked = Boolean(phase);
    this.#changed();
  }

  nextPreset() {
    this.#preset.selectedIndex = (this.#preset.selectedIndex + 1) % (this.#preset.length - 1);
    this.#changed();
  }

  /** @param {Component} component */
  apply(component) {
    if (!this.text) return component;
    const done = this.#done.get(component) ?? {
      ...component,
      traces: component.traces.map((trace) =>
        trace.is_envelope
          ? trace
          : { ...trace, samples: filtered(trace.samples, trace.step, this.#band) },
      ),
    };
    this.#done.set(component, done);
    return done;
  }

  /** @returns {import("./butterworth.js").Band} */
  get #band() {
    const [low, high] = this.#fields.map(({ valueAsNumber }) =>
      valueAsNumber > 0 ? valueAsNumber : null,
    );
    // While the upper corner is still being typed, it may be below the lower one.
    return {
      low,
      high: low && high && high <= low ? null : high,
      isZeroPhase: this.#zeroPhase.checked,
    };
  }

  #changed() {
    const isCustom = this.#preset.value === "custom";
    if (!isCustom) {
      for (const [n, field] of this.#fields.entries())
        field.value = this.#preset.value.split("-")[n] ?? "";
    }
    byId("custom-band").hidden = !isCustom;
    byId("phase-choice").hidden = !this.#preset.value;
    this.#fields[1].setAttribute(
      "aria-invalid",
      String(Boolean(this.#fields[1].value) && !this.#band.high),
    );
    this.#done = new WeakMap();
    this.dispatchEvent(new Event("change"));
  }
}
