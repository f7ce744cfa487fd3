// Search in the browser: one round of requests for the dictionary and the likeliest posting list,
// and one for more lists. publisher/sitegen/shards.py writes the files, and
// publisher/names/search.py gives the same answers.

import { cached, floor, rules, setRules, split, unique } from "./basics.js";
import { variantLists, firstLists, fallbackLists } from "./planning.js";
import { lookUp, prefixKey, phrasesOf } from "./query.js";
import { ranking } from "./ranking.js";
import { decomposed, fold, letters, phoneticKey } from "./words.js";

/**
 * @typedef {{code: string, name: string, age: string, town: string, status: string, date: string,
 *   source: string, unverified: boolean, strong: boolean}} Row
 * @typedef {{usable: boolean, rows: Row[], strong: number, similar: number,
 *   truncatedFrom: number}} Results
 *   `truncatedFrom` is how many people share the query's one word, if they are too many to list.
 * @typedef {(path: string, cache: RequestCache) => Promise<any>} Load
 * @typedef {{rows: string[][], length: number}} PostingList
 */

/** A file could not be loaded, so the answer is unknown. Never show this as "nobody found". */
export class SearchFailed extends Error {}

// The kinds of file, as positions in `rules.slots`.
const [WORDS, LISTS, PAIRS, CODES] = [0, 1, 2, 3];
const TIMEOUT = 30_000;

/**
 * @param {string} query
 * @param {string | URL} [base] The folder that holds rules.json.
 * @returns {Promise<Results>}
 */
export async function search(query, base = new URL(".", import.meta.url)) {
  /** @type {Load} */
  async function load(path, cache) {
    try {
      const response = await fetch(base + path, { cache, signal: AbortSignal.timeout?.(TIMEOUT) });
      if (response.ok) return await response.json();
    } catch (cause) {
      throw new SearchFailed(path, { cause });
    }
    throw new SearchFailed(path);
  }
  if (!rules) setRules(await load("rules.json", "default"));
  const { folder } = rules;
  return answer(query, load)
    .catch(async (error) => {
      // The files move to a new folder when the registry outgrows the old one.
      setRules(await load("rules.json", "reload"));
      if (rules.folder === folder) throw error;
      return answer(query, load);
    })
    .catch((cause) => Promise.reject(new SearchFailed("could not search", { cause })));
}

/** @type {(query: string, load: Load) => Promise<Results>} */
async function answer(query, load) {
  const { folder, slots, step, block } = rules;
  // News must not wait in a cache, so each search asks again for the files with people in them.
  const file = cached((name) =>
    load(`${folder}/${name}.json`, name.startsWith("letters") ? "default" : "no-cache"),
  );
  /** @type {(kind: number, key: string) => Promise<any>} */
  function fileOf(kind, key) {
    const [firstSlot, slotCount] = slots[kind];
    const slot = firstSlot + (crc32(key) % slotCount);
    return file(String(floor(slot / step)));
  }

  const needed = [...decomposed(query)].filter(
    (one) => one > "\x7f" && /[\p{L}\p{M}\p{Nd}]/u.test(one) && !letters[one],
  );
  const blocks = unique(needed.map((one) => floor(Number(one.codePointAt(0)) / block)));
  await Promise.all(
    blocks
      .filter((number) => rules.blocks.includes(number))
      .map(async (number) => {
        /** @type {string[]} */
        const entries = await file("letters" + number);
        entries.forEach((entry, at) => (letters[String.fromCharCode(number * block + at)] = entry));
      }),
  );

  const code = parseCode(query);
  if (code) {
    const people = rowsOf(await fileOf(CODES, "#" + code)).filter(
      (row) => hyphenated(row[0]) === code,
    );
    return results(people.map((row) => ({ ...personOf(row), strong: true })));
  }
  const phrases = phrasesOf(query);
  const terms = phrases.flatMap((phrase) => phrase.terms);
  // A Latin word's nicknames are in the file of its prefix key.
  const keys = terms.flatMap(({ keys, indexed, word }) =>
    indexed && !word.script ? [...keys, prefixKey(word)] : keys,
  );
  const read = async (/** @type {string} */ name) =>
    listIn(await (isWord(name) ? fileOf(LISTS, phoneticKey(name)) : fileOf(PAIRS, name)), name);
  const readAll = (/** @type {string[]} */ names) => Promise.all(names.map(read));

  const [first, ...files] = await Promise.all([
    readAll(firstLists(phrases)),
    ...keys.map((key) => fileOf(WORDS, key)),
  ]);
  /** @type {string[]} */
  const lines = unique(files).flat();
  const dictionary = cached((key) =>
    split(lines.find((line) => line.startsWith(key + " ")) || "").slice(1),
  );
  terms.forEach((term) => lookUp(term, dictionary));

  const ranked = ranking(phrases);
  const dates = new Map();
  let truncatedFrom = 0;
  /** @param {PostingList[]} lists */
  function findsSameName(lists) {
    truncatedFrom =
      truncatedFrom || lists.find((list) => list.length > list.rows.length)?.length || 0;
    // During a deploy one person may be in an older and a newer file: the later news wins.
    const rows = [];
    for (const row of lists.flatMap((list) => list.rows)) {
      const [symbols, , , , , date] = row;
      if (dates.get(symbols) >= date) continue;
      dates.set(symbols, date);
      rows.push(row);
    }
    return ranked.add(rows.map(personOf));
  }
  const stages = findsSameName(first) ? [variantLists(phrases)] : fallbackLists(phrases);
  (await Promise.all(stages.map(readAll))).some(findsSameName);
  return results(/** @type {any[]} */ (ranked.matches()), phrases.length > 0, truncatedFrom);
}

