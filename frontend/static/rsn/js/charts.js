/** Plotly in the pages' colours. It is large, so it loads only when a chart is first wanted. */

import { make } from "./dom.js";
import { themed } from "./theme.js";

const SOURCE = new URL("../../plotly/plotly.min.js", import.meta.url).href;
const CONFIG = { displayModeBar: false, showSendToCloud: false, responsive: true };
/** @type {Promise<any> | null} */
let loading = null;

function plotly() {
  loading ??= new Promise((resolve, reject) => {
    const load = () => resolve(Reflect.get(window, "Plotly"));
    const error = () => {
      loading = null;
      reject(new Error("The charts could not be loaded. Check the connection."));
    };
    document.head.append(make("script", { src: SOURCE, load, error }));
  });
  return loading;
}

/**
 * @param {string} title
 * @param {object} more Plotly's own settings of an axis
 */
export function axis(title, more = {}) {
  const lines = { gridcolor: themed("line"), zerolinecolor: themed("edge") };
  return { title: { text: title, standoff: 6 }, automargin: true, ...lines, ...more };
}

/**
 * Draw, or redraw, a chart. Plotly takes text as markup: give it codes and numbers only.
 * @param {HTMLElement} element
 * @param {object[]} traces
 * @param {object} layout
 */
export async function chart(element, traces, layout) {
  const look = {
    font: { family: themed("font"), size: 11, color: themed("quiet") },
    paper_bgcolor: "rgba(0,0,0,0)",
    plot_bgcolor: "rgba(0,0,0,0)",
    margin: { l: 44, r: 10, t: 8, b: 36 },
    showlegend: false,
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" },
  };
  try {
    (await plotly()).react(element, traces, { ...look, ...layout }, CONFIG);
  } catch (error) {
    element.textContent = /** @type {Error} */ (error).message;
  }
}
