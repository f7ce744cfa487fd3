// Parse a query and look its terms up, step for step as publisher/names/query.py.

import { max, min, rules, sorted, sum } from "./basics.js";
import { commonLength, fold, nameOf, oneTypo, parts, soundKeys, wordOf } from "./words.js";
import { soundSimilarity, typingSimilarity, worthComparing } from "./words.js";

/**
 * @typedef {import("./words.js").Word} Word
 * @typedef {[cost: number, word: string, frequency: number]} Neighbour
 *   Its cost is 100 less its similarity, so that the nearest sorts first.
 * @typedef {import("./words.js").Span & {word: Word, last: boolean, keys: string[],
 *   nicknames: string[], known: boolean, place: boolean, frequency: number,
 *   neighbours: Neighbour[], splits: string[][]}} Term
 * @typedef {import("./words.js").Name & {terms: Term[]}} Phrase
 */

const MIN_NEIGHBOUR_SIMILARITY = 55;
const FREQUENCY_MARGIN = 8;
const CONSONANT_WEIGHT = 3;
const LONG_WORD = 6;
// Chinese, Hangul, or at least two letters of anything but a number.
const SEARCHABLE = /^([ZN]|[A-HJ-Y]?[a-z0-9']{2})/;

/** @param {string} spelling */
const endLength = (spelling) => (spelling.length < LONG_WORD ? 2 : 3);

/** @type {(script: string, letters: string, end?: string) => string} */
const endKey = (script, letters, end = "<") => script.replace("K", "") + letters + end;
/** @param {Word} word */
export const prefixKey = ({ script, spelling }) =>
  endKey(script, spelling.slice(0, endLength(spelling)));

/** @type {(term: Term, stored: Word, joined: boolean) => number} */
export function termSimilarity({ word, nicknames, last, known }, stored, joined) {
  const [a, b] = [word.spelling, stored.spelling];
  const bySound = worthComparing(word, stored, joined) ? soundSimilarity(word, stored) : 0;
  if (bySound >= 99) return bySound;
  if (nicknames.includes(b)) return max(bySound, rules.nickname);
  if (!bySound && a[0] !== b[0] && a.slice(-1) !== b.slice(-1)) return 0;
  let byTyping = typingSimilarity(word, stored, last);
  if (known || nicknames.length) byTyping = min(byTyping, rules.doubtful);
  const best = max(bySound, byTyping);
  if (best > rules.doubtful && word.script === stored.script && otherGender(a, b))
    return rules.doubtful;
  return best >= rules.related ? best : 0;
}

/** @param {string} spelling */
const stem = (spelling) => spelling.replace(/[ao]+$/, "");
/** @type {(a: string, b: string) => boolean} */
const otherGender = (a, b) =>
  a.endsWith("a") !== b.endsWith("a") && a.length > 3 && stem(a) === stem(b);

/** @type {(query: string) => Phrase[]} */
export const phrasesOf = (query) =>
  fold(query)
    .map((reading) => nameOf(reading.slice(0, rules.wordsInQuery)))
    .filter(({ words }) => words.some((word) => SEARCHABLE.test(word)))
    .map((name, reading) => {
      const lastWord = max(...name.words.map((word, at) => (word[0] === "I" ? 0 : at)));
      const terms = name.spans.map((span) => ({
        ...span,
        word: wordOf(span.text),
        last: span.mask >> lastWord === 1,
        keys: keysOf(span, reading === 0),
        // `lookUp` fills in the rest.
        nicknames: [],
        known: false,
        place: false,
        frequency: 0,
        neighbours: [],
        splits: [],
      }));
      return { ...name, terms };
    });

/** @type {(span: import("./words.js").Span, firstReading: boolean) => string[]} */
function keysOf({ text, joined, indexed }, firstReading) {
  const [script, spelling] = parts(text);
  const keys = soundKeys(text);
  if (!indexed) return joined ? keys.slice(0, 1) : [];
  if (!firstReading || /[ZI]/.test(script)) return keys.slice(0, 2);
  const length = endLength(spelling);
  keys.push(prefixKey(wordOf(text)), endKey(script, spelling.slice(-length), ">"));
  if (spelling.length === 2 * length) {
    const swappedStart = spelling.slice(0, length - 1) + spelling[length];
    keys.push(endKey(script, swappedStart));
  }
  if (spelling.length > 2 && spelling.length < LONG_WORD)
    keys.push(endKey(script, spelling.slice(0, 3)));
  return keys;
}

/** @type {(a: string, b: string) => number} */
const distance = (a, b) => a.length + b.length - 2 * commonLength(a, b);
/** @param {string} word */
const consonantsOnly = (word) => word.replace(/[A-Zaeiouy']/g, "");
/** @param {Term} term */
const dictionaryWord = ({ word, text }) => (word.script === "Z" ? word.spelling : text);

/** @type {(term: Term, words: [string, number][]) => string[]} */
function shortlistBySound(term, words) {
  const typed = dictionaryWord(term);
  const costs = words.map(([word, frequency]) => {
    const consonantCost = CONSONANT_WEIGHT * distance(consonantsOnly(typed), consonantsOnly(word));
    return [consonantCost + distance(typed, word) - frequency, word];
  });
  const limit = rules.neighbours * (term.word.script ? 2 : 1);
  return sorted(costs)
    .map(([, word]) => String(word))
    .filter((word, at) => at < limit || word === typed);
}

/** @type {(term: Term, words: [string, number][]) => string[]} */
function shortlistByEnds({ text, word: { spelling } }, words) {
  /** @param {string} part */
  const isHalf = (part) =>
    part !== spelling && (spelling.startsWith(part) || spelling.endsWith(part));
  const typosAndHalves = words
    .map(([word]) => word)
    .filter((word) => word === text || oneTypo(text, word) || isHalf(parts(word)[1]));
  const longer = words
    .filter(([word]) => word.startsWith(text))
    .map(([word, frequency]) => [-frequency, word.length, word]);
  const completions = sorted(longer).slice(0, rules.neighbours);
  return [...typosAndHalves, ...completions.map(([, , word]) => String(word))];
}

/**
 * Fill in the term. `dictionary` gives a key's words, as "word:frequency" or just "word" for 1.
 * The keys that start with @ hold places; with =, a name's nicknames; with *, those in use.
 * @type {(term: Term, dictionary: (key: string) => string[]) => void}
 */
export function lookUp(term, dictionary) {
  const { script, spelling } = term.word;
  /** @type {(key: string) => [string, number][]} */
  const wordsUnder = (key) =>
    dictionary(key).map((entry) => {
      const [word, frequency = 1] = entry.split(":");
      return [word, +frequency];
    });
  /** @param {string} word */
  const similarity = (word) => termSimilarity(term, wordOf(word), !term.indexed);

  /** @type {Map<string, number>} */
  const frequencies = new Map();
  for (const key of term.keys) {
    const words = new Map(wordsUnder(key));
    const shortlist = /[<>]/.test(key) ? shortlistByEnds : shortlistBySound;
    for (const word of shortlist(term, [...words])) frequencies.set(word, words.get(word) || 0);
  }
  /** @type {[string, number][]} */
  const places = wordsUnder("@" + (term.keys[0] || "")).map(([word]) => [word.slice(1), 0]);
  term.place = shortlistBySound(term, places).some((place) => similarity(place) >= rules.alike);
  term.known = frequencies.has(dictionaryWord(term));
  if (term.indexed && !script) {
    term.nicknames = dictionary("=" + spelling);
    for (const [word, frequency] of wordsUnder("*" + spelling)) frequencies.set(word, frequency);
  }

  const minSimilarity = term.indexed ? MIN_NEIGHBOUR_SIMILARITY : rules.alike;
  /** @type {Neighbour[]} */
  const neighbours = [...frequencies].map(([word, frequency]) => [
    100 - similarity(word),
    word,
    frequency,
  ]);
  term.neighbours = sorted(neighbours).filter(([cost]) => 100 - cost >= minSimilarity);
  const nearest = neighboursWithin(term, FREQUENCY_MARGIN);
  term.frequency = max(0, ...nearest.map(([, , frequency]) => frequency));
  if (!term.known && term.indexed) term.splits = splitsOf(term.word, frequencies);
}

/** @type {(word: Word, inUse: Map<string, number>) => string[][]} */
function splitsOf({ script, spelling }, inUse) {
  /** @type {[number, string, string][]} */
  const splits = [];
  for (let cut = 2; cut < spelling.length - 1; cut++) {
    const [head, tail] = [spelling.slice(0, cut), spelling.slice(cut)];
    const found = [head, tail].filter((half) =>
      [script, "K", ""].some((mark) => inUse.has(mark + half)),
    );
    if (found.length) splits.push([-sum(found.map((half) => half.length)), head, tail]);
  }
  return sorted(splits).map(([, head, tail]) => [head, tail]);
}

/** @type {(term: Term, margin: number) => Neighbour[]} */
export const neighboursWithin = ({ neighbours }, margin) =>
  neighbours.filter(([cost]) => cost <= neighbours[0][0] + margin);
