/** A monitor's panels, one above another on one time axis. */

import { axis, chart } from "../charts.js";
import { moment } from "../format.js";
import { themed } from "../theme.js";
import { panelsOf } from "./panels.js";

const MARGIN = { l: 44, r: 8, t: 0, b: 38 };
const [TITLE_PX, LINE_PX, CHARACTER_PX, NARROW_PX] = [34, 20, 6.5, 560];
// The dates are repeated under the first panel, since the last may be off the screen.
const DATES_PX = 26;

/**
 * What the reader should know is not drawn.
 * @param {import("./panels.js").Pictures} pictures
 */
export function remarksOn({ combined, events, rainfall, displacement, series_left_out }) {
  const counts = {
    "dv/v": combined.length,
    events: events.count,
    rainfall: rainfall.length,
    displacement: displacement.length,
  };
  const absent = Object.entries(counts).flatMap(([name, count]) => (count ? [] : name));
  const remarks = [
    absent.length && `This stretch has no ${absent.join(", no ")}.`,
    events.rows.length < events.count &&
      `The ${events.rows.length} strongest of ${events.count} events are drawn.`,
    series_left_out && `${series_left_out} series that changed less are left out.`,
  ];
  return remarks.filter(Boolean).join(" ");
}

/**
 * The room above a panel for its title and its legend, which goes under the title if it must.
 * @param {import("./panels.js").Panel} panel
 * @param {number} width
 */
function headroom({ title, traces }, width) {
  const names = traces.flatMap((/** @type {any} */ one) => one.name ?? []);
  const entry = 50 + CHARACTER_PX * Math.max(0, ...names.map((name) => name.length));
  const needed = names.length * entry + CHARACTER_PX * title.length;
  if (!names.length || (width > NARROW_PX && needed < width)) return TITLE_PX;
  return TITLE_PX + LINE_PX * Math.ceil(names.length / Math.max(Math.floor(width / entry), 1));
}

/**
 * @param {HTMLElement} element
 * @param {import("./panels.js").Pictures} pictures
 * @param {import("./panels.js").Shown & {catalogue: string}} shown
 */
export async function drawTimeline(element, pictures, shown) {
  const panels = panelsOf(pictures, shown);
  const width = element.clientWidth - MARGIN.l;
  const rooms = panels.map((panel, n) => headroom(panel, width) + (n === 1 ? DATES_PX : 0));
  const whole = panels.reduce((sum, panel, n) => sum + panel.height + rooms[n], 0);
  /** @type {Record<string, any>} */
  const layout = { annotations: [], ...timeAxis(pictures, shown, panels.length) };
  let top = 1;
  const traces = panels.flatMap((panel, n) => {
    const suffix = n ? n + 1 : "";
    layout.annotations.push(
      heading(panel.title, top - (TITLE_PX - 2 + (n === 1 ? DATES_PX : 0)) / whole),
    );
    top -= rooms[n] / whole;
    const domain = [Math.max(top - panel.height / whole, 0), top];
    const look = { domain, fixedrange: true, nticks: panel.height > 100 ? 8 : 4, ...panel.axis };
    layout[`yaxis${suffix}`] = axis("", { ...look, anchor: n ? "x2" : "x", automargin: false });
    layout[`legend${suffix}`] = {
      orientation: "h",
      x: 1,
      xanchor: "right",
      y: top,
      yanchor: "bottom",
    };
    top = domain[0];
    const place = { xaxis: n ? "x2" : "x", yaxis: `y${suffix}`, legend: `legend${suffix}` };
    return panel.traces.map((one) => ({ ...one, ...place }));
  });
  element.style.height = `${whole + MARGIN.b}px`;
  await chart(element, traces, { ...layout, height: whole + MARGIN.b, showlegend: true });
  openEventsFrom(element, shown.catalogue);
}

/**
 * @param {string} title
 * @param {number} y
 */
function heading(title, y) {
  const place = { xref: "paper", yref: "paper", x: 0, y, xanchor: "left", yanchor: "bottom" };
  return { ...place, text: title, showarrow: false, font: { size: 12, color: themed("ink") } };
}

/**
 * @param {import("./panels.js").Pictures} pictures
 * @param {import("./panels.js").Shown} shown
 * @param {number} count Of panels
 */
function timeAxis({ span }, { alerted }, count) {
  const since = alerted && alerted > span[0] && alerted < span[1] && moment(alerted);
  const mark = { type: "line", x0: since, x1: since, yref: "y domain", y0: 0, y1: 1 };
  const label = {
    text: "Alert",
    textposition: "end",
    textangle: 0,
    xanchor: "right",
    yanchor: "top",
  };
  const range = span.map((time) => moment(time));
  return {
    margin: { ...MARGIN, autoexpand: false },
    xaxis: axis("", { type: "date", range, anchor: "y" }),
    xaxis2: axis("", { type: "date", range, anchor: `y${count}`, matches: "x" }),
    shapes: since
      ? [{ ...mark, label, line: { color: themed("bad"), dash: "dash", width: 1 } }]
      : [],
    hovermode: "x",
    uirevision: "kept",
  };
}

/**
 * @param {any} element A Plotly chart, if that has loaded
 * @param {string} catalogue
 */
function openEventsFrom(element, catalogue) {
  element.removeAllListeners?.("plotly_click");
  element.on?.("plotly_click", (/** @type {{points: {id?: string}[]}} */ { points }) => {
    const id = points.find((point) => point.id)?.id;
    if (id) location.assign(`${catalogue}${id}/`);
  });
}
