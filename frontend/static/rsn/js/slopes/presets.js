/** Filling a monitor's form from a preset, and showing which preset it still matches. */

import { embedded } from "../dom.js";

/** @type {Record<string, Record<string, string | number | string[] | null>>} */
const presets = embedded("presets");
const buttons = [...document.querySelectorAll("button[data-preset]")];

/** @param {string} name */
const inputs = (name) => /** @type {HTMLInputElement[]} */ ([...document.getElementsByName(name)]);

/** @param {Element} button */
const valuesOf = (button) => Object.entries(presets[button.getAttribute("data-preset") ?? ""]);

function mark() {
  for (const button of buttons) {
    const isInUse = valuesOf(button).every(([name, value]) =>
      inputs(name).every((input) =>
        Array.isArray(value)
          ? input.checked === value.includes(input.value)
          : input.value === String(value ?? ""),
      ),
    );
    button.setAttribute("aria-pressed", String(isInUse));
  }
}

for (const button of buttons) {
  button.addEventListener("click", () => {
    for (const [name, value] of valuesOf(button)) {
      for (const input of inputs(name)) {
        if (Array.isArray(value)) input.checked = value.includes(input.value);
        else input.value = String(value ?? "");
      }
    }
    mark();
  });
}
document.addEventListener("input", mark);
mark();
