// Which keys to look up and which lists to read, step for step as publisher/names/query.py.

import { bits, bySound, byTyping, fold, home, max, min, nameOf, oneSlip, parts, rules } from "./words.js";
import { sorted, soundKeys, sum, unique, wordOf } from "./words.js";

/**
 * @typedef {import("./words.js").Word} Word
 * @typedef {import("./words.js").Span & {word: Word, last: boolean, keys: string[], nicknames: string[],
 *   known: boolean, size: number, neighbours: [number, string, number][], halves: [number, string, string][]}} Term
 * @typedef {import("./words.js").Name & {terms: Term[]}} Phrase
 */

/** @param {number} mask */
const length = (mask) => 32 - Math.clz32(mask);
/** @param {Word} word */
export const headKey = ({ script, spelling }) => `${script}${spelling.slice(0, spelling.length < 6 ? 2 : 3)}<`;
/** @type {(one: string, other?: string) => string} */
const pairList = (one, other) => [home(one), other ? home(other) : ""].sort().join("+");

/** @type {(term: Term, stored: Word) => number} */
export function likeness({ word, nicknames, last, known }, stored) {
  let heard = bySound(word, stored);
  if (heard >= 99) return heard;
  if (nicknames.includes(stored.spelling)) return max(heard, rules.nickname);
  let typed = byTyping(word, stored, last);
  if (known) {
    typed = min(typed, rules.doubtful);
    const [a, b] = [word.spelling, stored.spelling];
    const otherGender = a.endsWith("a") !== b.endsWith("a") && a.length > 3 && stem(a) === stem(b);
    if (word.script === stored.script && otherGender) heard = min(heard, rules.doubtful);
  }
  return max(heard, typed) >= rules.related ? max(heard, typed) : 0;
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
      const unknown = { nicknames: [], known: false, size: 0, neighbours: [], halves: [] };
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
  keys.push(headKey(wordOf(text)), `${script}${spelling.slice(-size)}>`);
  if (spelling.length === 2 * size) keys.push(`${script}${spelling.slice(0, size - 1)}${spelling[size]}<`);
  if (spelling.length > 2 && size < 3) keys.push(`${script}${spelling.slice(0, 3)}<`);
  return keys;
}

/** @type {(term: Term, dictionary: Map<string, string[]>) => void} */
export function consult(term, dictionary) {
  const { script, spelling: typed } = term.word;
  const sizes = new Map();
  for (const key of term.keys) {
    for (const [word, size = 1] of (dictionary.get(key) || []).map((entry) => entry.split(":"))) {
      const other = word.slice(script.length);
      const near = other.startsWith(typed) || typed.startsWith(other) || typed.endsWith(other) || oneSlip(typed, other);
      if (near || !/[<>]/.test(key)) sizes.set(word, +size);
    }
  }
  term.known = sizes.has(script === "Z" ? typed : term.text);
  if (term.filed && !script) term.nicknames = dictionary.get("=" + typed) || [];
  // Here a neighbour's first number is its distance, 100 less its likeness.
  term.neighbours = sorted(
    [...sizes].map(([word, size]) => /** @type {[number, string, number]} */ ([100 - likeness(term, wordOf(word)), word, size])),
  ).filter(([distance]) => 100 - distance >= (term.filed ? 55 : rules.alike));
  term.size = max(0, ...nearest(term, 8).map(([, , size]) => size));
  term.halves = [];
  for (let cut = 2; !term.known && term.filed && cut < typed.length - 1; cut++) {
    const [head, tail] = [typed.slice(0, cut), typed.slice(cut)];
    const found = sum([head, tail].map((half) => (sizes.has(half) || sizes.has(script + half) ? half.length : 0)));
    if (found) term.halves.push([-found, head, tail]);
  }
  sorted(term.halves);
}

/** @type {(term: Term, margin: number) => Term["neighbours"]} */
const nearest = ({ neighbours }, margin) => neighbours.filter(([distance]) => distance <= neighbours[0][0] + margin);

/** @param {Phrase} phrase */
const lone = ({ words }) =>
  words.filter((word) => word[0] !== "I" && !rules.particles.includes(parts(word)[1]) && word.length > 1).length < 2;

/** @type {(phrases: Phrase[]) => string[]} */
export function chooseLists(phrases) {
  const alone = phrases.every(lone);
  const pairs = sorted(phrases.flatMap(pairsOf));
  const chosen = unique(pairs.filter(([cost]) => cost <= pairs[0][0] + 40).map(([, name]) => name)).slice(0, rules.pairs);
  const offers = phrases
    .flatMap(({ terms }) => terms.flatMap((term) => nearest(term, 20)))
    .map(([distance, word, size]) => /** @type {[number, string, number]} */ ([distance + (alone ? 0 : 2 * size), word, size]));
  const known = phrases.some(({ terms }) => terms.every((term) => !term.filed || (term.known && !rules.omits[term.word.script])));
  const budget = known && !alone ? rules.rows >> 3 : rules.rows;
  const homes = new Set();
  let rows = 0;
  for (const [, word, size] of sorted(offers)) {
    if (chosen.includes(word) || (!homes.has(home(word)) && homes.size === rules.homes)) continue;
    const count = 1 << size <= rules.crowd ? (3 << size) >> 2 : alone ? rules.sample : rules.crowd;
    if (rows + count <= budget || (alone && !homes.size)) {
      chosen.push(word);
      homes.add(home(word));
      rows += count;
    }
  }
  return chosen;
}

/** @param {Phrase} phrase */
function pairsOf(phrase) {
  /** @type {[number, string][]} */
  const pairs = [];
  const choices = phrase.terms.map(choicesOf);
  phrase.terms.forEach((a, first) => {
    phrase.terms.forEach((b, second) => {
      if (second <= first || a.mask & b.mask) return;
      const late = 3 * max(length(a.mask | b.mask) - 2, 0);
      for (const [cost, one] of choices[first]) {
        for (const [extra, other] of choices[second]) pairs.push([cost + extra + late, pairList(one, other)]);
      }
    });
    for (const [cost, word] of choices[first].slice(0, +lone(phrase))) pairs.push([cost, pairList(word)]);
    for (const [, head, tail] of a.halves.slice(0, 2)) pairs.push([20, pairList(head, tail)]);
  });
  return pairs;
}

/** @param {Term} term */
function choicesOf({ text, known, neighbours, nicknames, halves }) {
  /** @type {[number, string][]} */
  const offers = neighbours.map(([distance, word, size]) => [distance + max(8 - size, 0), word]);
  if (known) offers.push([0, text]);
  for (const nickname of nicknames) offers.push([104 - rules.nickname, nickname]);
  for (const [, head, tail] of halves.slice(0, 1)) offers.push([25, head], [25, tail]);
  const best = sorted(offers).slice(0, 30);
  return best.filter(([, word], at) => best.findIndex(([, other]) => home(other) === home(word)) === at).slice(0, rules.pairs);
}
