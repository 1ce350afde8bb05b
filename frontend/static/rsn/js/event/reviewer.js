/** The analyst's decisions, sent one after another. It announces "status" as each starts and ends. */

import { action } from "../actions.js";
import { ask } from "../dialogs.js";
import { make } from "../dom.js";
import { fixed, isoAt, secondsAt } from "../format.js";
import { postJson, ServerError } from "../http.js";
import { settleConflict } from "./conflict.js";
import { keyOf } from "./draft.js";
import { typeToConfirm } from "./summary.js";

/** @typedef {import("./session.js").Session} Session */

const TYPE_KEYS = [
  ["mining-induced", "Type: mining-induced"],
  ["blast", "Type: blast"],
  ["earthquake", "Type: earthquake"],
  ["noise", "Reject as noise"],
];

export class Reviewer extends EventTarget {
  status = "";
  /** @type {ServerError | null} */
  fault = null;
  /** Whether the last decision went through, once it has ended. */
  done = Promise.resolve(true);

  /**
   * @param {import("./bench.js").Bench} bench
   * @param {(id: string) => Promise<void>} open
   */
  constructor(bench, open) {
    super();
    this.bench = bench;
    this.open = open;
  }

  get actions() {
    return [
      action("save", ["c", "Ctrl+s"], "Confirm, saving any changes", () => this.confirm()),
      action("reject", ["r"], "Reject", () => this.#review({ state: "rejected" }, "Rejected.")),
      ...TYPE_KEYS.map(([type, help], n) =>
        action(type, [`${n + 1}`], help, () => this.setType(type)),
      ),
      action("discard", [], "", () => this.bench.session.rebase()),
      action("merge", [], "", () => this.#merge()),
      action("split", [], "", () => this.#split()),
    ];
  }

  confirm() {
    this.#send(async (session) => {
      if (session.draft.isChanged) return this.#save(session);
      if (!session.state.origin && !session.state.is_distant)
        throw new ServerError("It has no location to confirm. Pick it, or reject it.", 400);
      // By its number, so that what is confirmed is what was on show, whatever has come since.
      const [origin, type] = [session.state.origin?.number, typeToConfirm(session.state)];
      await session.change("review", { state: "confirmed", origin, type });
      return "Confirmed.";
    });
  }

  /** @param {string} type */
  setType(type) {
    this.#review({ type }, "Type set.");
  }

  /** @param {number} origin Its number */
  prefer(origin) {
    if (this.bench.session.draft.isChanged) return this.tell("Save or discard your changes first.");
    this.#review({ origin }, `Solution ${origin} is preferred.`);
  }

  /** @param {{site: string, is_left_out?: boolean, window?: object | null}} choice */
  chooseForSite(choice) {
    if (this.bench.session.draft.isChanged) return this.tell("Save or discard your changes first.");
    return this.#send(async (session) => {
      await session.change("site-choices", choice);
      return "Magnitude revised.";
    });
  }

  /**
   * @param {string} site
   * @param {number} from
   * @param {number} to
   */
  moveWindow(site, from, to) {
    const [start, end] = [from, to].map((time) => isoAt(time, this.bench.session.zero));
    return this.chooseForSite({ site, window: { start, end } });
  }

  /** @param {string} text */
  comment(text) {
    return this.#send(async ({ state }) => {
      await postJson(`${state.api_url}comments/`, { text });
      return "Comment added.";
    });
  }

  /** @param {string} status */
  tell(status, fault = /** @type {ServerError | null} */ (null)) {
    [this.status, this.fault] = [status, fault];
    this.dispatchEvent(new Event("status"));
  }

  /**
   * @param {Session} session
   * @returns {Promise<string>} Empty if it was not saved
   */
  async #save(session) {
    const [sent, { repickings }] = [session.draft.version, session];
    await session.refresh();
    if (session.repickings !== repickings)
      throw new ServerError("New data has just changed the picks. Check them, and save.", 400);
    if (!(await this.#trySave(session))) {
      if (!session.draft.isChanged) return "Saved.";
      return (await settleConflict(session)) === "save" ? this.#save(session) : "";
    }
    await session.refresh();
    session.rebase(session.draft.version === sent ? undefined : session.draft.version);
    return "Saved.";
  }

  /**
   * @param {Session} session
   * @returns {Promise<boolean>} False, with the session refreshed, if the event has changed
   */
  async #trySave(session) {
    if (!session.draft.isChanged || session.state.review_count !== session.basis) return false;
    try {
      const isLoose = !session.state.origin && session.trialFault?.status === 400;
      await session.change(isLoose ? "picks" : "origins", session.draft.body());
      return true;
    } catch (error) {
      if (!(error instanceof ServerError) || error.status !== 409) throw error;
      await session.refresh();
      return false;
    }
  }

  /**
   * @param {object} verdict
   * @param {string} report
   */
  #review(verdict, report) {
    this.#send(async (session) => {
      await session.change("review", verdict);
      return report;
    });
  }

  async #merge() {
    const { state, draft } = this.bench.session;
    if (draft.isChanged) return this.tell("Save or discard your changes before merging.");
    const nearby = state.nearby
      .map((other) => ({ ...other, apart: secondsAt(other.time) - secondsAt(state.time) }))
      .sort((a, b) => Math.abs(a.apart) - Math.abs(b.apart));
    const options = nearby.map(({ id, apart, origin, magnitude }, n) => {
      const when = `${fixed(Math.abs(apart), 1)} s ${apart < 0 ? "earlier" : "later"}`;
      const what = origin
        ? `ML ${fixed(magnitude?.value, 1)}, ${origin.pick_count} picks`
        : "not located";
      const button = make("input", { type: "radio", name: "other", value: id, checked: !n });
      return make("label", {}, button, ` ${when}: ${what} (${id})`);
    });
    const text = options.length
      ? "This event takes the other in, with those of its picks that this one lacks. The other " +
        "leaves the catalogue. To undo that, find it under Merged there, and confirm it."
      : "There is no other event within five minutes of this one.";
    if (!(await ask("Merge", [make("p", {}, text), ...options], options.length ? ["Merge"] : [])))
      return;
    const other = options
      .map((label) => label.querySelector("input"))
      .find((one) => one?.checked)?.value;
    this.#send(async (session) => {
      await session.change("merge", { other });
      return "Merged.";
    });
  }

  async #split() {
    const { session, viewport, shifts, site } = this.bench;
    const off = session.draft.picks
      .filter((pick) => !pick.is_enabled)
      .map(keyOf)
      .join(", ");
    const text = off
      ? `A new event gets the picks that are switched off: ${off}. This one keeps the rest, and ` +
        "both wait for your review."
      : "A new event is made at the middle of the view, for you to pick. To give it some of this " +
        "event's picks instead, switch them off first (X).";
    if (!(await ask("Split", [make("p", {}, text)], ["Split"]))) return;
    const time = isoAt((viewport.start + viewport.end) / 2 + (shifts.get(site) ?? 0), session.zero);
    let second = "";
    await this.#send(async () => {
      second = (await session.change("split", { ...session.draft.body(), time })).id;
      await session.refresh();
      session.rebase();
      return "Split.";
    });
    if (second) await this.open(second);
  }

  /** @param {(session: Session) => Promise<string>} decide */
  #send(decide) {
    const { session } = this.bench;
    this.done = this.done.then(async () => {
      this.tell("Saving…");
      try {
        const report = await decide(session);
        await session.refresh().catch(() => {}); // It is saved, and the next refresh will show it.
        this.tell(report || "Not saved.");
        return Boolean(report);
      } catch (error) {
        if (!(error instanceof ServerError)) throw error;
        if (error.status === 409) await this.#showOthersChange(session, error);
        else this.tell("Not saved.", error);
        return false;
      }
    });
    return this.done;
  }

  /**
   * @param {Session} session
   * @param {ServerError} error
   */
  async #showOthersChange(session, error) {
    await session.refresh().catch(() => {});
    if (session.draft.isChanged) {
      await settleConflict(session);
      this.tell("Not saved. Try it again.");
    } else {
      const advice = "The page now shows their work. Check it, and decide again.";
      this.tell("Not saved.", new ServerError(`${error.message} ${advice}`, 409));
    }
  }
}
