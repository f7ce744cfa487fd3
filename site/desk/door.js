// The door without waiting: a line leaves the box at once, and is sent until the gateway has answered for it.
// The gateway stores a line once however often it arrives. Without this script the form works as a plain form.

const PATIENCE_MS = 20_000;
const LONGEST_PAUSE_MS = 15_000;

const form = /** @type {HTMLFormElement} */ (document.getElementById("door"));
const box = /** @type {HTMLInputElement} */ (form.elements.namedItem("line"));
const arrivals = /** @type {HTMLElement} */ (document.getElementById("arrivals"));
let turn = 0;

form.addEventListener("submit", (event) => {
  event.preventDefault();
  const line = box.value.trim();
  box.value = "";
  box.focus();
  if (line) enter(line);
});

// A text box would run a pasted list together into one name.
box.addEventListener("paste", (event) => {
  const lines = (event.clipboardData?.getData("text") ?? "").split(/[\r\n]+/).filter((line) => line.trim());
  if (lines.length < 2) return;
  event.preventDefault();
  arrivals.prepend(say(document.createElement("li"), "wrong", "Not saved. Paste one line at a time, or import the list."));
});

addEventListener("beforeunload", (event) => {
  if (arrivals.querySelector(".unsaved")) event.preventDefault();
});

/** @param {string} line */
async function enter(line) {
  const item = say(document.createElement("li"), "unsaved", `Saving ${line}`);
  arrivals.prepend(item);
  const body = new URLSearchParams(/** @type {any} */ (new FormData(form)));
  body.set("line", line);
  body.set("turn", String(++turn));
  let answer;
  for (let pause = 1000; !(answer = await send(body)); pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
    say(item, "unsaved wrong", `Not saved yet: ${line}. No connection. Keep this page open: it tries again by itself.`);
    await new Promise((resolve) => setTimeout(resolve, pause));
  }
  if (answer.status === 200) {
    item.outerHTML = answer.text;
  } else if (answer.status === 400) {
    say(item, "wrong", `Not saved: ${line}. ${answer.text}`);
    if (!box.value) box.value = line;
  } else {
    say(item, "unsaved wrong", `Not saved: ${line}. You are signed out. Write this line down, and sign in again.`);
  }
}

/**
 * @param {URLSearchParams} body
 * @returns {Promise<{status: number, text: string} | undefined>} nothing if it is worth another try
 */
async function send(body) {
  const giveUp = new AbortController();
  const timer = setTimeout(() => giveUp.abort(), PATIENCE_MS);
  try {
    const response = await fetch("door", { method: "POST", body, signal: giveUp.signal, redirect: "error" });
    return [200, 400, 401, 403].includes(response.status)
      ? { status: response.status, text: await response.text() }
      : undefined;
  } catch {
    return undefined;
  } finally {
    clearTimeout(timer);
  }
}

/**
 * @param {HTMLElement} item
 * @param {string} look
 * @param {string} text
 */
function say(item, look, text) {
  item.className = `panel notice ${look}`;
  item.textContent = text;
  return item;
}
