// Tells the reader what has become of reports written without a signal, and keeps trying to send
// them.

import { element, kept, root, say } from "./language.js";
import "./outbox.js";

// Milliseconds between attempts. "online" does not fire when a weak signal improves.
const RETRY = 15e3;

export const outbox = self.outboxAt(root);

let retry = 0;

/** @param {import("./outbox.js").Report} report */
function line(report) {
  if (report.problems) {
    return element(
      "p",
      {},
      element("a", { href: `${report.form}#${report.token}` }, ...say("outbox_refused"))
    );
  }
  const onclick = () => outbox.forget(report).then(show);
  return element(
    "p",
    {},
    ...say("outbox_sent"),
    " ",
    element("a", { href: report.receipt }, ...say("code"), " ", element("code", {}, report.code)),
    " ",
    element("button", { onclick }, ...say("dismiss")),
  );
}

let shown = "";

async function show() {
  const reports = await outbox.all();
  const answered = reports.filter((report) => report.receipt || report.problems);
  // Writing the same again would have a screen reader repeat it at every attempt.
  const state = `${reports.length} ${answered.length}`;
  if (state === shown) return;
  shown = state;
  const notice = document.getElementById("outbox");
  notice.replaceChildren(...answered.map(line));
  if (answered.length < reports.length) notice.append(element("p", {}, ...say("outbox_waiting")));
  notice.hidden = !reports.length;
  if (!reports.length) kept("outbox", "");
}

export async function watch() {
  clearTimeout(retry);
  addEventListener("online", watch);
  await show();
  if (await outbox.sendAll()) {
    clearTimeout(retry);
    retry = setTimeout(watch, RETRY);
    // Where the browser can, it sends them even after the page is closed.
    navigator.serviceWorker?.ready
      .then((worker) => worker.sync?.register("outbox"))
      .catch(() => {});
  }
  await show();
}
