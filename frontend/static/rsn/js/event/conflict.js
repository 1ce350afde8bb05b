/** When someone else has changed the event first: show the difference, and let the analyst choose. */

import { ask } from "../dialogs.js";
import { make, table } from "../dom.js";
import { fixed, secondsAt, timeOfDay } from "../format.js";

const [MINE, BOTH, THEIRS] = ["Save mine", "Combine them", "Keep theirs"];

/**
 * @param {import("./session.js").Session} session Refreshed, with its draft as it was
 * @returns {Promise<"save" | "settled" | "">} What is to happen next
 */
export async function settleConflict(session) {
  const { draft, state } = session;
  const theirs = draft.versionOf(state);
  const rows = draft
    .differences(theirs, draft.version)
    .map(({ key, pair }) => [key, ...pair.map((pick) => describePick(pick, session.zero))]);
  rows.unshift([
    "Solution",
    describeSolution(state),
    session.trial ? describeSolution(session.trial) : "–",
  ]);
  const changes = state.history.filter((step) => step.author && !step.is_comment);
  const content = [
    make("p", {}, "It was changed after you opened it. Nothing of yours is saved yet."),
    ...changes
      .slice(0, Math.max(state.review_count - session.basis, 1))
      .map(({ at, author, text }) =>
        make("p", { class: "notice" }, `${author}, at ${timeOfDay(secondsAt(at), 0)}: ${text}`),
      ),
    table(
      ["What", "Theirs", "Yours"],
      rows.map((row) => make("tr", {}, ...row.map((text) => make("td", {}, text)))),
    ),
    make(
      "p",
      { class: "hint" },
      "If you save yours, theirs stays in the history. Combining makes your changes to their " +
        "picks, for you to check and save.",
    ),
  ];
  const choice = await ask("Someone else changed this event", content, [BOTH, MINE, THEIRS]);
  if (choice) session.rebase({ [MINE]: draft.version, [BOTH]: draft.replayedOn(theirs) }[choice]);
  return choice === MINE ? "save" : choice && "settled";
}

/**
 * @param {import("./draft.js").Pick | undefined} pick
 * @param {number} zero
 */
function describePick(pick, zero) {
  if (!pick) return "none";
  const bracket = `−${fixed(pick.lower_s, 3)} +${fixed(pick.upper_s, 3)}`;
  const more = [pick.polarity, !pick.is_enabled && "off"].filter(Boolean);
  return [`${timeOfDay(zero + pick.time, 3)} ${bracket}`, ...more].join(", ");
}

/** @param {import("./types.js").Solution} solution */
function describeSolution({ origin, magnitude }) {
  if (!origin) return "not located";
  const place = `${fixed(origin.latitude, 4)}°, ${fixed(origin.longitude, 4)}°`;
  return `${place}, ${fixed(origin.depth_km, 2)} km deep, ML ${fixed(magnitude?.value, 1)}`;
}
