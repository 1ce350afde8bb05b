/** Keeping the page's buttons and fields true to the event and its picks. */

import { buttonFor } from "../actions.js";
import { byId, fill, inputById, make, selectById } from "../dom.js";
import { typeToConfirm } from "./summary.js";

/**
 * @param {string} name
 * @param {unknown} isEnabled
 * @param {boolean} [isPressed]
 */
function set(name, isEnabled, isPressed) {
  const button = buttonFor(name);
  if (button) button.disabled = !isEnabled;
  if (isPressed !== undefined) button?.setAttribute("aria-pressed", String(isPressed));
}

/** @param {import("./bench.js").Bench} bench */
export function showSteps({ session: { state, zero } }) {
  const { steps } = state;
  for (const name of /** @type {const} */ (["queue_previous", "queue_next", "previous", "next"]))
    set(name, steps[name]);
  set("rotate", state.origin);
  const left = steps.others_in_queue + Number(state.state === "unreviewed");
  byId("queue-count").textContent = `${left} to review`;
  byId("source").setAttribute("href", `${state.url}source/`);
  byId("followed").setAttribute("href", `../../aftermath/?event=${state.id}`);
  byId("around").setAttribute("href", `../../waveforms/?start=${zero - 60}&length=180`);
}

/**
 * @param {import("./bench.js").Bench} bench
 * @param {import("./reviewer.js").Reviewer} reviewer
 */
export function showEditing({ session, chosenPick }, reviewer) {
  const { draft, state } = session;
  const [pick, isChanged] = [draft.find(chosenPick), draft.isChanged];
  const type = typeToConfirm(state);
  const isStanding = ["unreviewed", "confirmed"].includes(state.state);
  set(
    "save",
    isChanged || ((state.origin || state.is_distant) && (type || state.state !== "confirmed")),
  );
  byId("save").textContent = isChanged ? "Save" : `Confirm${type ? ` as ${type}` : ""}`;
  set("reject", state.state !== "rejected");
  set("discard", isChanged);
  set("merge", isStanding);
  set("split", isStanding);
  set("undo", draft.canUndo);
  set("redo", draft.canRedo);
  set("delete", pick);
  set("up", pick, pick?.polarity === "positive");
  set("down", pick, pick?.polarity === "negative");
  set("switch", pick, pick?.is_enabled === false);
  selectById("type").value = state.type;
  const depth = inputById("fixed-depth");
  if (document.activeElement !== depth) depth.value = String(draft.version.fixedDepth ?? "");
  byId("save-state").textContent = reviewer.status;
  fill(
    byId("save-fault"),
    reviewer.fault && faultNotice(reviewer.fault, isChanged && session.isKept),
  );
}

/**
 * @param {import("../http.js").ServerError} fault
 * @param {boolean} hasKeptPicks
 */
export function faultNotice({ message, status }, hasKeptPicks) {
  const back = encodeURIComponent(location.pathname + location.search);
  return make(
    "p",
    { class: "notice bad" },
    message,
    hasKeptPicks && status !== 400 && " Your picks are kept in this browser.",
    status === 401 && " ",
    status === 401 && make("a", { href: `/sign-in/?next=${back}` }, "Sign in again"),
  );
}
