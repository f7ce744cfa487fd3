// What a query asks for and what the dictionary knows of it, step for step as publisher/names/query.py.

import { bits, bySound, byTyping, common, fold, max, min, nameOf, oneSlip, parts, rules } from "./words.js";
import { sorted, soundKeys, sum, wordOf, worthComparing } from "./words.js";

/**
 * @typedef {import("./words.js").Word} Word
 * @typedef {[cost: number, word: string, size: number]} Offer
 * @typedef {import("./words.js").Span & {word: Word, last: boolean, keys: string[], nicknames: string[],
 *   known: boolean, place: boolean, size: number, neighbours: Offer[], halves: [number, string, string][]}} Term
 * @typedef {import("./words.js").Name & {terms: Term[]}} Phrase
 */

/** @type {(script: string, letters: string, end?: string) => string} */
const endKey = (script, letters, end = "<") => script.replace("K", "") + letters + end;
/** @param {Word} word */
export const headKey = ({ script, spelling }) => endKey(script, spelling.slice(0, spelling.length < 6 ? 2 : 3));

/** @type {(term: Term, stored: Word, joined: boolean) => number} */
export function likeness({ word, nicknames, last, known }, stored, joined) {
  const [a, b] = [word.spelling, stored.spelling];
  const heard = worthComparing(word, stored, joined) ? bySound(word, stored) : 0;
  if (heard >= 99) return heard;
  if (nicknames.includes(stored.spelling)) return max(heard, rules.nickname);
  if (!heard && a[0] !== b[0] && a.slice(-1) !== b.slice(-1)) return 0;
  const typed = byTyping(word, stored, last);
  const best = max(heard, known || nicknames.length ? min(typed, rules.doubtful) : typed);
  const otherGender =
    word.script === stored.script && a.endsWith("a") !== b.endsWith("a") && a.length > 3 && stem(a) === stem(b);
  return best < rules.related ? 0 : otherGender ? min(best, rules.doubtful) : best;
}

/** @param {string} spelling */
const stem = (spelling) => spelling.replace(/[ao]+$/, "");

/** @type {(query: string) => Phrase[]} */
export const phrasesOf = (query) =>
  fold(query)
    .map((reading) => nameOf(reading.slice(0, rules.wordsInQuery)))
    .filter(({ words }) => words.some((word) => /^([ZN]|[A-HJ-Y]?[a-z0-9']{2})/.test(word)))
    .map((name, place) => {
      const end = max(...name.words.map((word, at) => (word[0] === "I" ? 0 : at)));
      const unknown = { nicknames: [], known: false, place: false, size: 0, neighbours: [], halves: [] };
      const terms = name.spans.map((span) => {
        const keys = keysOf(span, !place);
        return { ...span, ...unknown, word: wordOf(span.text), last: span.mask >> end === 1, keys };
      });
      return { ...name, terms };
    });

/** @type {(span: import("./words.js").Span, first: boolean) => string[]} */
function keysOf({ text, mask, filed }, first) {
  const [script, spelling] = parts(text);
  const keys = soundKeys(text);
  if (!filed) return keys.slice(0, +(bits(mask) > 1));
  if (!first || /[ZI]/.test(script)) return keys.slice(0, 2);
  const size = spelling.length < 6 ? 2 : 3;
  keys.push(headKey(wordOf(text)), endKey(script, spelling.slice(-size), ">"));
  if (spelling.length === 2 * size) keys.push(endKey(script, spelling.slice(0, size - 1) + spelling[size]));
  if (spelling.length > 2 && size < 3) keys.push(endKey(script, spelling.slice(0, 3)));
  return keys;
}

/** @type {(a: string, b: string) => number} */
const distance = (a, b) => a.length + b.length - 2 * common(a, b);
/** @param {string} word */
const bare = (word) => word.replace(/[A-Zaeiouy']/g, "");
/** @param {Term} term */
const entry = ({ word, text }) => (word.script === "Z" ? word.spelling : text);

/** @type {(term: Term, words: [string, number][]) => string[]} */
function nearestOf(term, words) {
  const typed = entry(term);
  const ranked = sorted(
    words.map(([word, size]) => [3 * distance(bare(typed), bare(word)) + distance(typed, word) - size, word]),
  );
  const most = rules.neighbours * (term.word.script ? 2 : 1);
  return ranked.map(([, word]) => String(word)).filter((word, at) => at < most || word === typed);
}

/** @type {(term: Term, words: [string, number][]) => string[]} */
function nearOf({ text, word: { spelling } }, words) {
  const longer = sorted(
    words.filter(([word]) => word.startsWith(text)).map(([word, size]) => [-size, word.length, word]),
  );
  const half = (/** @type {string} */ part) =>
    part !== spelling && (spelling.startsWith(part) || spelling.endsWith(part));
  return [
    ...words.map(([word]) => word).filter((word) => word === text || oneSlip(text, word) || half(parts(word)[1])),
    ...longer.slice(0, rules.neighbours).map(([, , word]) => String(word)),
  ];
}

/** @type {(term: Term, dictionary: (key: string) => string[]) => void} */
export function consult(term, dictionary) {
  const { script, spelling: typed } = term.word;
  /** @type {(key: string) => [string, number][]} */
  const under = (key) => dictionary(key).map((one) => [one.split(":")[0], +(one.split(":")[1] || 1)]);
  const like = (/** @type {string} */ word) => likeness(term, wordOf(word), !term.filed);
  /** @type {Map<string, number>} */
  const sizes = new Map();
  for (const key of term.keys) {
    const words = new Map(under(key));
    for (const word of (/[<>]/.test(key) ? nearOf : nearestOf)(term, [...words])) sizes.set(word, words.get(word) || 0);
  }
  const places = nearestOf(
    term,
    under("@" + (term.keys[0] || "")).map(([word]) => [word.slice(1), 0]),
  );
  term.place = places.some((place) => like(place) >= rules.alike);
  term.known = sizes.has(entry(term));
  if (term.filed && !script) {
    term.nicknames = dictionary("=" + typed);
    for (const [word, size] of under("*" + typed)) sizes.set(word, size);
  }
  // Here a neighbour's first number is its cost, 100 less its likeness.
  term.neighbours = sorted(
    [...sizes].map(([word, size]) => /** @type {Offer} */ ([100 - like(word), word, size])),
  ).filter(([cost]) => 100 - cost >= (term.filed ? 55 : rules.alike));
  term.size = max(0, ...within(term, 8).map(([, , size]) => size));
  term.halves = [];
  for (let cut = 2; !term.known && term.filed && cut < typed.length - 1; cut++) {
    const [head, tail] = [typed.slice(0, cut), typed.slice(cut)];
    const found = sum(
      [head, tail].map((half) => ([script, "K", ""].some((mark) => sizes.has(mark + half)) ? half.length : 0)),
    );
    if (found) term.halves.push([-found, head, tail]);
  }
  sorted(term.halves);
}

/** @type {(term: Term, margin: number) => Offer[]} */
export const within = ({ neighbours }, margin) => neighbours.filter(([cost]) => cost <= neighbours[0][0] + margin);
