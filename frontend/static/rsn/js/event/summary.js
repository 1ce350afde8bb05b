/** The solution's figures, and whatever should make a reader wary of them. */

import { byId, fill, make, tag } from "../dom.js";
import { decimalsFor, fixed, moment, secondsAt, ZONE } from "../format.js";
import { facts } from "../map/origin-facts.js";

/** @typedef {import("./session.js").Session} Session */

/** @type {Record<string, string>} */
const TYPES = {
  "mining-induced": "Mining-induced",
  blast: "Blast",
  earthquake: "Earthquake",
  noise: "Noise",
};

/** @param {Session} session */
export function showSummary(session) {
  const { origin } = session.solution;
  const decimals = origin ? decimalsFor(origin.time_error_s ?? 1) : 0;
  const when = `${moment(secondsAt(origin?.time ?? session.state.time), decimals)} ${ZONE}`;
  const heading = make(
    "div",
    {},
    make("h1", {}, when),
    ...tags(session).flatMap((one) => [one, " "]),
  );
  fill(
    byId("summary"),
    make("div", { class: "headline" }, size(session), heading),
    origin && facts(origin),
    suggestion(session),
  );
  document.body.classList.toggle("imported", Boolean(origin?.imported_from));
  fill(byId("notices"), ...notices(session));
  byId("summary").parentElement?.classList.toggle("is-stale", Boolean(session.trialFault));
  document.title = document.title.replace(
    /^[^·]*/,
    `Event ${moment(Math.floor(secondsAt(session.state.time)))} `,
  );
}

/** @param {Session} session */
function suggestion({ state, draft }) {
  if (state.type !== "unknown" || !(state.suggested_type in TYPES) || draft.isChanged) return null;
  const kind = make("b", {}, `${TYPES[state.suggested_type]}? `);
  return make("p", { id: "suggestion", class: "tentative" }, kind, state.suggestion);
}

/**
 * The type that confirming the event gives it.
 * @param {import("./types.js").EventState} state
 */
export function typeToConfirm({ type, suggested_type: suggested, origin, is_distant }) {
  const isOpen =
    (origin || is_distant) && type === "unknown" && !["unknown", "noise"].includes(suggested);
  return isOpen ? suggested : undefined;
}

/** @param {Session} session */
function size({ solution, state, trial }) {
  const { magnitude } = solution;
  const isSettled = !trial && state.state === "confirmed" && magnitude?.is_final;
  const spread = magnitude?.uncertainty && ` ± ${fixed(Math.max(magnitude.uncertainty, 0.1), 1)}`;
  const symbol = magnitude?.type || (solution.origin?.imported_from ? "M" : "ML");
  const title = symbol === "ML" ? "Richter magnitude" : "Magnitude";
  return make(
    "p",
    { class: `size magnitude ${isSettled ? "" : "tentative"}`, title },
    make("small", {}, magnitude?.is_lower_bound ? `${symbol} at least ` : `${symbol} `),
    make("span", { id: "magnitude" }, fixed(magnitude?.value, 1)),
    make("small", {}, spread || ""),
  );
}

/** @param {Session} session */
function tags({ solution, state, draft }) {
  const { magnitude } = solution;
  const standing = {
    unreviewed: tag(
      state.origin
        ? state.origin.is_automatic || state.origin.imported_from
          ? "Automatic"
          : "To review"
        : state.is_distant
          ? "Distant"
          : "Possible event",
      "tentative",
    ),
    confirmed: tag("Confirmed", "good"),
    rejected: tag("Rejected", "bad"),
    merged: tag("Merged", "bad"),
    withdrawn: tag("Withdrawn", "bad"),
  }[state.state];
  return [
    solution.origin?.imported_from && tag("Imported"),
    draft.isChanged && tag("Not saved", "warn"),
    !(draft.isChanged && ["unreviewed", "confirmed"].includes(state.state)) && standing,
    typeof magnitude?.value === "number" && !magnitude.is_final && tag("Provisional", "tentative"),
    state.type in TYPES && tag(TYPES[state.type]),
  ].filter(Boolean);
}

/** @param {Session} session */
function notices({ solution, state, trialFault, draft, basis, repickings }) {
  const { origin, magnitude } = solution;
  const isSized = typeof magnitude?.value === "number";
  const failed = "Working this event out keeps failing, so it may be out of date.";
  const overtaken =
    "Someone else has changed this event. When you save, you can compare and choose.";
  const repicked = "Later data has improved the automatic picks. Those that you changed stay.";
  const source = origin?.imported_from;
  const noData = "It has no picks, waveforms or probability map here.";
  const other =
    state.merged_into &&
    make("a", { href: `../${state.merged_into}/` }, "It was merged into another event.");
  /** @type {[import("../dom.js").Child, string][]} */
  const list = [
    [trialFault?.status === 400 && trialFault.message, "warn"],
    [
      trialFault &&
        trialFault.status !== 400 &&
        "The solution has not followed your last change yet.",
      "bad",
    ],
    [draft.isChanged && basis !== state.review_count && overtaken, "warn"],
    [draft.isChanged && repickings > 0 && repicked, ""],
    [other, ""],
    [source && `Imported from ${source}, with the figures that it gave. ${noData}`, ""],
    [twinOf(state, origin?.time), "warn"],
    [state.has_failed && `${failed} An administrator can see why, and retry.`, "bad"],
    [
      !origin && !trialFault && (state.remark || "It is being worked out. This page will follow."),
      "warn",
    ],
    ...((!trialFault && origin?.warnings) || []).map(
      ({ message }) => /** @type {[string, string]} */ ([message, "warn"]),
    ),
    [
      origin &&
        !source &&
        !isSized &&
        "No site could give a magnitude. The Magnitude tab says why.",
      "",
    ],
    [
      isSized &&
        !source &&
        !magnitude?.is_final &&
        "The magnitude is from 50 Hz data, until full-rate data comes.",
      "",
    ],
  ];
  return list.map(([text, tone]) => text && make("p", { class: `notice ${tone}` }, text));
}

/**
 * A link to a located event that this one may well be a second copy of.
 * @param {import("./types.js").EventState} state
 * @param {string | undefined} originTime Without one, its time is only where its window starts
 */
function twinOf(state, originTime) {
  const [earliest, latest] = originTime ? [-1, 1] : [-3, 15];
  const twin = state.nearby.find(({ time, origin }) => {
    const apart = secondsAt(time) - secondsAt(originTime ?? state.time);
    return origin && earliest < apart && apart < latest;
  });
  if (!twin || !["unreviewed", "confirmed"].includes(state.state)) return null;
  const link = make("a", { href: `../${twin.id}/` }, "The catalogue has an event at this time");
  return make("span", {}, link, ". If this is the same one, merge them or reject this.");
}
