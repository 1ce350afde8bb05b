/** Finding and making elements. Text goes in as text, never as markup. */

/** @typedef {Node | string | null | undefined | false} Child */

/**
 * @param {string} id
 * @returns {HTMLElement}
 */
export function byId(id) {
  const found = document.getElementById(id);
  if (!found) throw new Error(`The page has no #${id}`);
  return found;
}

/** @param {string} id */
export const canvasById = (id) => /** @type {HTMLCanvasElement} */ (byId(id));

/** @param {string} id */
export const inputById = (id) => /** @type {HTMLInputElement} */ (byId(id));

/** @param {string} id */
export const selectById = (id) => /** @type {HTMLSelectElement} */ (byId(id));

/**
 * What a template's json_script holds.
 * @param {string} id
 * @returns {any}
 */
export const embedded = (id) => JSON.parse(byId(id).textContent ?? "null");

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | boolean | undefined | ((event: any) => void)>} attributes
 *   A function is a listener for the event of that name.
 * @param {...Child} children
 */
export function make(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value) element.setAttribute(name, String(value));
  }
  fill(element, ...children);
  return element;
}

/**
 * Replace an element's children, keeping the focus on whatever has the same id afterwards.
 * @param {Element} element
 * @param {...Child} children
 */
export function fill(element, ...children) {
  const focused = element.contains(document.activeElement) ? document.activeElement?.id : "";
  const wanted = /** @type {(Node | string)[]} */ (children.filter(Boolean));
  const present = element.childNodes;
  if (wanted.length === present.length && wanted.every((node, n) => node === present[n])) return;
  element.replaceChildren(...wanted);
  const again = focused ? document.getElementById(focused) : null;
  again?.focus({ preventScroll: true });
  // It is null for a checkbox or a number, and cannot be set there.
  if (again instanceof HTMLInputElement && again.selectionStart !== null) {
    again.selectionStart = again.value.length;
  }
}

/**
 * @param {string[]} headings Those that start with ">" head columns of numbers.
 * @param {Child[]} rows
 */
export function table(headings, rows) {
  const cells = headings.map((text) =>
    make("th", { class: text.startsWith(">") && "number" }, text.replace(">", "")),
  );
  const head = make("thead", {}, make("tr", {}, ...cells));
  return make("div", { class: "scrolls" }, make("table", {}, head, make("tbody", {}, ...rows)));
}

/**
 * @param {string} text
 * @param {string} tone A class of controls.css
 */
export const tag = (text, tone = "") => make("span", { class: `tag ${tone}` }, text);
