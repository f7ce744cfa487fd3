// Who matches and how well, step for step as publisher/names/ranking.py.

import { likeness } from "./query.js";
import { bits, floor, max, min, nameOf, remembered, rules, sorted, sum, wordOf } from "./words.js";

/**
 * @typedef {import("./words.js").Name} Name
 * @typedef {{code: string, age: string, names: string[][], places: string[][]}} Candidate
 * @typedef {{like: number, asked: number, stored: number}} Link
 * @typedef {{score: number, same: boolean, inPlace: boolean, elsewhere: boolean, age?: number}} Fit
 */

/** @param {Link[]} links */
const askedOf = (links) => sum(links.map((link) => link.asked));
/** @param {Link[]} links */
const sure = (links) => askedOf(links.filter((link) => link.like >= rules.alike));

/** @type {(phrase: import("./query.js").Phrase) => (words: string[], places: string[][]) => Fit | undefined} */
function comparison({ words, terms, particles, syllabic: querySyllabic }) {
  const singles = terms.slice(0, words.length);
  const lastTerm = singles[words.length - 1];
  const weights = singles.map(({ size, word }, at) =>
    (particles >> at) & 1 ? 2 : min(24 - size, 6 * word.spelling.length + 6),
  );
  const weight = (/** @type {number} */ mask) => sum(weights.filter((_, at) => (mask >> at) & 1));
  const numbers = sum(singles.map((term) => (term.word.script === "I" ? term.mask : 0)));
  const longest = max(...singles.map((term) => term.word.spelling.length));
  const everything = (1 << words.length) - 1;

  const alike = [false, true].map((joined) =>
    remembered((text) =>
      (joined && text.length > floor((longest * 3) / 2) + 3 ? [] : joined ? singles : terms)
        .map((term) => [likeness(term, wordOf(text), joined || bits(term.mask) > 1), term.mask])
        .filter(([like, mask]) => like >= (joined || bits(mask) > 1 ? 60 : 1)),
    ),
  );

  /** @type {(name: Name, taken?: number) => Link[]} */
  function linksOf(name, taken = 0) {
    const offers = name.spans.flatMap(({ text, mask }) =>
      alike[+(bits(mask) > 1)](text).map(([like, asked]) => [
        -like - 4 * +(bits(asked) + bits(mask) > 2),
        asked,
        mask,
        like,
      ]),
    );
    const links = [];
    let used = 0;
    for (const [, asked, stored, like] of sorted(offers)) {
      if (asked & taken || stored & used) continue;
      links.push({ like, asked, stored });
      taken |= asked;
      used |= stored;
    }
    return links;
  }

  return (storedWords, places) => {
    const starts = words[0] + " " + storedWords[0];
    if (/^Z.* Z/.test(starts) && /(^| )Z[a-z]+( |$)/.test(starts)) return;
    const name = nameOf(storedWords);
    let links = linksOf(name);
    if (!links.length) return;
    let placed = 0;
    for (const place of sure(links) && terms.some((term) => term.place) ? places : []) {
      const found = sure(linksOf(nameOf(place), sure(links) | numbers)) & ~particles;
      if (bits(found) > bits(placed)) placed = found;
    }
    const rare = (/** @type {Link} */ { like, asked, stored }) =>
      asked === lastTerm.mask &&
      stored === 1 << (name.words.length - 1) &&
      like > 95 &&
      lastTerm.size < 4 &&
      lastTerm.word.spelling.length > 4;
    const [only] = links;
    const most = floor((10 * only.like * weight(only.asked)) / weight(~numbers | only.asked));
    if (links.length < 2 && !placed && most < rules.least && !rare(only)) return;
    links = links.filter((link) => !(link.asked & placed));
    const [asked, stored] = [askedOf(links), sum(links.map((link) => link.stored))];
    const left = everything & ~asked & ~placed & ~numbers;
    const extra = bits(left & ~particles);
    const missing = bits(~stored & ~name.particles & ((1 << name.words.length) - 1));
    const syllabic = name.syllabic && querySyllabic;
    const earned = sum(links.map((link) => link.like * weight(link.asked))) + 90 * weight(placed);
    const total = weight(asked | placed) + floor(weight(left) / (!missing && links.length > 1 && !syllabic ? 3 : 1));
    const order = sorted(links.map((link) => [link.asked, link.stored])).map(([, mask]) => mask);
    const shuffled = order.filter((mask, at) => mask > order[(at + 1) % order.length]).length > 1;
    let score = floor((10 * earned) / total) - 25 * min(missing, 3) - (syllabic ? 100 : 30) * +shuffled;
    score -= 2 * bits(~stored & name.particles);
    if (links.some(rare)) score = max(score, rules.least);
    const enough =
      !syllabic &&
      !(extra && missing) &&
      (extra < 2 || ((asked | particles) >> (links.length - 1)) & 1) &&
      links.filter((link) => link.stored & ~(name.particles & ~1)).length > 1;
    const close = links.every((link) => link.like >= (syllabic ? 86 : rules.alike));
    const same = Boolean(close && (extra + missing === 0 || enough) && !(shuffled && name.syllabic));
    const ages = words.filter((_, at) => ((numbers & ~asked) >> at) & 1).map((word) => +word.slice(1));
    return { score, same, inPlace: placed > 0, elsewhere: extra > 0, age: ages.find((age) => age <= rules.oldest) };
  };
}

/**
 * @template {Candidate} T
 * @param {import("./query.js").Phrase[]} phrases
 */
export function ranking(phrases) {
  const comparisons = phrases.map(comparison);
  const enough = phrases.some((phrase) => phrase.syllabic) ? 950 : 0;
  /** @type {Map<string, Fit & {person: T}>} */
  const found = new Map();
  return {
    /** @type {(people: T[]) => boolean} Whether anybody so far has the same name. */
    add(people) {
      for (const person of people) {
        let best;
        for (const fit of comparisons.flatMap((compare) => person.names.map((name) => compare(name, person.places)))) {
          if (fit && (!best || (+fit.same - +best.same || fit.score - best.score) > 0)) best = fit;
        }
        if (best && (best.same || best.score >= rules.least)) found.set(person.code, { person, ...best });
      }
      return [...found.values()].some((fit) => fit.same && fit.score >= enough);
    },

    /** Strong matches, then similar names; each by score, and equals by code. */
    matches() {
      const placeGiven = [...found.values()].some((fit) => fit.same && fit.inPlace);
      const scored = [...found.values()].map(({ person, score, same, elsewhere, inPlace, age }) => {
        const bounds = person.age.match(/\d{1,3}/g);
        let strong = same && !(placeGiven && elsewhere && !inPlace && person.places.length);
        if (bounds && age !== undefined) {
          const off = max(+bounds[0] - age, age - +bounds[bounds.length - 1], 0);
          score += off > rules.slack ? -60 : 60 - 10 * off;
          strong = strong && off <= rules.slack;
        }
        return { person, score, same, strong };
      });
      const bestScore = scored.reduce((best, { score }) => max(best, score), 0);
      return scored
        .filter(({ same, score }) => same || score >= bestScore - rules.spread)
        .sort((a, b) => +b.strong - +a.strong || b.score - a.score || (a.person.code < b.person.code ? -1 : 1))
        .map(({ person, strong }) => ({ ...person, strong }));
    },
  };
}
