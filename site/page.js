// Runs on every page. It shows local times, and keeps the site working without a signal.

import { kept, localise, ready, root, front, say, time } from "./language.js";

const savedNotice = document.getElementById("saved");
const pageSaved = document.documentElement.dataset.saved;

/**
 * Show the age of the oldest saved copy in use. With no argument, show only the page's own age.
 * @param {string} [moment]
 */
export function showSaved(moment) {
  const moments = [pageSaved, moment, moment && savedNotice.querySelector("time")?.dateTime];
  const oldest = moments.filter(Boolean).sort()[0];
  savedNotice.hidden = !oldest;
  savedNotice.replaceChildren(...(oldest ? say("saved", { time: time(oldest) }) : []));
}

/** Have the service worker save what this page loads, and refresh what it saved before. */
export async function prepareForOffline() {
  if (!navigator.serviceWorker) return;
  try {
    await navigator.serviceWorker.register(root + "sw.js");
  } catch {
    return;
  }
  const { active } = await navigator.serviceWorker.ready;
  // On a first visit the worker comes too late to see the page and its search go by.
  const unseen = (entries) =>
    entries.filter((entry) => !entry.workerStart).map((entry) => entry.name);
  const save = (entries) => active.postMessage({ save: unseen(entries) });
  save(performance.getEntries().filter((entry) => "workerStart" in entry));
  new PerformanceObserver((list) => save(list.getEntries())).observe({ entryTypes: ["resource"] });
  active.postMessage({ front: front() });
}

navigator.serviceWorker?.addEventListener("message", (event) => showSaved(event.data.saved));
navigator.serviceWorker?.startMessages();

addEventListener("online", () => {
  const mayHoldTyping = document.querySelector("form");
  if ((pageSaved || document.querySelector("[data-reload]")) && !mayHoldTyping) location.reload();
});

addEventListener("click", (event) => {
  const { print, reload } = event.target.closest("button")?.dataset || {};
  if (reload !== undefined) location.reload();
  if (print) location.replace("#" + print);
  if (print !== undefined) window.print();
});

ready.then(() => {
  showSaved();
  if (!document.querySelector(".person")) localise(document);
  if (kept("outbox")) import("./waiting.js").then((waiting) => waiting.watch());
});

// On a slow link, a search in the address comes first, so home.js calls this after the search.
if (!document.getElementById("q")) addEventListener("load", prepareForOffline);
