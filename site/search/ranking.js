// Scoring, step for step as publisher/names/ranking.py, which explains each weight.

import { bitCount, cached, floor, max, min, rules, sorted, sum } from "./basics.js";
import { termSimilarity } from "./query.js";
import { nameOf, wordOf } from "./words.js";

/**
 * @typedef {import("./words.js").Name} Name
 * @typedef {import("./query.js").Phrase} Phrase
 * @typedef {{code: string, age: string, names: string[][], places: string[][]}} Candidate
 * @typedef {{similarity: number, queryMask: number, storedMask: number}} Link
 * @typedef {{score: number, sameName: boolean, inPlace: boolean, hasExtraWords: boolean,
 *   age?: number}} Fit
 */

const MAX_WEIGHT = 24;
const WEIGHT_PER_LETTER = 6;
const PARTICLE_WEIGHT = 2;
const LEFTOVER_DIVISOR = 3;
const PLACE_SIMILARITY = 90;
const MIN_JOINED_SIMILARITY = 60;
const JOIN_BONUS = 4;
const SYLLABLE_ALIKE = 86;
const MISSING_WORD_PENALTY = 25;
const MAX_MISSING_WORDS = 3;
const MISSING_PARTICLE_PENALTY = 2;
const ORDER_PENALTY = 30;
const SYLLABLE_ORDER_PENALTY = 100;
const AGE_BONUS = 60;
const AGE_PENALTY_PER_YEAR = 10;
const WRONG_AGE_PENALTY = 60;
const SYLLABIC_STOP_SCORE = 950;
const RARE_NAME_MIN_SIMILARITY = 96;
const RARE_NAME_MAX_FREQUENCY = 3;
const RARE_NAME_MIN_LETTERS = 5;
const POINTS_PER_SIMILARITY = 10;

/** @param {Link[]} links */
const queryWords = (links) => sum(links.map((link) => link.queryMask));
/** @param {Link[]} links */
const alikeWords = (links) => queryWords(links.filter((link) => link.similarity >= rules.alike));

/** @param {Link[]} links Whether their order differs by more than a rotation. */
function isShuffled(links) {
  const order = sorted(links.map((link) => [link.queryMask, link.storedMask])).map(
    ([, mask]) => mask,
  );
  return order.filter((mask, at) => mask > order[(at + 1) % order.length]).length > 1;
}

/**
 * The function that scores stored names against one reading of the query.
 * @type {(query: Phrase) => (words: string[], places: string[][]) => Fit | undefined}
 */
