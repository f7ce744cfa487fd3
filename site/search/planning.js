// Which posting lists a search reads, step for step as publisher/names/planning.py, which explains
// each cost.

import { bitCount, floor, max, min, rules, sorted, unique } from "./basics.js";
import { neighboursWithin } from "./query.js";
import { phoneticKey } from "./words.js";

/**
 * @typedef {import("./query.js").Phrase} Phrase
 * @typedef {import("./query.js").Term} Term
 * @typedef {[cost: number, name: string]} Offer
 */

const COMMON = 8;
const MAX_OFFERS = 30;
const PAIR_MARGIN = 40;
const WORD_MARGIN = 20;
const WHOLE_NAME_SIMILARITY = 90;
const POSITION_COST = 3;
const FREQUENCY_COST = 2;
const SPLIT_COST = 20;
const HALF_COST = 25;

/** @type {(one: string, other?: string) => string} */
const pairList = (one, other) =>
  [phoneticKey(one), other ? phoneticKey(other) : ""].sort().join("+");

/** @type {<T extends {mask: number}>(spans: T[]) => T[][]} Each two that do not overlap. */
const disjointPairs = (spans) =>
  spans.flatMap((a, at) => spans.slice(at + 1).flatMap((b) => (a.mask & b.mask ? [] : [[a, b]])));

/** @param {Phrase[]} phrases */
export function firstLists([phrase]) {
  const spans = phrase
    ? phrase.spans.filter(({ indexed, text }) => indexed && text[0] !== "I")
    : [];
  return disjointPairs(spans)
    .slice(0, 1)
    .map(([a, b]) => pairList(a.text, b.text));
}

/** @param {Phrase[]} phrases */
export function variantLists(phrases) {
  const chosen = firstLists(phrases);
  for (const [minSimilarity, most] of [
    [rules.alike, rules.maxVariantLists],
    [rules.doubtful, rules.maxVariantLists - 1],
  ]) {
    for (const [, name] of sorted(
      phrases.flatMap((phrase) => variantOffers(phrase, minSimilarity)),
    )) {
      if (!chosen.includes(name) && chosen.length <= most) chosen.push(name);
    }
  }
  return chosen.slice(1);
}

/** @type {(phrases: Phrase[]) => string[][]} */
export function fallbackLists(phrases) {
  const offers = sorted(phrases.flatMap(fallbackOffers));
  const cheap = offers.filter(([cost]) => cost <= offers[0][0] + PAIR_MARGIN);
  const pairs = unique(cheap.map(([, name]) => name)).slice(0, rules.pairs);
  const terms = phrases.flatMap((phrase) => phrase.terms);

  if (phrases.every((phrase) => isOneWord(phrase.terms))) {
    const truncated = terms.filter(({ known, frequency }) => known && isTruncated(frequency));
    const wholeNames = truncated.slice(0, 1).map(({ text }) => pairList(text));
    return [[...pairs, ...wholeNames, ...wordLists(terms, rules.oneWordRows, true).keys()]];
  }

  const uncommon = terms.filter(({ frequency }) => frequency < COMMON);
  const words = wordLists(uncommon, rules.rows, false);
  const firstStage = [...pairs];
  for (const [word, rows] of words) if (rows <= rules.fewRows) firstStage.push(word);
  const secondStage = [...words.keys()];
  const nameTerms = withoutPlaces(phrases[0].terms);
  if (isOneWord(nameTerms)) secondStage.push(...wordLists(nameTerms, rules.rows, true).keys());
  return [firstStage, secondStage];
}

/** @param {Term[]} terms */
function withoutPlaces(terms) {
  let places = 0;
  for (const { place, mask } of terms) if (place && !(mask & 1)) places |= mask;
  return terms.filter(({ mask }) => !(mask & places));
}

/** @param {Term[]} terms */
const isOneWord = (terms) =>
  terms
    .filter(({ joined, text }) => !joined && text.length > 1)
    .filter(({ word }) => word.script !== "I" && !rules.particles.includes(word.spelling)).length <
  2;

/** @param {number} frequency */
const isTruncated = (frequency) => 1 << frequency > rules.maxPostings;

