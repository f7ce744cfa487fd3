// Runs on the person pages, each of which holds several people. CSS shows the one whom the address
// names, and this adds what needs a script.

import { codeInAddress } from "./addresses.js";
import { element, localise, say } from "./language.js";
import "./page.js";

const siteTitle = document.title;

function showPerson() {
  const code = codeInAddress();
  if (code && location.hash !== "#" + code) return location.replace("#" + code);
  const person = document.getElementById(code);
  document.title = person
    ? `${person.querySelector("h1").textContent} – ${siteTitle}`
    : siteTitle;
  if (!person) return;
  const actions = document.getElementById("actions").innerHTML;
  const short = person.querySelector(".actions");
  // The template holds no text of any record, and a code is letters and digits alone.
  if (short) short.outerHTML = actions.split("{code}").join(code);
  localise(person);
  person.querySelector("[data-share]")?.addEventListener("click", () => share(person));
}

/**
 * Share a link to the person. It leaves out the status, which may change before it is read.
 * @param {HTMLElement} person
 */
async function share(person) {
  const url = location.origin + location.pathname + location.hash;
  const report = person.querySelector("[data-shared]");
  try {
    if (navigator.share) return await navigator.share({ title: document.title, url });
    await navigator.clipboard.writeText(url);
    report.replaceChildren(...say("copied"));
  } catch (error) {
    if (error.name !== "AbortError") report.replaceChildren(
      element("a", { href: url, dir: "ltr" }, url)
    );
  }
}

addEventListener("hashchange", showPerson);
showPerson();
