import fc from "fast-check";
import { expect, test } from "vitest";
import { costRange } from "../../src/io/flat-rows.js";
import { lineWidths, Scanner } from "../../src/io/scanner.js";
import { sourceOf } from "../support/files.js";

const scan = (text: string) => new Scanner(sourceOf(text));

test("every number is read exactly as JavaScript reads it", () => {
  const spelt = fc.oneof(
    fc.double({ noNaN: true, noDefaultInfinity: true }).map(String),
    fc.stringMatching(/^[+-]?\d{1,18}(\.\d{0,24})?$/),
  );
  const holds = fc.property(spelt, (word) => scan(word).number("a number") === Number(word));
  fc.assert(holds, { seed: 1, numRuns: 3000 });
});

test("Fortran's exponents and the typographic minus are numbers too", () => {
  expect([...scan("1.5D3 −2 .5 7.").numbers(4, "a number")]).toEqual([1500, -2, 0.5, 7]);
});

test.each(["-", ".", "1.2.3", "0x10", "1e", "NaN", "Infinity", "1e999", "12abc"])(
  "%s is no number",
  (word) => {
    expect(() => scan(word).number("the cost")).toThrow(
      `test, line 1: Expected the cost, but found "${word}".`,
    );
  },
);

test.each(["\n", "\r\n", "\r"])("errors name the line, with line ends of %j", (end) => {
  const scanner = scan(["1 2", "", "3 x", ""].join(end));
  expect(() => scanner.numbers(4, (k) => `entry ${k}`)).toThrow("line 3: Expected entry 3");
});

test("the end of the file is reported at its last line that has content", () => {
  expect(() => scan("1\n2\n\n").numbers(3, "a cost")).toThrow(
    "line 2: Expected a cost, but the file ends here",
  );
});

test("a range is stated", () => {
  expect(() => scan("2.5").integer("a node", 1, 9)).toThrow(
    "a node, a whole number from 1 to 9, but found 2.5",
  );
  expect(() => scan("1e16").number("a cost", costRange)).toThrow("a number from -1e15 to 1e15");
});

test("a count that the file cannot hold allocates nothing", () => {
  expect(() => scan("1 2 3").numbers(1e15, "a cost")).toThrow("the file ends here");
  expect(() => scan("1 2 3").expectRoom(4e9, "a billion points")).toThrow("promises a billion points");
});

test("line widths skip empty lines and stop at text", () => {
  expect(lineWidths(sourceOf("5 2\t\t\n\n1 2 3\nEOF\n4"), 5)).toEqual([2, 3]);
});
