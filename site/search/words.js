// Folding and comparing words, step for step as publisher/names/{spelling,sounds,likeness,filing}.py,
// where the reasons are given. All tables come from there, in rules.json.

/** @typedef {{script: string, spelling: string, characters: string, voicings: string[]}} Word */
/** @typedef {{text: string, mask: number, filed: boolean}} Span */
/** @typedef {{words: string[], spans: Span[], particles: number, syllabic: boolean}} Name */

/** @type {any} */
export let rules;
/** @type {Record<string, string>} The letter tables loaded so far. */
export const letters = {};

/** @param {any} fresh The content of rules.json. */
export function learn(fresh) {
  rules = fresh;
}

/**
 * @template T
 * @param {(key: string) => T} work
 * @returns {(key: string) => T}
 */
export function remembered(work) {
  const known = new Map();
  return (key) => (known.has(key) ? known : known.set(key, work(key))).get(key);
}

/** @param {number[]} numbers */
export const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);
/** @type {(mask: number) => number} */
export const bits = (mask) => mask && (mask & 1) + bits(mask >> 1);
/** @type {<T>(items: T[]) => T[]} */
export const unique = (items) => [...new Set(items)];
/** @type {<T extends any[]>(tuples: T[]) => T[]} Sorts as Python sorts tuples. */
export const sorted = (tuples) =>
  tuples.sort((a, b) => {
    const at = a.findIndex((value, place) => value !== b[place]);
    return at < 0 ? 0 : a[at] < b[at] ? -1 : 1;
  });
export const { floor, max, min } = Math;

const pattern = remembered((source) => new RegExp(source, "g"));
/** @type {(text: string, steps?: string[][]) => string} */
const rewrite = (text, steps = []) => steps.reduce((now, [from, to]) => now.replace(pattern(from), to), text);
/** @param {string} text */
export const split = (text) => text.split(" ").filter(Boolean);

/** @param {string} line */
export const decomposed = (line) =>
  rewrite([...line.slice(0, 999)].slice(0, rules.characters).join("").normalize("NFKD").toLowerCase(), rules.text);

/** @param {string} character */
function letter(character) {
  if (character === "'") return "_'";
  if (/[a-z]/.test(character)) return "L" + character;
  if (/\d/.test(character)) return "I" + character;
  if (character < "\x80") return "";
  return letters[character] || (/\p{L}/u.test(character) ? "Lx" + character.codePointAt(0)?.toString(16) : "");
}

