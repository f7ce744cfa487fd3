// Folding and comparing words, step for step as publisher/names/spelling.py, sounds.py,
// similarity.py and postings.py, which give the reasons. All tables come from there.
//
// The marks of scripts are those of publisher/names/letters.py: L is Latin, H Hebrew, K kana,
// N Hangul, Z Chinese, I a number, and _ goes on with the word before it.

import { cached, floor, max, min, rules, split, sum, unique } from "./basics.js";

/**
 * @typedef {{script: string, spelling: string, characters: string, pronunciations: string[]}} Word
 * @typedef {{text: string, mask: number, indexed: boolean, joined: boolean}} Span
 * @typedef {{words: string[], spans: Span[], mask: number, particles: number,
 *   syllabic: boolean}} Name
 */

const HOMOPHONE = 60;
const SHORT_FORM = 62;
const INITIAL = 55;
const SOUND_OFFSET = 103;
const RESPELLING_PENALTY = 2;
const TWO_SCRIPTS_PENALTY = 8;
const MIN_TO_BLEND = 30;
const MAX_SPELLING_GAP = 20;
const FEATURES_PER_VOWEL = 3;

/** @type {Record<string, string>} Each character's entry, from the letter tables loaded so far. */
export const letters = {};

const pattern = cached((source) => new RegExp(source, "g"));
/** @type {(text: string, steps?: string[][]) => string} */
const inOrder = (text, steps = []) =>
  steps.reduce((now, [from, to]) => now.replace(pattern(from), to), text);

/** @param {string} line */
export function decomposed(line) {
  // The limit is in code points. The first cut only saves spreading a huge string.
  const start = [...line.slice(0, 999)].slice(0, rules.characters).join("");
  return inOrder(start.normalize("NFKD").toLowerCase(), rules.text);
}

/** @param {string} character */
function letter(character) {
  if (character === "'") return "_'";
  if (/[a-z]/.test(character)) return "L" + character;
  if (/\d/.test(character)) return "I" + character;
  if (character < "\x80") return "";
  return (
    letters[character] ||
    (/\p{L}/u.test(character) ? "Lx" + character.codePointAt(0)?.toString(16) : "")
  );
}

/** @param {string} text Gives the script and raw spelling of each stretch of letters. */
function runsOf(text) {
  const runs = [];
  let current = "";
  for (const character of text) {
    const entry = letter(character);
    const [script, spelling] = [entry.slice(0, 1), entry.slice(1)];
    if (current && current !== "Z" && (script === current || script === "_")) {
      runs[runs.length - 1][1] += spelling;
    } else if (script !== "_") {
      current = script;
      if (script) runs.push([script, spelling]);
    }
  }
  return runs;
}