/** @type {(frequency: number, oneWord: boolean) => number} */
function estimatedRows(frequency, oneWord) {
  if (isTruncated(frequency)) return oneWord ? rules.keptPostings : rules.maxPostings;
  const upperBound = 1 << frequency;
  return floor((upperBound * 3) / 4);
}

/**
 * The words whose lists fit in a budget of rows, each with the running total of rows.
 * @type {(terms: Term[], budget: number, oneWord: boolean) => Map<string, number>}
 */
function wordLists(terms, budget, oneWord) {
  const frequencyCost = oneWord ? 0 : FREQUENCY_COST;
  const maxKeys = oneWord ? floor(rules.maxPhoneticKeys / 2) : rules.maxPhoneticKeys;
  /** @type {import("./query.js").Neighbour[]} */
  const offers = terms
    .flatMap((term) => neighboursWithin(term, WORD_MARGIN))
    .map(([cost, word, frequency]) => [cost + frequencyCost * frequency, word, frequency]);
  const chosen = new Map();
  const keys = new Set();
  let total = 0;
  for (const [, word, frequency] of sorted(offers)) {
    const key = phoneticKey(word);
    if (chosen.has(word) || (!keys.has(key) && keys.size >= maxKeys)) continue;
    const rows = estimatedRows(frequency, oneWord);
    if (total + rows <= budget || (oneWord && !chosen.size)) {
      total += rows;
      chosen.set(word, total);
      keys.add(key);
    }
  }
  return chosen;
}

/** @type {(phrase: Phrase, minSimilarity: number) => Offer[]} */
function variantOffers(phrase, minSimilarity) {
  const ages = phrase.terms.filter(({ word, mask }) => word.script === "I" && mask > 0b10);
  const ageMask = min(...ages.map(({ mask }) => mask));
  const terms = phrase.terms.filter(
    ({ mask, place, known }) => mask < ageMask && (known || !place),
  );
  const offers = pairOffers(terms, minSimilarity, false);
  for (const { mask, joined, neighbours } of terms) {
    if (!joined || bitCount(mask) < phrase.words.length) continue;
    for (const [cost, word] of neighbours) {
      if (100 - cost > WHOLE_NAME_SIMILARITY) offers.push([cost, word]);
    }
  }
  return offers;
}

/** @param {Phrase} phrase */
function fallbackOffers({ terms }) {
  const offers = pairOffers(terms, 0, true);
  for (const { splits } of terms) {
    for (const [head, tail] of splits.slice(0, 2)) offers.push([SPLIT_COST, pairList(head, tail)]);
  }
  return offers;
}

/** @type {(terms: Term[], minSimilarity: number, halves: boolean) => Offer[]} */
function pairOffers(terms, minSimilarity, halves) {
  const choices = terms.map((term) => ({
    mask: term.mask,
    words: choicesOf(term, minSimilarity, halves),
  }));
  /** @type {Offer[]} */
  const offers = [];
  for (const [a, b] of disjointPairs(choices)) {
    const end = 32 - Math.clz32(a.mask | b.mask);
    const positionCost = POSITION_COST * max(end - 2, 0);
    for (const [firstCost, first] of a.words) {
      for (const [secondCost, second] of b.words) {
        offers.push([firstCost + secondCost + positionCost, pairList(first, second)]);
      }
    }
  }
  return offers;
}

/** @type {(term: Term, minSimilarity: number, halves: boolean) => Offer[]} */
function choicesOf({ text, known, neighbours, splits }, minSimilarity, halves) {
  /** @type {Offer[]} */
  const offers = neighbours
    .filter(([cost]) => 100 - cost >= minSimilarity)
    .map(([cost, word, frequency]) => [cost + max(COMMON - frequency, 0), word]);
  if (known) offers.push([0, text]);
  if (halves && splits.length) for (const half of splits[0]) offers.push([HALF_COST, half]);
  const cheapest = sorted(offers).slice(0, MAX_OFFERS);
  const keys = cheapest.map(([, word]) => phoneticKey(word));
  return cheapest.filter((_, at) => keys.indexOf(keys[at]) === at).slice(0, rules.pairs);
}
