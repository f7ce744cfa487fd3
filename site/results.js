// Shows the answer to a search.

import { personPath } from "./addresses.js";
import { element, number, page, root, say, time } from "./language.js";
import { search } from "./search/search.js";

const AT_ONCE = 20;
// With more namesakes than this, reading the list is slower than adding an age or a town.
const MANY = 10;

/**
 * @typedef {import("./search/search.js").Row} Row
 * @typedef {import("./search/search.js").Results} Answer
 */

/**
 * Search the site. Throws if a file cannot be loaded, which must never show as "nobody found".
 * @param {string} query
 * @returns {Promise<Answer>}
 */
export const find = (query) => search(query, root + "search/");

const isolated = (text) => text && element("bdi", {}, text);
const facts = (...parts) =>
  element("small", {}, ...parts.filter(Boolean).flatMap((part) => [" · ", part]).slice(1));

/**
 * Return the list item for a person, with all that tells namesakes apart.
 * @param {Row} row
 */
function result(row) {
  const status = row.status || "none";
  const item = element(
    "li",
    { className: status },
    element("a", { href: root + personPath(row.code) }, isolated(row.name)),
    facts(
      row.age && element("span", {}, ...say("age"), " ", isolated(row.age)),
      isolated(row.town)
    ),
    element(
      "p",
      {},
      element("b", { className: "word" }, ...say(`status_${status}`, { operator: page.operator })),
      " ",
      row.unverified ? element("b", { className: "tag" }, ...say("unverified")) : "",
    ),
    facts(row.date && time(row.date), isolated(row.source)),
  );
  item.dataset.code = row.code;
  item.dataset.match = row.strong ? "strong" : "possible";
  return item;
}

/**
 * Return a list that shows the first rows, and a button for the rest.
 * @param {Row[]} rows
 * @param {number} [first] how many to start with
 */
export function list(rows, first = AT_ONCE) {
  const items = element("ul", { className: "rows" }, ...rows.slice(0, first).map(result));
  const more = element("p", { className: "buttons", hidden: rows.length <= first });
  const onclick = () => {
    const shown = items.children.length;
    items.append(...rows.slice(shown, shown + AT_ONCE).map(result));
    items.children[shown].firstChild.focus();
    more.hidden = items.children.length === rows.length;
  };
  more.append(element("button", { type: "button", onclick }, ...say("show_more")));
  return [items, more];
}

/**
 * @param {Answer} answer
 * @param {string} query
 * @param {boolean} [typing]
 */
function summary({ usable, strong, similar, truncatedFrom }, query, typing) {
  if (!usable) return typing ? [] : say("type_more");
  if (truncatedFrom) return say("crowd", { count: number(truncatedFrom) });
  if (strong > MANY) return [
    ...say("matches", { count: number(strong) }), element("br", {}), ...say("narrow")
  ];
  if (strong) return say("matches", { count: number(strong) });
  if (similar) return say("only_similar", { count: number(similar) });
  const quoted = query.length > 60 ? query.slice(0, 60) + "…" : query;
  return [...say("nobody", { query: quoted }), " ", ...say("not_bad_news")];
}

/**
 * @param {Answer} answer
 * @param {string} query
 * @param {boolean} [typing]
 */
export function show(answer, query, typing) {
  const strong = answer.rows.filter((row) => row.strong);
  const similar = answer.rows.filter((row) => !row.strong);
  const results = document.getElementById("results");
  document.getElementById("summary").replaceChildren(...summary(answer, query, typing));
  if (strong.length) results.append(...list(strong));
  if (similar.length) {
    const heading = [
      element("h2", {}, ...say("similar")),
      element("p", { className: "soft" }, ...say("similar_hint"))
    ];
    results.append(...heading, ...list(similar, strong.length ? MANY / 2 : MANY));
  }
  const next = document.getElementById("next");
  next.hidden = !answer.usable || strong.length > 0 || answer.truncatedFrom > 0;
  next.querySelector("strong").hidden = !similar.length; // the summary has said it
  const follow = document.getElementById("follow");
  if (follow) follow.href =
    follow.href.replace(/%20.*/, "%20") + encodeURIComponent([...query].slice(0, 100).join(""));
}
