// Makes poster.html#CODE, a sheet to print for a wall, from the person's own page.

import { codeInAddress, loadPerson, personPath } from "./addresses.js";
import { element, page, root, say, time } from "./language.js";
import { correction, generate } from "./lean-qr.js";
import "./page.js";

const MARGIN = 4; // light modules around a QR code, as its standard asks
const LONGEST = 300; // characters of description that leave the poster on one sheet
const SOUGHT = ["none", "believed_missing", "information_sought"];

const byId = (id) => document.getElementById(id);
const shortened = (text) => (text.length > LONGEST ? text.slice(0, LONGEST) + "…" : text);

/** @param {string} url */
function drawCode(url) {
  const code = generate(url, { minCorrectionLevel: correction.M });
  const squares = [];
  for (let y = 0; y < code.size; y++) {
    for (let x = 0; x < code.size; x++) if (code.get(x, y)) squares.push(`M${x} ${y}h1v1h-1z`);
  }
  const side = code.size + 2 * MARGIN;
  byId("qr").setAttribute("viewBox", `${-MARGIN} ${-MARGIN} ${side} ${side}`);
  byId("qr").firstChild.setAttribute("d", squares.join(""));
}

/** @param {HTMLElement} person */
function fill(person) {
  const text = (selector) => person.querySelector(selector)?.textContent.trim() || "";
  const line = (...parts) => element("p", {}, ...parts);
  const isolated = (selector) => element("bdi", {}, shortened(text(selector)));
  const status = person.querySelector(".status").classList[1];
  // Somebody who has been found must not be posted as missing.
  const isSought = SOUGHT.includes(status);
  const headline = isSought
    ? say("poster_sought")
    : say(`status_${status}`, { operator: page.operator });
  if (!isSought && person.querySelector(".status .tag")) headline.push(
    " (", ...say("unverified"), ")"
  );
  byId("headline").replaceChildren(...headline);
  byId("name").replaceChildren(isolated("h1"));

  const photo = person.querySelector(".photo")?.getAttribute("src");
  const facts = element("p", { className: "facts" });
  if (text(".who span bdi")) facts.append(
    element("span", {}, ...say("age"), " ", isolated(".who span bdi"))
  );
  if (text(".who > bdi")) facts.append(" ", isolated(".who > bdi"));
  byId("about").replaceChildren(
    photo ? line(element("img", { src: new URL(photo, root + "p/").href, alt: text("h1") })) : "",
    facts,
    text(".seen bdi") && line(...say("last_place"), ": ", isolated(".seen bdi")),
    text(".looks") && line(isolated(".looks")),
  );
  for (const place of document.querySelectorAll("[data-code-here]")) place.textContent = person.id;
  drawCode(root + personPath(person.id));
  time(new Date().toISOString(), byId("printed"));
}

async function showPoster() {
  const progress = byId("progress");
  byId("ready").hidden = true;
  progress.replaceChildren(...say("loading"));
  let person;
  try {
    person = codeInAddress() && (await loadPerson(root, codeInAddress()));
  } catch {
    return progress.replaceChildren(...say("load_failed"));
  }
  if (!person) return progress.replaceChildren(
    ...say("absent"), element("br", {}), ...say("absent_why")
  );
  fill(person);
  progress.replaceChildren();
  byId("ready").hidden = false;
}

addEventListener("hashchange", showPoster);
showPoster();