function scorer(query) {
  const { words, terms, particles } = query;
  const singleTerms = terms.slice(0, words.length);
  const lastWord = singleTerms[words.length - 1];
  const weights = singleTerms.map(({ frequency, word, mask }) =>
    mask & particles
      ? PARTICLE_WEIGHT
      : min(MAX_WEIGHT - frequency, WEIGHT_PER_LETTER * (word.spelling.length + 1)),
  );
  /** @param {number} mask */
  const weight = (mask) => sum(weights.filter((_, at) => (mask >> at) & 1));
  const numbers = sum(singleTerms.map((term) => (term.word.script === "I" ? term.mask : 0)));
  const longestWord = max(...singleTerms.map((term) => term.word.spelling.length));
  const longestJoin = floor((longestWord * 3) / 2) + 3;

  // The similarity and mask of each term that resembles a stored word, and a stored join.
  const [similarToWord, similarToJoin] = [false, true].map((joined) =>
    cached((text) => {
      if (joined && text.length > longestJoin) return [];
      return (joined ? singleTerms : terms).flatMap((term) => {
        const eitherJoined = joined || term.joined;
        const similarity = termSimilarity(term, wordOf(text), eitherJoined);
        return similarity >= (eitherJoined ? MIN_JOINED_SIMILARITY : 1)
          ? [[similarity, term.mask]]
          : [];
      });
    }),
  );

  /** @type {(name: Name, taken?: number) => Link[]} Pairs off spans, the most similar first. */
  function linksOf(name, taken = 0) {
    const offers = name.spans.flatMap(({ text, mask, joined }) =>
      (joined ? similarToJoin : similarToWord)(text).map(([similarity, queryMask]) => {
        const bonus = joined || bitCount(queryMask) > 1 ? JOIN_BONUS : 0;
        return [-similarity - bonus, queryMask, mask, similarity];
      }),
    );
    const links = [];
    let storedTaken = 0;
    for (const [, queryMask, storedMask, similarity] of sorted(offers)) {
      if (queryMask & taken || storedMask & storedTaken) continue;
      links.push({ similarity, queryMask, storedMask });
      taken |= queryMask;
      storedTaken |= storedMask;
    }
    return links;
  }

  /** @type {(places: string[][], taken: number) => number} */
  function placeWords(places, taken) {
    let best = 0;
    for (const place of places) {
      const found = alikeWords(linksOf(nameOf(place), taken | numbers)) & ~particles;
      if (bitCount(found) > bitCount(best)) best = found;
    }
    return best;
  }

  /** @type {(link: Link, name: Name) => boolean} */
  const isRareFamilyName = (link, name) =>
    link.queryMask === lastWord.mask &&
    link.storedMask === 1 << (name.words.length - 1) &&
    link.similarity >= RARE_NAME_MIN_SIMILARITY &&
    lastWord.frequency <= RARE_NAME_MAX_FREQUENCY &&
    lastWord.word.spelling.length >= RARE_NAME_MIN_LETTERS;

  /** @type {(link: Link, name: Name) => boolean} */
  function isTooLittle(link, name) {
    const earned = link.similarity * weight(link.queryMask);
    const bestScore = floor((POINTS_PER_SIMILARITY * earned) / weight(~numbers | link.queryMask));
    return bestScore < rules.minScore && !isRareFamilyName(link, name);
  }

  /** @type {(name: Name, links: Link[], extra: number, missing: number) => boolean} */
  function isSameName(name, links, extra, missing) {
    const syllabic = name.syllabic && query.syllabic;
    if (links.some((link) => link.similarity < (syllabic ? SYLLABLE_ALIKE : rules.alike)))
      return false;
    if (!extra && !missing) return true;
    if (syllabic || (extra && missing)) return false;
    const endOfName = 1 << (links.length - 1);
    if (extra > 1 && !((queryWords(links) | particles) & endOfName)) return false;
    const innerParticles = name.particles & ~1;
    return links.filter((link) => link.storedMask & ~innerParticles).length >= 2;
  }

  return (storedWords, places) => {
    // Chinese is compared with Chinese by its characters, which only the first reading has.
    const starts = [words[0], storedWords[0]];
    if (starts.every((word) => word[0] === "Z") && starts.some((word) => /^Z[a-z]+$/.test(word)))
      return;
    const name = nameOf(storedWords);
    let links = linksOf(name);
    if (!links.length) return;
    const alike = alikeWords(links);
    const placed = alike && terms.some((term) => term.place) ? placeWords(places, alike) : 0;
    if (links.length === 1 && !placed && isTooLittle(links[0], name)) return;
    links = links.filter((link) => !(link.queryMask & placed));

    const matched = queryWords(links);
    const leftover = query.mask & ~matched & ~placed & ~numbers;
    const unmatchedStored = name.mask & ~sum(links.map((link) => link.storedMask));
    const extra = bitCount(leftover & ~particles);
    const missing = bitCount(unmatchedStored & ~name.particles);
    const syllabic = name.syllabic && query.syllabic;
    const shuffled = isShuffled(links);

    let earned = sum(links.map((link) => link.similarity * weight(link.queryMask)));
    earned += PLACE_SIMILARITY * weight(placed);
    const divisor = !missing && links.length > 1 && !syllabic ? LEFTOVER_DIVISOR : 1;
    const totalWeight = weight(matched | placed) + floor(weight(leftover) / divisor);

    let score = floor((POINTS_PER_SIMILARITY * earned) / totalWeight);
    score -= MISSING_WORD_PENALTY * min(missing, MAX_MISSING_WORDS);
    score -= MISSING_PARTICLE_PENALTY * bitCount(unmatchedStored & name.particles);
    if (shuffled) score -= syllabic ? SYLLABLE_ORDER_PENALTY : ORDER_PENALTY;
    if (links.some((link) => isRareFamilyName(link, name))) score = max(score, rules.minScore);

    const sameName = isSameName(name, links, extra, missing) && !(shuffled && name.syllabic);
    const freeNumbers = words.filter((_, at) => ((numbers & ~matched) >> at) & 1);
    const age = freeNumbers.map((word) => +word.slice(1)).find((number) => number <= rules.oldest);
    return { score, sameName, inPlace: placed > 0, hasExtraWords: extra > 0, age };
  };
}

/**
 * Collects people, and gives the matches among them.
 * @template {Candidate} T
 * @param {Phrase[]} phrases
 */
export function ranking(phrases) {
  const scorers = phrases.map(scorer);
  const stopScore = phrases.some((phrase) => phrase.syllabic) ? SYLLABIC_STOP_SCORE : 0;
  /** @type {Map<string, Fit & {person: T}>} */
  const found = new Map();
  return {
    /** @type {(people: T[]) => boolean} Returns whether anybody so far has the same name. */
    add(people) {
      for (const person of people) {
        const fits = scorers.flatMap((fit) =>
          person.names.flatMap((name) => fit(name, person.places) || []),
        );
        const [best] = fits.sort((a, b) => +b.sameName - +a.sameName || b.score - a.score);
        if (best && (best.sameName || best.score >= rules.minScore))
          found.set(person.code, { person, ...best });
      }
      return [...found.values()].some((fit) => fit.sameName && fit.score >= stopScore);
    },

    /** Strong matches, then similar names; each by score, and equals by code. */
    matches() {
      const fits = [...found.values()];
      const placeGiven = fits.some((fit) => fit.sameName && fit.inPlace);
      const scored = fits.map(({ person, score, sameName, hasExtraWords, inPlace, age }) => {
        let strong = sameName && !(placeGiven && hasExtraWords && person.places.length && !inPlace);
        const bounds = person.age.match(/\d{1,3}/g);
        if (bounds && age !== undefined) {
          const years = max(+bounds[0] - age, age - +bounds[bounds.length - 1], 0);
          if (years > rules.slack) {
            score -= WRONG_AGE_PENALTY;
            strong = false;
          } else score += AGE_BONUS - AGE_PENALTY_PER_YEAR * years;
        }
        return { person, score, sameName, strong };
      });
      const cutoff = scored.reduce((best, { score }) => max(best, score), 0) - rules.maxScoreGap;
      return scored
        .filter(({ sameName, score }) => sameName || score >= cutoff)
        .sort(
          (a, b) =>
            +b.strong - +a.strong || b.score - a.score || (a.person.code < b.person.code ? -1 : 1),
        )
        .map(({ person, strong }) => ({ ...person, strong }));
    },
  };
}
