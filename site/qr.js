// A QR code for a web address (ISO/IEC 18004): byte mode, error level M, versions 1 to 10.

// For each version: its codewords in all, the error codewords of each block, and the blocks.
const VERSIONS = [
  [26, 10, 1], [44, 16, 1], [70, 26, 1], [100, 18, 2], [134, 24, 2],
  [172, 16, 4], [196, 18, 4], [242, 22, 4], [292, 22, 5], [346, 26, 5],
];

/** @type {((x: number, y: number) => number)[]} zero where a module is flipped */
const MASKS = [(x, y) => (x + y) % 2, (x, y) => y % 2, (x) => x % 3, (x, y) => (x + y) % 3];

const bits = (value, length) => value.toString(2).padStart(length, "0");

/** In GF(256). */
function times(a, b) {
  let product = 0;
  for (let bit = 7; bit >= 0; bit--) product = (product << 1) ^ ((product >> 7) * 0x11d) ^ (((b >> bit) & 1) * a);
  return product;
}

/**
 * Reed-Solomon.
 * @param {number[]} data
 * @param {number} count
 */
function errorCodewords(data, count) {
  let generator = [1];
  for (let root = 1; generator.length <= count; root = times(root, 2)) {
    generator = [...generator, 0].map((term, index) => term ^ times(generator[index - 1] || 0, root));
  }
  let rest = Array(count).fill(0);
  for (const byte of data) {
    const factor = byte ^ rest[0];
    rest = [...rest.slice(1), 0].map((term, index) => term ^ times(generator[index + 1], factor));
  }
  return rest;
}

/** `value` followed by its BCH check bits. */
function checked(value, length, polynomial) {
  let rest = value;
  for (let step = 0; step < length; step++) rest = (rest << 1) ^ ((rest >> (length - 1)) * polynomial);
  return (value << length) | rest;
}

/**
 * All the bits to be drawn, or null if `bytes` do not fit in this version.
 * @param {Uint8Array} bytes
 * @param {number} version
 */
function message(bytes, version) {
  const [total, errors, count] = VERSIONS[version - 1];
  const room = total - errors * count;
  const text = "0100" + bits(bytes.length, version < 10 ? 8 : 16) + [...bytes].map((byte) => bits(byte, 8)).join("");
  const data = (text + "0000").match(/.{8}/g).map((byte) => parseInt(byte, 2));
  if (data.length > room) return null;
  for (let pad = 0xec; data.length < room; pad ^= 0xec ^ 0x11) data.push(pad);
  const blocks = Array.from({ length: count }, (_, index) => data.splice(0, Math.floor(data.length / (count - index))));
  const interleaved = (rows) => rows[count - 1].flatMap((_, at) => rows.flatMap((row) => row.slice(at, at + 1)));
  const codewords = [...interleaved(blocks), ...interleaved(blocks.map((block) => errorCodewords(block, errors)))];
  return codewords.map((byte) => bits(byte, 8)).join("");
}

/**
 * The finder, timing, alignment, format and version patterns. The modules left for data are undefined.
 * @param {number} version
 * @param {number} mask
 * @returns {(boolean | undefined)[][]}
 */
function patterns(version, mask) {
  const size = 17 + 4 * version;
  const grid = Array.from({ length: size }, () => Array(size).fill(undefined));
  const rings = (x, y, reach, isDark) => {
    for (let row = Math.max(0, y - reach); row <= Math.min(size - 1, y + reach); row++) {
      for (let column = Math.max(0, x - reach); column <= Math.min(size - 1, x + reach); column++) {
        grid[row][column] = isDark(Math.max(Math.abs(row - y), Math.abs(column - x)));
      }
    }
  };
  for (const [x, y] of [[3, 3], [size - 4, 3], [3, size - 4]]) rings(x, y, 4, (ring) => ring !== 2 && ring !== 4);
  const centres = version === 1 ? [] : version < 7 ? [6, size - 7] : [6, (size - 1) / 2, size - 7];
  for (const x of centres) for (const y of centres) if (grid[y][x] === undefined) rings(x, y, 2, (ring) => ring !== 1);
  for (let index = 8; index < size - 8; index++) grid[6][index] = grid[index][6] = index % 2 === 0;

  const format = checked(mask, 10, 0x537) ^ 0x5412; // level M is 00
  for (let index = 0; index < 15; index++) {
    const isDark = Boolean((format >> index) & 1);
    grid[index < 6 ? index : index < 8 ? index + 1 : size - 15 + index][8] = isDark;
    grid[8][index < 8 ? size - 1 - index : index === 8 ? 7 : 14 - index] = isDark;
  }
  grid[size - 8][8] = true;
  for (let index = 0; version >= 7 && index < 18; index++) {
    const [along, across] = [Math.floor(index / 3), size - 11 + (index % 3)];
    grid[along][across] = grid[across][along] = Boolean((checked(version, 12, 0x1f25) >> index) & 1);
  }
  return grid;
}

/** The message winds up and down in columns two wide, from the bottom right. */
function drawn(text, version, mask) {
  const grid = patterns(version, mask);
  let position = 0;
  for (let right = grid.length - 1, up = true; right > 0; right -= right === 8 ? 3 : 2, up = !up) {
    for (let step = 0; step < grid.length; step++) {
      const y = up ? grid.length - 1 - step : step;
      for (const x of [right, right - 1]) {
        if (grid[y][x] === undefined) grid[y][x] = (text[position++] === "1") !== (MASKS[mask](x, y) === 0);
      }
    }
  }
  return grid;
}

/** Any mask makes a valid code. Cameras do best with few long runs and nothing that looks like a finder. */
function penalty(grid) {
  const lines = [...grid, ...grid.map((_, x) => grid.map((row) => row[x]))].map((line) => line.map(Number).join(""));
  const count = (pattern) => lines.join(" ").match(pattern) || [];
  return count(/0{5,}|1{5,}/g).join("").length + 40 * count(/00001011101|10111010000/g).length;
}

/**
 * @param {string} text
 * @returns {boolean[][] | null} rows of modules, true for dark; null past 213 bytes
 */
export function qrCode(text) {
  const bytes = new TextEncoder().encode(text);
  for (let version = 1; version <= VERSIONS.length; version++) {
    const content = message(bytes, version);
    if (!content) continue;
    return MASKS.map((_, mask) => drawn(content, version, mask)).sort((a, b) => penalty(a) - penalty(b))[0];
  }
  return null;
}
