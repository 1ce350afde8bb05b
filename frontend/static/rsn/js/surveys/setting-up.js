/** The form of a new study: ticking stations, and marking windows on a station's traces. */

import { byId, inputById, selectById } from "../dom.js";
import { request } from "../http.js";
import { drawFigure } from "./figures.js";

byId("all").addEventListener("click", () => {
  const ticks = /** @type {HTMLInputElement[]} */ ([...document.getElementsByName("stations")]);
  const isWanted = !ticks.every((tick) => tick.checked);
  for (const tick of ticks) tick.checked = isWanted;
});

/** @param {HTMLElement} section */
function startMarking(section) {
  /** Plotly adds its own members to the element. @type {any} */
  const traces = byId("traces");
  // Plotly leaves out whatever ends a time in zeros.
  const whole = (/** @type {string} */ time) => time + "0000-00-00 00:00:00.00".slice(time.length);
  const shown = () =>
    traces.layout.xaxis.range.map(whole).map((/** @type {string} */ time) => time.slice(0, 22));
  const stretch = () => [inputById("id_start").value, inputById("id_end").value];
  let latest = 0;

  /** @param {string[]} range On the page's clock */
  async function show([start, end]) {
    const turn = ++latest;
    const query = new URLSearchParams({ station: selectById("station").value, start, end });
    try {
      const json = await (await request(`${section.dataset.url}&${query}`)).text();
      if (turn !== latest) return;
      const isFirst = traces.hidden;
      traces.hidden = inputById("mark").disabled = false;
      byId("trace-fault").textContent = "";
      await drawFigure(traces, json);
      if (isFirst) traces.on("plotly_relayout", zoomed);
    } catch (error) {
      byId("trace-fault").textContent = /** @type {Error} */ (error).message;
    }
  }

  /** @param {Record<string, unknown>} change */
  function zoomed(change) {
    if (change["xaxis.range[0]"]) show(shown());
    else if (change["xaxis.autorange"]) show(stretch());
  }

  const follow = () => {
    section.hidden = selectById("id_signal").value !== "marks";
    inputById("id_marks").disabled = section.hidden;
  };
  selectById("id_signal").addEventListener("change", follow);
  follow();
  byId("look").addEventListener("click", () => show(stretch()));
  byId("station").addEventListener("change", () => traces.hidden || show(shown()));
  byId("mark").addEventListener("click", () => {
    const marks = inputById("id_marks");
    marks.value = `${marks.value.trim()}\n${shown().join(" to ")}`.trim();
    show(stretch());
  });
}

const marking = document.getElementById("marking");
if (marking) startMarking(marking);
