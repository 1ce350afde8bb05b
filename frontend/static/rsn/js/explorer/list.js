/** The table of the events shown, a page at a time, and the chosen one's particulars. */

import { byId, fill, make, tag } from "../dom.js";
import { decimalsFor, fixed, significant, ZONE } from "../format.js";
import { gridText } from "../map/grid.js";
import { idOf, kindOf, sizeText, whenText } from "./catalogue.js";

/**
 * @typedef {import("./scene.js").Scene} Scene
 * @typedef {import("./catalogue.js").Catalogue} Catalogue
 */

const PAGE = 50;

export class List {
  /**
   * @param {import("./scene.js").Start} start
   * @param {import("./scene.js").Change} change
   * @param {() => void} onChoice
   */
  constructor(start, change, onChoice) {
    this.start = start;
    this.change = change;
    this.onChoice = onChoice;
    this.chosen = -1;
  }

  /** @param {Scene} scene */
  draw(scene) {
    const { events, query, chosen } = scene;
    const order = query.get("order") ?? "-time";
    const rows = sorted(scene, order);
    const last = Math.max(Math.ceil(rows.length / PAGE), 1);
    const asked =
      Math.floor(Number(query.get("page"))) || Math.floor(rows.indexOf(chosen) / PAGE) + 1;
    const page = Math.min(Math.max(asked, 1), last);
    const lines = [...rows.subarray((page - 1) * PAGE, page * PAGE)].map((row) =>
      this.#line(events, row, row === chosen),
    );
    /** @type {(name: string, text: string) => HTMLElement} */
    const heading = (name, text) => {
      const sort = { [name]: "ascending", [`-${name}`]: "descending" }[order];
      const click = () =>
        this.change({ order: sort === "descending" ? name : `-${name}`, page: "1" });
      const button = make("button", { id: `by-${name}`, class: "plain", click }, text);
      return make("th", { "aria-sort": sort, class: name !== "time" && "number" }, button);
    };
    const head = [
      heading("time", `Time (${ZONE})`),
      heading("magnitude", "Size"),
      heading("depth", "Depth (km)"),
    ];
    const top = make(
      "tr",
      {},
      ...head,
      make("th", {}, "Type"),
      make("th", { class: "wide-only" }, "Status"),
    );
    /** @type {(to: number, text: string) => HTMLElement} */
    const turn = (to, text) => {
      const click = () => this.change({ page: String(to) });
      return make("button", { id: `page-${text}`, disabled: to < 1 || to > last, click }, text);
    };
    const pages = `Page ${page} of ${last.toLocaleString("en")}`;
    fill(
      byId("list"),
      lines.length > 0 && make("table", {}, make("thead", {}, top), make("tbody", {}, ...lines)),
      last > 1 &&
        make("div", { class: "pager" }, pages, turn(page - 1, "Previous"), turn(page + 1, "Next")),
    );
    byId("chosen").hidden = chosen < 0;
    if (chosen >= 0) fill(byId("chosen"), ...this.#particulars(scene));
    if (chosen !== this.chosen) this.#scrollToChosen();
    this.chosen = chosen;
  }

  /** Within the list alone: on a phone, moving the page would take the map out of sight. */
  #scrollToChosen() {
    const list = byId("list");
    const line = list.querySelector("[aria-current]")?.getBoundingClientRect();
    const { top, bottom, height } = list.getBoundingClientRect();
    if (line && (line.top < top + 30 || line.bottom > bottom))
      list.scrollTop += line.top - top - height / 2;
  }

  /**
   * @param {Catalogue} events
   * @param {number} row
   * @param {boolean} isChosen
   */
  #line(events, row, isChosen) {
    const [id, kind] = [idOf(events, row), kindOf(events, row)];
    const click = () => {
      this.change({ event: id });
      this.onChoice();
    };
    const time = make("button", { id: `row-${id}`, class: "plain" }, whenText(events, row));
    return make(
      "tr",
      { "aria-current": isChosen && "true", click },
      make("td", {}, time),
      make(
        "td",
        { class: "number" },
        Number.isNaN(events.magnitude[row]) ? "–" : sizeOf(events, row),
      ),
      make("td", { class: "number" }, depthText(events, row)),
      make("td", { class: "type" }, this.#type(kind)),
      make(
        "td",
        { class: "wide-only" },
        kind.at_edge ? tag("Position unsure", "warn") : state(kind),
      ),
    );
  }

