// Which keys to look up and which lists to read, step for step as publisher/names/query.py.

import { bits, bySound, byTyping, common, fold, home, max, min, nameOf, oneSlip, parts, rules } from "./words.js";
import { sorted, soundKeys, sum, unique, wordOf, worthComparing } from "./words.js";

/**
 * @typedef {import("./words.js").Word} Word
 * @typedef {[cost: number, word: string, size: number]} Offer
 * @typedef {import("./words.js").Span & {word: Word, last: boolean, keys: string[], nicknames: string[],
 *   known: boolean, place: boolean, size: number, neighbours: Offer[], halves: [number, string, string][]}} Term
 * @typedef {import("./words.js").Name & {terms: Term[]}} Phrase
 */

/** @param {number} mask */
const length = (mask) => 32 - Math.clz32(mask);
/** @type {(script: string, letters: string, end?: string) => string} */
const endKey = (script, letters, end = "<") => script.replace("K", "") + letters + end;
/** @param {Word} word */
export const headKey = ({ script, spelling }) => endKey(script, spelling.slice(0, spelling.length < 6 ? 2 : 3));
/** @type {(one: string, other?: string) => string} */
const pairList = (one, other) => [home(one), other ? home(other) : ""].sort().join("+");

/** @type {(term: Term, stored: Word, joined: boolean) => number} */
export function likeness({ word, nicknames, last, known }, stored, joined) {
  const [a, b] = [word.spelling, stored.spelling];
  let heard = worthComparing(word, stored, joined) ? bySound(word, stored) : 0;
  if (heard >= 99) return heard;
  if (nicknames.includes(stored.spelling)) return max(heard, rules.nickname);
  if (!heard && a[0] !== b[0] && a.slice(-1) !== b.slice(-1)) return 0;
  let typed = byTyping(word, stored, last);
  if (known) {
    typed = min(typed, rules.doubtful);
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
  const ranked = sorted(words.map(([word, size]) => [3 * distance(bare(typed), bare(word)) + distance(typed, word) - size, word]));
  const most = rules.neighbours * (term.word.script ? 2 : 1);
  return ranked.map(([, word]) => String(word)).filter((word, at) => at < most || word === typed);
}

/** @type {(term: Term, words: [string, number][]) => string[]} */
function nearOf({ text, word: { spelling } }, words) {
  const longer = sorted(words.filter(([word]) => word.startsWith(text)).map(([word, size]) => [-size, word.length, word]));
  const half = (/** @type {string} */ part) => part !== spelling && (spelling.startsWith(part) || spelling.endsWith(part));
  return [
    ...words.map(([word]) => word).filter((word) => word === text || oneSlip(text, word) || half(parts(word)[1])),
    ...longer.slice(0, rules.neighbours).map(([, , word]) => String(word)),
  ];
}

/** @type {(term: Term, dictionary: Map<string, string[]>) => void} */
export function consult(term, dictionary) {
  const { script, spelling: typed } = term.word;
  /** @type {(key: string) => [string, number][]} */
  const under = (key) => (dictionary.get(key) || []).map((one) => [one.split(":")[0], +(one.split(":")[1] || 1)]);
  const like = (/** @type {string} */ word) => likeness(term, wordOf(word), !term.filed);
  /** @type {Map<string, number>} */
  const sizes = new Map();
  for (const key of term.keys) {
    const words = new Map(under(key));
    for (const word of (/[<>]/.test(key) ? nearOf : nearestOf)(term, [...words])) sizes.set(word, words.get(word) || 0);
  }
  const places = nearestOf(term, under("@" + (term.keys[0] || "")).map(([word]) => [word.slice(1), 0]));
  term.place = places.some((place) => like(place) >= rules.alike);
  term.known = sizes.has(entry(term));
  if (term.filed && !script) term.nicknames = dictionary.get("=" + typed) || [];
  // Here a neighbour's first number is its cost, 100 less its likeness.
  term.neighbours = sorted([...sizes].map(([word, size]) => /** @type {Offer} */ ([100 - like(word), word, size]))).filter(
    ([cost]) => 100 - cost >= (term.filed ? 55 : rules.alike),
  );
  term.size = max(0, ...within(term, 8).map(([, , size]) => size));
  term.halves = [];
  for (let cut = 2; !term.known && term.filed && cut < typed.length - 1; cut++) {
    const [head, tail] = [typed.slice(0, cut), typed.slice(cut)];
    const found = sum([head, tail].map((half) => ([script, "K", ""].some((mark) => sizes.has(mark + half)) ? half.length : 0)));
    if (found) term.halves.push([-found, head, tail]);
  }
  sorted(term.halves);
}

/** @type {(term: Term, margin: number) => Offer[]} */
const within = ({ neighbours }, margin) => neighbours.filter(([cost]) => cost <= neighbours[0][0] + margin);

/** @param {Term[]} terms */
const lone = (terms) =>
  terms.filter(
    ({ mask, text, word }) => bits(mask) < 2 && text.length > 1 && word.script !== "I" && !rules.particles.includes(word.spelling),
  ).length < 2;

/** @type {(phrases: Phrase[]) => string[][]} The lists to read first, and those for when these have no strong match. */
export function chooseLists(phrases) {
  const pairs = sorted(phrases.flatMap(pairsOf));
  const first = unique(pairs.filter(([cost]) => cost <= pairs[0][0] + 40).map(([, name]) => name)).slice(0, rules.pairs);
  const terms = phrases.flatMap((phrase) => phrase.terms);
  if (phrases.every((phrase) => lone(phrase.terms))) return [[...first, ...wordLists(terms, rules.loneRows, true).keys()], []];
  const settled = (/** @type {Term} */ { filed, known, word }) => !filed || (known && !rules.omits[word.script]);
  const words = wordLists(terms, phrases.some((phrase) => phrase.terms.every(settled)) ? rules.fewRows : rules.rows, false);
  words.forEach((rows, word) => rows <= rules.fewRows && first.push(word));
  const places = phrases[0].terms.reduce((all, { place, mask }) => (place && !(mask & 1) ? all | mask : all), 0);
  const rest = phrases[0].terms.filter((term) => !(term.mask & places));
  const further = [...words.keys(), ...(lone(rest) ? wordLists(rest, rules.rows, true).keys() : [])];
  return [first, unique(further).filter((word) => !first.includes(word))];
}

/** @type {(terms: Term[], budget: number, alone: boolean) => Map<string, number>} */
function wordLists(terms, budget, alone) {
  const offers = terms
    .flatMap((term) => within(term, 20))
    .map(([cost, word, size]) => /** @type {Offer} */ ([cost + (alone ? 0 : 2 * size), word, size]));
  const [chosen, homes] = [new Map(), new Set()];
  let rows = 0;
  for (const [, word, size] of sorted(offers)) {
    if (chosen.has(word) || (!homes.has(home(word)) && homes.size >= rules.homes)) continue;
    const count = 1 << size <= rules.crowd ? (3 << size) >> 2 : alone ? rules.sample : rules.crowd;
    if (rows + count <= budget || (alone && !chosen.size)) {
      chosen.set(word, (rows += count));
      homes.add(home(word));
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
    for (const [cost, word] of choices[first].slice(0, +lone(phrase.terms))) pairs.push([cost, pairList(word)]);
    for (const [, head, tail] of a.halves.slice(0, 2)) pairs.push([20, pairList(head, tail)]);
  });
  return pairs;
}

/** @param {Term} term */
function choicesOf({ text, known, neighbours, nicknames, halves }) {
  /** @type {[number, string][]} */
  const offers = neighbours.map(([cost, word, size]) => [cost + max(8 - size, 0), word]);
  if (known) offers.push([0, text]);
  for (const nickname of nicknames) offers.push([104 - rules.nickname, nickname]);
  for (const [, head, tail] of halves.slice(0, 1)) offers.push([25, head], [25, tail]);
  const best = sorted(offers).slice(0, 30);
  return best.filter(([, word], at) => best.findIndex(([, other]) => home(other) === home(word)) === at).slice(0, rules.pairs);
}
