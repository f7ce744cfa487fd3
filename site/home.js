// The home page. The search box follows the address (#q=NAME), which is never sent to any server.

import { element, number, root, say, time } from "./language.js";
import { prepareForOffline, showSaved } from "./page.js";

const PAUSE = 800; // milliseconds without typing, after which the search runs by itself

const box = document.getElementById("q");
const summary = document.getElementById("summary");
const results = document.getElementById("results");
const next = document.getElementById("next");

let latest = 0;
let pause = 0;
let failed = false;

/** @param {boolean} [typing] the reader may still be typing, so a short name is no mistake yet */
async function search(typing) {
  clearTimeout(pause);
  const query = box.value.trim();
  const turn = ++latest;
  results.replaceChildren();
  next.hidden = true;
  failed = false;
  showSaved();
  summary.replaceChildren(...(query ? say("searching") : typing ? [] : say("type_more")));
  if (!query) return;
  let display;
  try {
    display = await import("./results.js");
    const answer = await display.find(query);
    if (turn === latest) display.show(answer, query, typing);
  } catch {
    if (turn !== latest) return;
    failed = true;
    // A browser does not ask again for a script that failed to load.
    const onclick = () => (display ? search() : location.reload());
    summary.replaceChildren(...say("search_failed"));
    const retry = element("button", { onclick }, ...say("try_again"));
    results.replaceChildren(element("p", { className: "buttons" }, retry));
  }
}

/** @param {boolean} [typing] */
function searchTyped(typing) {
  history.replaceState(null, "", box.value ? "#q=" + encodeURIComponent(box.value) : "#");
  return search(typing);
}

async function followAddress() {
  const query = new URLSearchParams(location.hash.slice(1)).get("q");
  if (query === null) return;
  box.value = query;
  await search();
  reveal();
}

/** Scroll to the answer, which on a small screen would be below the fold. */
function reveal() {
  if (summary.getBoundingClientRect().top > innerHeight / 2) box.form.scrollIntoView();
}

async function showCounts() {
  const section = document.getElementById("counts");
  if (!section?.hidden) return;
  const counts = await (await fetch(root + "counts.json")).json();
  for (const cell of section.querySelectorAll("dd")) cell.textContent =
    number(counts[cell.dataset.count]);
  time(counts.updated, section.querySelector("time"));
  section.hidden = false;
}

box.form.addEventListener("submit", (event) => {
  event.preventDefault();
  if (matchMedia("(pointer: coarse)").matches) box.blur(); // puts the keyboard away
  searchTyped().then(reveal);
});
box.addEventListener("input", (event) => {
  clearTimeout(pause);
  if (!event.isComposing && !navigator.connection?.saveData) pause =
    setTimeout(searchTyped, PAUSE, true);
});
addEventListener("hashchange", followAddress);
addEventListener("online", () => {
  if (failed || document.documentElement.dataset.saved) location.reload();
  else if (!document.getElementById("saved").hidden) search();
});

followAddress().then(() => Promise.allSettled([showCounts(), prepareForOffline()]));