  /** @param {import("./catalogue.js").Kind} kind */
  #type({ type, suggested_type }) {
    const { types } = this.start;
    if (type !== "unknown") return types[type];
    return (
      suggested_type !== "unknown" &&
      make("span", { class: "tentative quiet" }, `${types[suggested_type]}?`)
    );
  }

  /** @param {Scene} scene */
  #particulars({ events, chosen: row, shown }) {
    const [id, kind, { pages }] = [idOf(events, row), kindOf(events, row), this.start];
    const [latitude, longitude, depth] = [
      events.latitude[row],
      events.longitude[row],
      events.depth[row],
    ];
    const within = (/** @type {number} */ km) => (km > 0 ? ` ± ${significant(km, 1)} km` : "");
    const facts = [
      `${fixed(latitude, 4)}°, ${fixed(longitude, 4)}°${within(events.major[row])}`,
      !Number.isNaN(depth) &&
        `depth ${depthText(events, row)}${kind.fixed_depth ? " km, fixed" : within(events.depthError[row]) || " km"}`,
    ];
    const onGrid = gridText(latitude, longitude, Number.isNaN(depth) ? null : depth);
    const close = { id: "unchoose", click: () => this.change({ event: "" }) };
    return [
      make("h2", {}, sizeOf(events, row), `, ${whenText(events, row)} `, this.#type(kind)),
      make("p", { class: "quiet" }, facts.filter(Boolean).join(", "), onGrid && make("br"), onGrid),
      make(
        "div",
        { class: "filters" },
        make("a", { id: "open", class: "button primary", href: `${pages}events/${id}/` }, "Open"),
        make(
          "a",
          { id: "followed", class: "button", href: `${pages}aftermath/?event=${id}` },
          "What followed",
        ),
        make("button", close, "Close"),
        state(kind),
        kind.grade && tag(`Grade ${kind.grade}`),
        kind.is_final === false &&
          !Number.isNaN(events.magnitude[row]) &&
          tag("Provisional", "tentative"),
        !!kind.at_edge && tag("Position unsure", "warn"),
        !shown.includes(row) && tag("Not among those shown", "warn"),
      ),
    ];
  }
}

/**
 * What is not known comes last, either way.
 * @param {Scene} scene
 * @param {string} order
 */
function sorted({ events, shown, drawn }, order) {
  const name = order.replace("-", "");
  if (name !== "magnitude" && name !== "depth")
    return order === "time" ? shown.toReversed() : shown;
  const [column, sign] = [events[name], name === order ? 1 : -1];
  const rows = name === "depth" ? shown : drawn;
  const known = rows.filter((row) => !Number.isNaN(column[row]));
  known.sort((a, b) => sign * (column[a] - column[b]));
  const all = new Uint32Array(rows.length);
  all.set(known);
  all.set(
    rows.filter((row) => Number.isNaN(column[row])),
    known.length,
  );
  return all;
}

/**
 * @param {Catalogue} events
 * @param {number} row
 */
export function sizeOf(events, row) {
  const { state, is_final } = kindOf(events, row);
  const isSure = state === "confirmed" && is_final;
  return make("span", { class: `magnitude${isSure ? "" : " tentative"}` }, sizeText(events, row));
}

/**
 * @param {Catalogue} events
 * @param {number} row
 */
function depthText({ depth, depthError }, row) {
  return Number.isNaN(depth[row]) ? "–" : fixed(depth[row], decimalsFor(depthError[row] || 0.1, 2));
}

/** @param {import("./catalogue.js").Kind} kind */
const state = (kind) =>
  kind.state === "confirmed" ? tag("Confirmed", "good") : tag("Automatic", "tentative");