/** @type {(line: string) => string[][]} */
export function fold(line) {
  /** @type {string[][]} */
  const runs = [];
  let current = "";
  for (const character of decomposed(line)) {
    const entry = letter(character);
    const script = entry.slice(0, 1);
    if (current && current !== "Z" && (script === current || script === "_"))
      runs[runs.length - 1][1] += entry.slice(1);
    else if (script !== "_" && (current = script)) runs.push([script, entry.slice(1)]);
  }
  const readings = [1, 2, 3].map((dialect) => {
    const words = runs.flatMap(([script, run]) => {
      if (script === "Z") return script + split(run)[dialect] + (dialect > 1 ? "" : split(run)[0]);
      const spelled = rewrite(script === "H" ? run : run.replace(/'/g, ""), rules.scripts[script]).toLowerCase();
      return split(spelled).map((word) => (script === "L" ? "" : script) + word.slice(0, rules.letters));
    });
    const kept = split(rewrite(` ${words.join(" ")} `, rules.words));
    return (kept.length ? kept : words).slice(0, rules.wordsInName).join(" ");
  });
  return unique(readings).filter(Boolean).map(split);
}

/** @param {string} word */
export const parts = (word) => (word.match(/([A-Z]?)([a-z0-9']*)(.*)/) || []).slice(1);
/** @param {string} text */
const single = (text) => text.replace(/(\D)\1+/g, "$1");

/** @type {(text: string, steps: string[][]) => string} */
const onePass = (text, steps) =>
  text.replace(
    pattern(steps.map(([from]) => `(${from})`).join("|")),
    (_, ...groups) => steps[groups.findIndex((group) => group !== undefined)][1],
  );
const sound = remembered((spelling) => single(onePass(spelling, rules.sounds)));

/** @type {(word: string) => string[]} */
function sounds(word) {
  const [script, spelling] = parts(word);
  const ways = /** @type {string[][][]} */ (rules.respellings[script] || []);
  return unique([spelling, ...ways.map((steps) => onePass(spelling, steps))].map(sound));
}

/** @type {(heard: string, classes: Record<string, string>) => string} */
const consonants = (heard, classes) => single(heard.replace(/\D/g, (one) => classes[one] || ""));

/** @param {string} word */
export const soundKeys = (word) =>
  unique(sounds(word).map((heard) => consonants(heard, rules.key).slice(0, rules.keyLength) || "-"));

export const home = remembered((word) => {
  const heard = sound(parts(word)[1]);
  const key = consonants(heard, rules.home);
  return key.length > 2 ? key : key + ([...heard].map((one) => rules.vowels[one]).find(Boolean) || "a");
});

/** @type {(text: string) => Word} */
export const wordOf = remembered((text) => {
  const [script, spelling, characters] = parts(text);
  const voicings = sounds(text).map((heard) => heard.replace(/./g, (one) => rules.features[one] || one));
  return { script, spelling, characters, voicings };
});

/** @type {(a: string, b: string) => number} The length of the longest common subsequence. */
export function common(a, b) {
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
export function oneSlip(a, b) {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  const rest = (/** @type {number} */ x, /** @type {number} */ y) => a.slice(at + x) === b.slice(at + y);
  return (
    a !== b && (rest(1, 1) || rest(0, 1) || rest(1, 0) || (a[at] === b[at + 1] && a[at + 1] === b[at] && rest(2, 2)))
  );
}

/** @type {(a: Word, b: Word, joined: boolean) => boolean} */
export function worthComparing(a, b, joined) {
  const [x, y] = [a.voicings[0], b.voicings[0]];
  return 100 * common(x, y) >= ((joined ? 32 : 28) - (a.script === b.script ? 0 : 5)) * (x.length + y.length);
}

/** @type {(a: Word, b: Word) => number} */
export function bySound(a, b) {
  if (a.script + b.script === "ZZ") {
    return a.characters && b.characters && a.spelling === b.spelling ? (a.characters === b.characters ? 100 : 60) : 0;
  }
  if (a.spelling === b.spelling) return a.script === b.script ? 100 : 99;
  if (a.script === "I" || b.script === "I") return 0;
  let heard = 0;
  a.voicings.forEach((ours, first) =>
    b.voicings.forEach((theirs, second) => {
      let length = 10 * (ours.length + theirs.length) + 1;
      if (a.script !== b.script) {
        const surplus = ours.split("V").length - theirs.split("V").length;
        const [more, fewer] = surplus > 0 ? [a, b] : [b, a];
        length -= 3 * (rules.omits[fewer.script] || rules.adds[more.script] || 0) * Math.abs(surplus);
      }
      const shared = min(floor((4000 * common(ours, theirs)) / length), 200);
      heard = max(heard, shared - 103 - 2 * min(first, 1) - 2 * min(second, 1));
    }),
  );
  if (a.script && b.script && a.script !== b.script) heard -= 8;
  if (heard < 30 || rules.omits[a.script] || rules.omits[b.script]) return heard;
  const written = floor((200 * common(a.spelling, b.spelling)) / (a.spelling.length + b.spelling.length));
  const blend = floor((4 * heard + max(written, heard - 20)) / 5);
  return home(a.spelling) === home(b.spelling) ? blend + floor((100 - blend) / 5) : blend;
}

/** @type {(typed: Word, stored: Word, last: boolean) => number} */
export function byTyping({ script, spelling: a }, stored, last) {
  const b = stored.spelling;
  if (script !== stored.script || /[ZI]/.test(script)) return 0;
  if (a.length + b.length > 5 && oneSlip(a, b)) return min(66 + 2 * (a.length + b.length), 88);
  if (last && a.length > 1 && b.startsWith(a)) return min(62 + 4 * a.length, 82);
  if (min(a.length, b.length) > 2 && (a.startsWith(b) || b.startsWith(a))) return 62;
  return a[0] === b[0] && min(a.length, b.length) === 1 ? 55 : 0;
}

/** @type {(words: string[]) => Name} */
export function nameOf(words) {
  const count = words.length;
  const all = words.map(parts);
  const block = all.map(([script]) => /[ZN]/.test(script));
  const short = words.map((word, at) => block[at] || word[0] === "I" || word.search(pattern(rules.syllable)) === 0);
  const syllabic = short.every(Boolean);
  const particle = all.map(([, spelling], at) => +(!block[at] && rules.particles.includes(spelling)));
  const particles = count - sum(particle) > 1 && !syllabic ? sum(particle.map((flag, at) => flag << at)) : 0;
  const spans = words.map((text, at) => {
    const inJoin = block[at] && (block[at - 1] || block[at + 1]) && count > 2 && (at > 0 || count > 3);
    const initial = all[at][1].length === 1 && count > 2 && !block[at];
    return { text, mask: 1 << at, filed: !((particles >> at) & 1 || inJoin || initial) };
  });
  const runs = words.slice(1).map((_, at) => [at, at + 1]);
  if (count > 1) runs.push(count > 2 ? [...words.keys()] : [1, 0]);
  for (const run of runs) {
    const [first, second] = run;
    const [script, spelling] = all[first];
    if (script !== "I" && run.every((at) => all[at][0] === script)) {
      const syllables = block[first] || (count > 2 && short[first] && short[second]);
      spans.push({
        text: script + [1, 2].flatMap((part) => run.map((at) => all[at][part])).join(""),
        mask: sum(run.map((at) => 1 << at)),
        filed: run.length === 2 && first < second && (syllables || spelling === "al"),
      });
    }
  }
  return { words, spans, particles, syllabic };
}