/** @type {(line: string) => string[][]} The readings of one line. */
export function fold(line) {
  const runs = runsOf(decomposed(line));
  // A Chinese character's entry is the character, then its pinyin, Wade-Giles and Cantonese.
  const readings = [1, 2, 3].map((system) => {
    const words = runs.flatMap(([script, run]) => {
      if (script === "Z") return script + split(run)[system] + (system > 1 ? "" : split(run)[0]);
      if (script !== "H") run = run.replace(/'/g, "");
      const spelled = inOrder(run, rules.scripts[script]).toLowerCase();
      return split(spelled).map(
        (word) => (script === "L" ? "" : script) + word.slice(0, rules.letters),
      );
    });
    const kept = split(inOrder(` ${words.join(" ")} `, rules.words));
    return (kept.length ? kept : words).slice(0, rules.wordsInName).join(" ");
  });
  return unique(readings).filter(Boolean).map(split);
}

/** @param {string} word Gives its script, spelling and Chinese characters. */
export const parts = (word) => (word.match(/([A-Z]?)([a-z0-9']*)(.*)/) || []).slice(1);
/** @param {string} text */
const withoutRepeats = (text) => text.replace(/(\D)\1+/g, "$1");

/** @type {(text: string, steps: string[][]) => string} */
const onePass = (text, steps) =>
  text.replace(
    pattern(steps.map(([from]) => `(${from})`).join("|")),
    (_, ...groups) => steps[groups.findIndex((group) => group !== undefined)][1],
  );
const sound = cached((spelling) => withoutRepeats(onePass(spelling, rules.sounds)));

/** @type {(word: string) => string[]} */
function sounds(word) {
  const [script, spelling] = parts(word);
  const ways = /** @type {string[][][]} */ (rules.respellings[script] || []);
  return unique([spelling, ...ways.map((steps) => onePass(spelling, steps))].map(sound));
}

/** @type {(heard: string, classes: Record<string, string>) => string} */
const consonants = (heard, classes) =>
  withoutRepeats(heard.replace(/\D/g, (one) => classes[one] || ""));

/** @param {string} word */
export const soundKeys = (word) =>
  unique(
    sounds(word).map((heard) => consonants(heard, rules.key).slice(0, rules.keyLength) || "-"),
  );

export const phoneticKey = cached((word) => {
  const heard = sound(parts(word)[1]);
  const key = consonants(heard, rules.phoneticKey);
  if (key.length > 2) return key;
  const firstVowel = [...heard].map((one) => rules.vowels[one]).find(Boolean);
  return key + (firstVowel || "a");
});

/** @type {(text: string) => Word} */
export const wordOf = cached((text) => {
  const [script, spelling, characters] = parts(text);
  const pronunciations = sounds(text).map((heard) =>
    heard.replace(/./g, (one) => rules.features[one] || one),
  );
  return { script, spelling, characters, pronunciations };
});

/** @type {(a: string, b: string) => number} The length of the longest common subsequence. */
export function commonLength(a, b) {
  const row = new Uint16Array(b.length + 1);
  for (const one of a) {
    for (let at = 0, diagonal = 0; at < b.length; at++) {
      const above = row[at + 1];
      row[at + 1] = one === b[at] ? diagonal + 1 : max(above, row[at]);
      diagonal = above;
    }
  }
  return row[b.length];
}

/** @type {(a: string, b: string) => boolean} */
export function oneTypo(a, b) {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  /** @type {(skipA: number, skipB: number) => boolean} */
  const restAgrees = (skipA, skipB) => a.slice(at + skipA) === b.slice(at + skipB);
  const swapped = a[at] === b[at + 1] && a[at + 1] === b[at] && restAgrees(2, 2);
  return a !== b && (restAgrees(1, 1) || restAgrees(0, 1) || restAgrees(1, 0) || swapped);
}

/** @type {(a: Word, b: Word, joined: boolean) => boolean} */
export function worthComparing(a, b, joined) {
  const [x, y] = [a.pronunciations[0], b.pronunciations[0]];
  const minPercent = (joined ? 32 : 28) - (a.script === b.script ? 0 : 5);
  return 100 * commonLength(x, y) >= minPercent * (x.length + y.length);
}

/** @type {(a: Word, b: Word) => number} */
export function soundSimilarity(a, b) {
  if (a.script + b.script === "ZZ") {
    if (!a.characters || !b.characters || a.spelling !== b.spelling) return 0;
    return a.characters === b.characters ? 100 : HOMOPHONE;
  }
  if (a.spelling === b.spelling) return a.script === b.script ? 100 : 99;
  if (a.script === "I" || b.script === "I") return 0;
  let heard = bestPronunciation(a, b);
  if (a.script && b.script && a.script !== b.script) heard -= TWO_SCRIPTS_PENALTY;
  if (heard < MIN_TO_BLEND || rules.omits[a.script] || rules.omits[b.script]) return heard;
  const sharedLetters = commonLength(a.spelling, b.spelling);
  const written = floor((200 * sharedLetters) / (a.spelling.length + b.spelling.length));
  const blend = floor((4 * heard + max(written, heard - MAX_SPELLING_GAP)) / 5);
  const sameKey = phoneticKey(a.spelling) === phoneticKey(b.spelling);
  return sameKey ? blend + floor((100 - blend) / 5) : blend;
}

/** @type {(a: Word, b: Word) => number} */
function bestPronunciation(a, b) {
  let best = 0;
  a.pronunciations.forEach((ours, first) =>
    b.pronunciations.forEach((theirs, second) => {
      let tenths = 10 * (ours.length + theirs.length) + 1;
      if (a.script !== b.script) {
        const surplus = ours.split("V").length - theirs.split("V").length;
        const [more, fewer] = surplus > 0 ? [a, b] : [b, a];
        const forgiven = rules.omits[fewer.script] || rules.adds[more.script] || 0;
        tenths -= FEATURES_PER_VOWEL * forgiven * Math.abs(surplus);
      }
      const sharedTenths = 2 * 10 * commonLength(ours, theirs);
      const overlap = min(floor((200 * sharedTenths) / tenths), 200);
      const respelled = min(first, 1) + min(second, 1);
      best = max(best, overlap - SOUND_OFFSET - RESPELLING_PENALTY * respelled);
    }),
  );
  return best;
}

/** @type {(typed: Word, stored: Word, last: boolean) => number} */
export function typingSimilarity({ script, spelling: a }, stored, last) {
  const b = stored.spelling;
  if (script !== stored.script || /[ZI]/.test(script)) return 0;
  if (a.length + b.length > 5 && oneTypo(a, b)) return min(66 + 2 * (a.length + b.length), 88);
  if (last && a.length > 1 && b.startsWith(a)) return min(62 + 4 * a.length, 82);
  if (min(a.length, b.length) > 2 && (a.startsWith(b) || b.startsWith(a))) return SHORT_FORM;
  return a[0] === b[0] && min(a.length, b.length) === 1 ? INITIAL : 0;
}

/** @type {(words: string[]) => Name} */
export function nameOf(words) {
  const count = words.length;
  const all = words.map(parts);
  const block = all.map(([script]) => /[ZN]/.test(script));
  const syllable = words.map(
    (word, at) => block[at] || word[0] === "I" || word.search(pattern(rules.syllable)) === 0,
  );
  const syllabic = syllable.every(Boolean);
  const particle = all.map(
    ([, spelling], at) => +(!block[at] && rules.particles.includes(spelling)),
  );
  const noneToSpare = syllabic || count - sum(particle) < 2;
  const particles = noneToSpare ? 0 : sum(particle.map((flag, at) => flag << at));

  const spans = words.map((text, at) => {
    const amongBlocks = block[at] && (block[at - 1] || block[at + 1]);
    const onlyInJoins = amongBlocks && (count > 3 || (count === 3 && at > 0));
    const spareInitial = all[at][1].length === 1 && count > 2 && !block[at];
    const indexed = !((particles >> at) & 1 || onlyInJoins || spareInitial);
    return { text, mask: 1 << at, indexed, joined: false };
  });

  const joins = words.slice(1).map((_, at) => [at, at + 1]);
  if (count > 1) joins.push(count > 2 ? [...words.keys()] : [1, 0]);
  for (const positions of joins) {
    const [first, second] = positions;
    const [script, spelling] = all[first];
    if (script === "I" || positions.some((at) => all[at][0] !== script)) continue;
    const adjacent = positions.length === 2 && first < second;
    const twoSyllables = count > 2 && syllable[first] && syllable[second];
    spans.push({
      text: script + [1, 2].flatMap((part) => positions.map((at) => all[at][part])).join(""),
      mask: sum(positions.map((at) => 1 << at)),
      indexed: adjacent && (block[first] || spelling === "al" || twoSyllables),
      joined: true,
    });
  }
  return { words, spans, mask: (1 << count) - 1, particles, syllabic };
}
