import { expect, test } from "vitest";
import { readModel } from "../../../src/model/files/read.js";

async function warningsOf(text: string): Promise<string[]> {
  const warnings: string[] = [];
  await readModel({ name: "m", bytes: Buffer.from(text) }, { warn: (message) => warnings.push(message) });
  return warnings;
}

const lp = (rest: string) => `Maximize\n x1 + y\nSubject To\n x1 + y <= 2.5\n${rest}\nEnd\n`;
const mps = (columns: string, bounds = "") =>
  `NAME m\nROWS\n N o\n L c\nCOLUMNS\n${columns}\nRHS\n r c 9\nBOUNDS\n${bounds}\nENDATA\n`;
const integer = " M 'MARKER' 'INTORG'\n x o -1 c 1\n M 'MARKER' 'INTEND'";

test.each([
  ['"xl" on line 6', lp("General\n xl")],
  ['"xl" on line 6', lp("Bounds\n xl <= 1")],
  ['"Binarys" on line 7', lp("General\n x1\nBinarys\n y")],
  ['"y/2" was read', lp(" y/2 <= 1")],
  ['"(x1" was read', lp(" 2 (x1 + y) <= 1")],
  ["constant, 10,", lp("\\* constant term = 10 *\\")],
  ['"bounddisjunction"', lp("\\   [bounddisjunction] <semicont_y>: bounddisjunction(<y> <= 0, <y> >= 3);")],
  ["read as 1e19", lp(" y >= 1e21")],
  ["read as binary", mps(integer)],
  ["entries twice", mps(" x o -1 c 1\n x c 1")],
])("a warning says %s", async (words, text) => {
  expect(await warningsOf(text)).toEqual([expect.stringContaining(words)]);
});

test.each([lp(" f(a) + z/2 <= 1"), lp("Bounds\n z <= 1\nSOS\n s: S1:: y:1 z:2"), mps(integer, " PL b x")])(
  "there is no doubt about %j",
  async (text) => {
    expect(await warningsOf(text)).toEqual([]);
  },
);
