/** The tab of comments, changes and earlier solutions. */

import { make, table, tag } from "../dom.js";
import { fixed, moment, secondsAt, ZONE } from "../format.js";

/**
 * @param {import("./bench.js").Bench} bench
 * @param {import("./reviewer.js").Reviewer | null} reviewer Null for those who only read
 * @returns {import("../dom.js").Child[]}
 */
export function history({ session: { state } }, reviewer) {
  const steps = state.history.map((step) =>
    make(
      "tr",
      {},
      make("td", { class: "unbroken" }, moment(Math.floor(secondsAt(step.at))).slice(5, 16)),
      make("td", {}, step.author ?? tag("Auto", "tentative")),
      make("td", { class: step.is_comment && "comment" }, step.text),
    ),
  );
  const link = make("a", { href: `${state.api_url}quakeml/` }, "Download as QuakeML");
  return [
    reviewer && commentForm(state.id, reviewer),
    table([`When (${ZONE})`, "Who", "What"], steps),
    state.origins.length > 0 && solutions(state, reviewer),
    make("p", { class: "hint" }, `Event ${state.id}. `, link),
  ];
}

/**
 * @param {string} id
 * @param {import("./reviewer.js").Reviewer} reviewer
 */
function commentForm(id, reviewer) {
  const unsent = `rsn-comment ${id}`;
  const input = () => sessionStorage.setItem(unsent, field.value);
  const attributes = { id: "comment", "aria-label": "Comment", placeholder: "Comment", input };
  const field = make("input", {
    ...attributes,
    maxlength: "4000",
    required: true,
    value: sessionStorage.getItem(unsent) ?? "",
  });
  /** @param {Event} event */
  const submit = async (event) => {
    event.preventDefault();
    const text = field.value;
    sessionStorage.removeItem(unsent);
    if (!(await reviewer.comment(text))) sessionStorage.setItem(unsent, text);
  };
  return make("form", { class: "commenting", submit }, field, make("button", {}, "Add comment"));
}

/**
 * @param {import("./types.js").EventState} state
 * @param {import("./reviewer.js").Reviewer | null} reviewer
 */
function solutions(state, reviewer) {
  const rows = state.origins.map((origin) => {
    const number = origin.number ?? 0;
    const isPreferred = number === state.origin?.number;
    const click = () => reviewer?.prefer(number);
    const label = `Prefer solution ${number}`;
    const button =
      reviewer && make("button", { id: `prefer-${number}`, "aria-label": label, click }, "Prefer");
    const figures = [
      origin.pick_count,
      fixed(origin.depth_km, 2),
      fixed(origin.rms_s, 3),
      origin.velocity_model ?? "–",
    ];
    return make(
      "tr",
      { "aria-current": isPreferred },
      make("td", {}, `${number} `, origin.is_automatic && tag("Auto", "tentative")),
      ...figures.map((figure) => make("td", { class: "number" }, String(figure))),
      make("td", { class: "number" }, isPreferred ? tag("Preferred", "good") : button),
    );
  });
  return table(["Solution", ">Picks", ">Depth (km)", ">RMS (s)", ">Model", ">In use"], rows);
}
