// The rules that Python exports, and the few functions that Python has built in.

/** @type {any} The content of rules.json. publisher/names/tables.py says what each key is. */
export let rules;

/** @param {any} published Its keys stay as they are for cached pages; some get clearer names. */
export function setRules(published) {
  rules = {
    ...published,
    phoneticKey: published.home,
    maxPhoneticKeys: published.homes,
    maxPostings: published.crowd,
    keptPostings: published.sample,
    maxVariantLists: published.close,
    oneWordRows: published.loneRows,
    minScore: published.least,
    maxScoreGap: published.spread,
  };
}

/**
 * @template T
 * @param {(key: string) => T} compute
 * @returns {(key: string) => T}
 */
export function cached(compute) {
  const cache = new Map();
  return (key) => (cache.has(key) ? cache : cache.set(key, compute(key))).get(key);
}

export const { floor, max, min } = Math;
/** @param {number[]} numbers */
export const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);
/** @type {(mask: number) => number} */
export const bitCount = (mask) => mask && (mask & 1) + bitCount(mask >> 1);
/** @type {<T>(items: T[]) => T[]} */
export const unique = (items) => [...new Set(items)];
/** @param {string} text */
export const split = (text) => text.split(" ").filter(Boolean);

/** @type {<T extends any[]>(tuples: T[]) => T[]} Sorts in place, as Python sorts tuples. */
export const sorted = (tuples) =>
  tuples.sort((a, b) => {
    const at = a.findIndex((value, position) => value !== b[position]);
    return at < 0 ? 0 : a[at] < b[at] ? -1 : 1;
  });