/** @type {(rows: Row[], usable?: boolean, truncatedFrom?: number) => Results} */
function results(rows, usable = true, truncatedFrom = 0) {
  const strong = rows.filter((row) => row.strong).length;
  return { usable, rows, strong, similar: rows.length - strong, truncatedFrom };
}

/** @param {string} list */
const isWord = (list) => !list.includes("+");
/** @param {string} symbols */
const hyphenated = (symbols) => `${symbols.slice(0, 4)}-${symbols.slice(4)}`;

/** @type {(file: {columns: string[]}, start?: number, end?: number) => string[][]} */
function rowsOf(file, start, end) {
  const columns = file.columns.map((column) => column.split("\t").slice(start, end));
  return (columns[0] || []).map((_, at) => columns.map((column) => column[at]));
}

/**
 * A file holds its lists one after another, each whole or truncated.
 * @param {{names: string, lengths: number[], columns: string[]}} file
 * @param {string} wanted
 * @returns {PostingList}
 */
function listIn(file, wanted) {
  let start = 0;
  for (const [at, name] of split(file.names).entries()) {
    const length = file.lengths[at];
    const held = length >= rules.maxPostings && isWord(name) ? rules.keptPostings : length;
    if (name === wanted) return { rows: rowsOf(file, start, start + held), length };
    start += held;
  }
  return { rows: [], length: 0 };
}

/** @param {string[]} row */
function personOf([symbols, name, age, place, status, date, source, unverified, names, places]) {
  const shown = {
    code: hyphenated(symbols),
    name,
    age,
    town: place.split("\n")[0],
    status,
    date,
    source,
  };
  return {
    ...shown,
    unverified: !!unverified,
    names: readings(name, names),
    places: readings(place, places),
  };
}

const folded = cached(fold);
/**
 * A row has the folded form only where folding what is shown would not give it.
 * @type {(shown: string, packed: string) => string[][]}
 */
const readings = (shown, packed) =>
  packed ? packed.split("|").filter(Boolean).map(split) : shown.split("\n").flatMap(folded);

/** @param {string} key */
function crc32(key) {
  let crc = -1;
  for (const character of key) {
    crc ^= character.charCodeAt(0);
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return ~crc >>> 0;
}

/** @param {string} query As publisher/records/codes.py reads it. */
function parseCode(query) {
  const { alphabet, lookAlikes, separators, shape } = rules.code;
  if (query.length > 40) return false;
  const typed = query.normalize("NFKC").replace(new RegExp(separators, "g"), "").toUpperCase();
  /** @param {string} one A digit of any script becomes an ASCII one. */
  const asDigit = (one) => (letters[one]?.[0] === "I" ? letters[one][1] : one);
  const symbols = typed.replace(/./g, (one) => lookAlikes[one] || asDigit(one));
  // The check symbol makes this remainder zero.
  let remainder = 0;
  for (const one of symbols) {
    remainder = (remainder << 1) ^ (remainder & 16 ? 37 : 0) ^ alphabet.indexOf(one);
  }
  return new RegExp(`^${shape}$`).test(symbols) && !remainder && hyphenated(symbols);
}
