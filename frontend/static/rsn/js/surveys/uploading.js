/** Sending a survey's files one at a time, so that a refused or broken one costs no other. */

import { byId, fill, inputById, make } from "../dom.js";
import { request } from "../http.js";

const form = byId("uploading");
const progress = /** @type {HTMLProgressElement} */ (byId("sent"));

/** @param {File} file */
async function send(file) {
  const mostBytes = Number(form.dataset.mostBytes);
  if (file.size > mostBytes) throw new Error(`It is over the limit of ${mostBytes / 1e6} MB.`);
  const token = /\bcsrftoken=([^;]+)/.exec(document.cookie)?.[1] ?? "";
  const headers = { "Content-Type": "application/octet-stream", "X-CSRFToken": token };
  const url = form.dataset.url + encodeURIComponent(file.name);
  await request(url, { method: "PUT", headers, body: file });
}

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  const files = [...(inputById("recordings").files ?? [])];
  /** @type {HTMLElement[]} */
  const faults = [];
  Object.assign(progress, { hidden: false, value: 0, max: files.length });
  inputById("send").disabled = true;
  for (const file of files) {
    fill(byId("said"), make("p", {}, `Sending ${file.name}. Keep this page open.`), ...faults);
    await send(file).catch(({ message }) => {
      const text = message.startsWith(file.name) ? message : `${file.name}: ${message}`;
      faults.push(make("p", { class: "notice bad" }, text));
    });
    progress.value += 1;
  }
  const sent = `Uploaded ${files.length - faults.length} of ${files.length}.`;
  fill(byId("said"), make("p", {}, sent), ...faults);
  progress.hidden = true;
  inputById("send").disabled = false;
});
