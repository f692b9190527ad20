import { unzipSync, zipSync } from "fflate";
import type { Random } from "../../src/runtime/random.js";

const words = [
  ...["", "0", "1", "2", "3", "-1", "0.5", "1,5", "1e9", "1e308", "-1e308", "1e-320", "1e999", "NaN", "inf"],
  ...["20000", "9999999", "1000000000", "4294967296", "9007199254740993", "9".repeat(400)],
  ...["null", "true", "[]", "{}", "[[]]", "x", "id", "__proto__", "constructor", "EOF", "End", "2024-02-30"],
];
const marks = [...`\n\r\t ,;"'|:=<>+-*/^\\[]{}()#.\0\xff`];

/** A file with a few random faults. Most keep its rough shape, so that they get past the first line. */
export function mutate(bytes: Uint8Array, random: Random): Uint8Array {
  if (bytes[0] === 80 && bytes[1] === 75 && random.next() < 0.8) {
    const parts = unzipSync(bytes);
    const path = pick(Object.keys(parts), random);
    return zipSync({ ...parts, [path]: mutate(parts[path], random) }, { level: 0, mtime: "2024-01-01" });
  }
  let text = Buffer.from(bytes).toString("latin1");
  do text = pick(mutations, random)(text, random);
  while (random.next() < 0.4);
  return Buffer.from(text, "latin1");
}

function pick<Item>(items: readonly Item[], random: Random) {
  return items[random.below(items.length)];
}

/** Headers decide the most, so they are hit the most. */
function somewhere(count: number, random: Random) {
  return random.below(random.next() < 0.3 ? Math.min(count, 6) : count);
}

function replaceWord(text: string, random: Random) {
  const found = [...text.matchAll(/[\w.+-]+/g)];
  if (found.length === 0) return text;
  const { 0: word, index } = found[somewhere(found.length, random)];
  const other = random.next() < 0.7 ? pick(words, random) : pick(found, random)[0];
  return text.slice(0, index) + other + text.slice(index + word.length);
}

function spliceLines(text: string, random: Random) {
  const lines = text.split("\n");
  const copied = random.next() < 0.5 ? [pick(lines, random)] : [];
  return lines.toSpliced(somewhere(lines.length, random), random.below(3), ...copied).join("\n");
}

function spliceCharacters(text: string, random: Random) {
  const at = random.below(text.length);
  const inserted = pick([pick(marks, random), String.fromCharCode(random.below(256)), ""], random);
  return text.slice(0, at) + inserted + text.slice(at + random.below(4));
}

function truncate(text: string, random: Random) {
  return text.slice(0, random.below(text.length));
}

const mutations = [
  replaceWord,
  replaceWord,
  replaceWord,
  spliceLines,
  spliceCharacters,
  spliceCharacters,
  truncate,
];
