// Shows words and times in the reader's language. Front pages are published in each language. The
// pages that hold people are too many for that, so they are published once and translated here.

/**
 * @typedef {object} Page
 * @property {string} root leads from this page to the top of the site
 * @property {string} first the language of the pages at the top
 * @property {boolean} shared whether all languages share this page
 * @property {string} operator
 * @property {Record<string, string>} messages
 */

/** @type {Page} */
export const page = JSON.parse(document.getElementById("page").textContent);
export const root = new URL(page.root || "./", document.baseURI).href;

const DATE = { day: "numeric", month: "short", year: "numeric" };
const KINDS = {
  moment: { hour: "numeric", minute: "2-digit", timeZoneName: "short" },
  day: { timeZone: "UTC" }
};

const html = document.documentElement;
// Date formats are cached: making one takes a cheap phone milliseconds, and a list has hundreds of
// dates.
const formats = {};
let translated = false;

/**
 * Read or write a value in this browser's storage. If storage is switched off, nothing is kept.
 * @param {string} name
 * @param {string} [value]
 */
export function kept(name, value) {
  try {
    if (value !== undefined) localStorage[root + name] = value;
    return localStorage[root + name] || "";
  } catch {
    return "";
  }
}

/**
 * Create an element. Strings among the children are text, never markup.
 * @param {string} tag
 * @param {object} properties
 * @param {...(Node | string)} children
 */
export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/**
 * Return a message, with each value isolated from the direction of the text around it.
 * @param {string} key
 * @param {Record<string, Node | string>} [values]
 * @returns {(Node | string)[]}
 */
export function say(key, values = {}) {
  const pieces = (page.messages[key] || "").split(/[{}]/);
  return pieces.map((piece, index) => (index % 2 ? element("bdi", {}, values[piece]) : piece));
}

/** Return the address of the front pages in the reader's language. */
export const front = (language = html.lang) =>
  root + (language === page.first ? "" : language + "/");

/**
 * Return the locale for dates and numbers. Browsers lack Haitian Creole, whose readers know French
 * dates. English uses en-GB, which puts the day before the month.
 */
const locale = () => ({ ht: "fr", en: "en-GB" })[html.lang] || html.lang;

/** @param {number} count */
export const number = (count) => count.toLocaleString(locale());

/**
 * Write a moment in the reader's time zone. A bare day has no zone, and stays the day that it is.
 * @param {string} moment
 * @param {HTMLTimeElement} [into]
 */
export function time(moment, into = element("time", {})) {
  const kind = moment.length > 10 ? "moment" : "day";
  const name = locale() + kind;
  formats[name] = formats[name] || new Intl.DateTimeFormat(locale(), { ...DATE, ...KINDS[kind] });
  into.dateTime = moment;
  into.textContent = formats[name].format(new Date(moment));
  return into;
}

/**
 * Put part of the page in the reader's language and time zone.
 * @param {ParentNode} part
 */
export function localise(part) {
  for (const moment of part.querySelectorAll("time[datetime]")) time(moment.dateTime, moment);
  if (!translated) return;
  for (const message of part.querySelectorAll("[data-t]")) {
    const values = {};
    for (const value of message.querySelectorAll("[data-v]")) values[value.dataset.v] = value;
    message.replaceChildren(...say(message.dataset.t, values));
  }
  for (const link of part.querySelectorAll("a[data-front]")) link.href =
    front() + link.href.split("/").pop();
}

/** @param {string} language */
async function translate(language) {
  const catalogue = await (await fetch(`${root}assets/languages/${language}.json`)).json();
  page.messages = catalogue.messages;
  html.lang = language;
  html.dir = catalogue.direction;
  translated = true;
  localise(document);
}

document.querySelector("header").addEventListener("click", (event) => {
  const link = event.target.closest("a[hreflang]");
  if (!link) return;
  kept("language", link.hreflang);
  if (page.shared) {
    event.preventDefault();
    document.querySelector("header details").open = false;
    translate(link.hreflang).catch(() => location.assign(link.href));
  } else {
    link.hash = location.hash;
  }
});

/** Settles when the page is in the language that the reader chose, or has failed to be. */
export const ready = (async () => {
  const chosen = kept("language");
  const link = [...document.querySelectorAll("a[hreflang]")].find(
    (link) => link.hreflang === chosen
  );
  if (!page.shared && html.lang !== page.first) {
    kept("language", html.lang);
  } else if (link && chosen !== html.lang) {
    if (page.shared) await translate(chosen).catch(() => {});
    else if (navigator.onLine) location.replace(link.href + location.hash);
  }
})();
