// Which lists a search reads, step for step as publisher/names/planning.py.

import { within } from "./query.js";
import { bits, home, max, min, rules, sorted, unique } from "./words.js";

/**
 * @typedef {import("./query.js").Phrase} Phrase
 * @typedef {import("./query.js").Term} Term
 * @typedef {[cost: number, name: string]} Choice
 */

/** @type {(one: string, other?: string) => string} */
const pairList = (one, other) => [home(one), other ? home(other) : ""].sort().join("+");

/** @type {<T extends {mask: number}>(spans: T[]) => T[][]} Each two that do not overlap. */
const couples = (spans) =>
  spans.flatMap((a, at) => spans.slice(at + 1).flatMap((b) => (a.mask & b.mask ? [] : [[a, b]])));

/** @param {Phrase[]} phrases */
export const openingLists = (phrases) =>
  phrases
    .slice(0, 1)
    .flatMap(({ spans }) => couples(spans.filter(({ filed, text }) => filed && text[0] !== "I")))
    .map(([a, b]) => pairList(a.text, b.text))
    .slice(0, 1);

/** @param {Phrase[]} phrases */
export function closeLists(phrases) {
  const chosen = openingLists(phrases);
  for (const [least, most] of [
    [rules.alike, rules.close],
    [rules.doubtful, rules.close - 1],
  ]) {
    for (const [, name] of sorted(phrases.flatMap((phrase) => pairsOf(phrase, least)))) {
      if (!chosen.includes(name) && chosen.length <= most) chosen.push(name);
    }
  }
  return chosen.slice(1);
}

/** @type {(phrases: Phrase[]) => string[][]} */
export function wideLists(phrases) {
  const offers = sorted(phrases.flatMap((phrase) => pairsOf(phrase, 0)));
  const first = unique(offers.filter(([cost]) => cost <= offers[0][0] + 40).map(([, name]) => name));
  first.splice(rules.pairs);
  const terms = phrases.flatMap((phrase) => phrase.terms);
  if (phrases.every((phrase) => lone(phrase.terms))) {
    const crowded = terms.filter(({ known, size }) => known && 1 << size > rules.crowd).slice(0, 1);
    return [[...first, ...crowded.map(({ text }) => pairList(text)), ...wordLists(terms, rules.loneRows, true).keys()]];
  }
  const uncommon = terms.filter(({ size }) => size < 8);
  const words = wordLists(uncommon, rules.rows, false);
  words.forEach((rows, word) => rows <= rules.fewRows && first.push(word));
  const places = phrases[0].terms.reduce((all, { place, mask }) => (place && !(mask & 1) ? all | mask : all), 0);
  const rest = phrases[0].terms.filter((term) => !(term.mask & places));
  return [first, [...words.keys(), ...(lone(rest) ? wordLists(rest, rules.rows, true).keys() : [])]];
}

/** @type {(terms: Term[], budget: number, alone: boolean) => Map<string, number>} */
function wordLists(terms, budget, alone) {
  /** @type {import("./query.js").Offer[]} */
  const offers = terms
    .flatMap((term) => within(term, 20))
    .map(([cost, word, size]) => [cost + (alone ? 0 : 2 * size), word, size]);
  const [chosen, homes] = [new Map(), new Set()];
  let rows = 0;
  for (const [, word, size] of sorted(offers)) {
    if (chosen.has(word) || (!homes.has(home(word)) && homes.size >= rules.homes >> +alone)) continue;
    const count = 1 << size <= rules.crowd ? (3 << size) >> 2 : alone ? rules.sample : rules.crowd;
    if (rows + count <= budget || (alone && !chosen.size)) {
      chosen.set(word, (rows += count));
      homes.add(home(word));
    }
  }
  return chosen;
}

/** @param {Term[]} terms */
const lone = (terms) =>
  terms
    .filter(({ mask, text }) => bits(mask) < 2 && text.length > 1)
    .filter(({ word }) => word.script !== "I" && !rules.particles.includes(word.spelling)).length < 2;

/** @type {(phrase: Phrase, least: number) => Choice[]} */
function pairsOf(phrase, least) {
  const age = min(...phrase.terms.filter(({ word, mask }) => word.script === "I" && mask > 2).map(({ mask }) => mask));
  const terms = phrase.terms
    .filter(({ mask, place, known }) => !(least && (age <= mask || (place && !known))))
    .map((term) => ({ ...term, choices: choicesOf(term, least) }));
  /** @type {Choice[]} */
  const pairs = [];
  for (const [a, b] of couples(terms)) {
    const late = 3 * max(30 - Math.clz32(a.mask | b.mask), 0);
    for (const [cost, one] of a.choices) {
      for (const [extra, other] of b.choices) pairs.push([cost + extra + late, pairList(one, other)]);
    }
  }
  for (const { mask, neighbours, halves } of terms) {
    if (!least) for (const [, head, tail] of halves.slice(0, 2)) pairs.push([20, pairList(head, tail)]);
    else if (bits(mask) === max(phrase.words.length, 2)) {
      for (const [cost, word] of neighbours) if (cost < 10) pairs.push([cost, word]);
    }
  }
  return pairs;
}

/** @type {(term: Term, least: number) => Choice[]} */
function choicesOf({ text, known, neighbours, halves }, least) {
  /** @type {Choice[]} */
  const offers = neighbours
    .filter(([cost]) => 100 - cost >= least)
    .map(([cost, word, size]) => [cost + max(8 - size, 0), word]);
  if (known) offers.push([0, text]);
  if (!least) for (const [, head, tail] of halves.slice(0, 1)) offers.push([25, head], [25, tail]);
  const best = sorted(offers).slice(0, 30);
  const homes = best.map(([, word]) => home(word));
  return best.filter((_, at) => homes.indexOf(homes[at]) === at).slice(0, rules.pairs);
}
