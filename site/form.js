// The forms work without this script. It shows who is already listed, shrinks the photo, and sends
// a report later if there is no signal.

import { codeInAddress, loadPerson } from "./addresses.js";
import { element, kept, root, say } from "./language.js";
import "./page.js";
import { outbox, watch } from "./waiting.js";

// The gateway keeps photos at this size in pixels. A camera's own file would take minutes to send.
const LONGEST_SIDE = 800;
const LIKELY = 3;

const form = document.querySelector("form");
const field = (name) => form.elements.namedItem(name);
const progress = document.getElementById("progress");
const problemList = document.getElementById("problems");

let sending = false;
let keptPhoto = null; // the photo of a report that is being corrected

const newToken = () => `${Date.now()}-${crypto.getRandomValues(new Uint32Array(3)).join("")}`;

/**
 * @param {File} file
 * @returns {Promise<Blob>} a smaller photo, or the file itself if the browser cannot read it. The
 * gateway will then say what is wrong.
 */
async function shrunk(file) {
  try {
    const picture = await createImageBitmap(file, { imageOrientation: "from-image" });
    const scale = Math.min(1, LONGEST_SIDE / Math.max(picture.width, picture.height));
    const canvas = element("canvas", {
      width: picture.width * scale,
      height: picture.height * scale
    });
    const pen = canvas.getContext("2d");
    pen.fillStyle = "white";
    pen.fillRect(0, 0, canvas.width, canvas.height);
    pen.drawImage(picture, 0, 0, canvas.width, canvas.height);
    return (await new Promise((resolve) => canvas.toBlob(resolve, "image/jpeg", 0.8))) || file;
  } catch {
    return file;
  }
}

/** @param {Record<string, string>} problems by field; "" is the form as a whole */
function showProblems(problems) {
  for (const line of form.querySelectorAll(".problem")) {
    const name = line.id.replace("-problem", "");
    line.textContent = problems[name] || "";
    line.parentNode.classList.toggle("wrong", name in problems);
    line.parentNode
      .querySelector("[aria-describedby]")
      ?.setAttribute("aria-invalid", name in problems);
  }
  const items = Object.entries(problems).map(([name, text]) =>
    element("li", {}, name ? element("a", { href: "#" + name }, text) : text),
  );
  problemList.querySelector("ul").replaceChildren(...items);
  problemList.hidden = !items.length;
  problemList.focus();
  field("website").value = "";
}

async function submit() {
  const data = new FormData(form);
  const photo = data.get("photo");
  data.delete("photo");
  if (photo?.size || keptPhoto) data.set("photo", photo.size ? await shrunk(photo) : keptPhoto);
  const report = {
    token: data.get("token"),
    form: location.pathname,
    action: form.action,
    fields: [...data]
  };
  // Save the report before sending it, as the page may close or the battery die on the way.
  const isKept = await outbox.keep(report).then(() => kept("outbox", "1"), () => false);
  const answered = await outbox.send(report);
  if (answered) await outbox.forget(report).catch(() => {});
  if (answered?.receipt) return location.assign(answered.receipt);
  if (answered) return showProblems(answered.problems);
  if (!isKept) return showProblems({ "": say("problem_again").join("") });
  showProblems({});
  form.reset();
  keptPhoto = null;
  start();
  watch();
  scrollTo(0, 0);
}

/**
 * Show people with this name who are already listed. This uses the site's static search, so the
 * gateway hears nothing of a report until it is sent.
 */
async function showLikely() {
  const name = field("name").value;
  const { find, list } = await import("./results.js");
  const rows = (await find(name)).rows.filter((row) => row.strong);
  if (name !== field("name").value) return;
  const heading = [element("h2", {}, ...say("likely")), element("p", {}, ...say("likely_hint"))];
  const panel = element("div", { className: "panel" }, ...heading, ...list(rows, LIKELY));
  document.getElementById("likely").replaceChildren(rows.length ? panel : "");
}

/** Name the person whose code it is, so that news does not go to the wrong one. */
async function showPerson() {
  const about = document.getElementById("about");
  const code = field("code").value.trim().toUpperCase();
  about.hidden = true;
  const person = /^\w{4}-\w{4}$/.test(code) && (await loadPerson(root, code));
  if (!person || code !== field("code").value.trim().toUpperCase()) return;
  const name = element("bdi", {}, person.querySelector("h1").textContent);
  about.replaceChildren(element("b", {}, name), " ", element("code", {}, code));
  about.hidden = false;
}

/** Bring back a saved report that the gateway refused, to be corrected. */
async function reopen() {
  const report = (await outbox.all()).find(
    (report) => report.problems && "#" + report.token === location.hash
  );
  if (!report) return;
  for (const [name, value] of report.fields) {
    if (name === "photo") keptPhoto = report.problems.photo ? null : value;
    else field(name).value = value;
  }
  showProblems(report.problems);
}

// These tasks only add to the form, so it does not matter that they fail without a signal.
const optional = (task) => () => task().catch(() => {});

function start() {
  field("token").value = newToken();
  document.getElementById("likely")?.replaceChildren();
  if (field("code") && codeInAddress()) {
    field("code").value = codeInAddress();
    optional(showPerson)();
  }
}

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  if (sending) return;
  sending = true;
  progress.replaceChildren(...say("sending"));
  try {
    await submit();
  } finally {
    sending = false;
    progress.replaceChildren();
  }
});
field("name")?.addEventListener("change", optional(showLikely));
field("code")?.addEventListener("change", optional(showPerson));
addEventListener("hashchange", optional(reopen));
start();
if (location.hash) optional(reopen)();
