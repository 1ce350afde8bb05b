/** The parts of the tabs' tables. */

import { make } from "../dom.js";

/** @param {...import("../dom.js").Child} content */
export const cell = (...content) => make("td", {}, ...content);
/** @param {string} text */
export const figure = (text, more = "") => make("td", { class: `number ${more}` }, text);
/** @param {...import("../dom.js").Child} content */
export const hint = (...content) => make("p", { class: "hint" }, ...content);
/** @param {string} text */
export const remark = (text) =>
  text && make("tr", { class: "remark" }, make("td", { colspan: "6" }, text));
