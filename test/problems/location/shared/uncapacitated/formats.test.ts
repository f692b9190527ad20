import { expect, test } from "vitest";
import { tabulate } from "../../../../../src/geometry/space.js";
import type { Source } from "../../../../../src/io/source.js";
import { readInstance } from "../../../../../src/problems/instance.js";
import type { SitingInstance } from "../../../../../src/problems/location/shared/uncapacitated/instance.js";
import { dataFile, noData } from "../../../../support/data.js";
import { sourceOf } from "../../../../support/files.js";

async function read(file: string | Source) {
  const data = (await readInstance("p-median", file, { p: 1 })).data as SitingInstance;
  return { ...data, matrix: [...tabulate(data.space).values] };
}

const explicit = (layout: string, numbers: string) =>
  `NAME: t\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: ${layout}\nEDGE_WEIGHT_SECTION\n${numbers}\n`;
const planar = (rest: string, type = "EUC_2D") =>
  `DIMENSION : 2\r\nEDGE_WEIGHT_TYPE : ${type}\r\nNODE_COORD_SECTION\r\n${rest}`;

test.each([
  ["FULL_MATRIX", "9999 1 2 3 1 9999 4 5 2 4 9999 6 3 5 6 9999"],
  ["UPPER_ROW", "1 2 3 4 5 6"],
  ["LOWER_COL", "1 2 3 4 5 6"],
  ["LOWER_ROW", "1 2 4 3 5 6"],
  ["UPPER_COL", "1 2 4 3 5 6"],
  ["UPPER_DIAG_ROW", "0 1 2 3 0 4 5 0 6 0"],
  ["LOWER_DIAG_ROW", "0 1 0 2 4 0 3 5 6 0"],
])("TSPLIB's layout %s gives the same matrix", async (layout, numbers) => {
  expect((await read(sourceOf(explicit(layout, numbers)))).matrix).toEqual([
    0, 1, 2, 3, 1, 0, 4, 5, 2, 4, 0, 6, 3, 5, 6, 0,
  ]);
});

test("TSPLIB's Euclidean distances stay unrounded, and a routing file's demands and numbers are kept", async () => {
  const data = await read(
    sourceOf(planar("7 0 0\n9 1 1\nDEMAND_SECTION\n7 0\n9 4\nDEPOT_SECTION\n7\n-1\nEOF")),
  );
  expect([data.matrix[1], [...data.demands!], data.clientIds]).toEqual([Math.SQRT2, [0, 4], ["7", "9"]]);
});

// TSPLIB's documentation gives the length of the tour 1, 2, ..., n as a test of a distance function.
test.skipIf(noData)("att532's plain tour has the documented length", async () => {
  const { matrix } = await read(dataFile("tsplib/att532.tsp"));
  expect(
    Array.from({ length: 532 }, (_, k) => matrix[532 * k + ((k + 1) % 532)]).reduce((a, b) => a + b),
  ).toBe(309636);
});

test.skipIf(noData)("burma14's optimal tour has its published length", async () => {
  const { matrix } = await read(dataFile("tsplib/burma14.tsp"));
  const tour = [1, 2, 14, 3, 4, 5, 6, 12, 7, 13, 8, 11, 9, 10].map((node) => node - 1);
  expect(tour.reduce((sum, node, k) => sum + matrix[14 * node + tour[(k + 1) % 14]], 0)).toBe(3323);
});

test("in a pmed graph the last of a repeated edge counts, and separate parts are forbidden to each other", async () => {
  const { matrix } = await read(sourceOf("4 3 2\n1 2 1\n2 3 5\n2 1 7\n"));
  expect(matrix.slice(0, 4)).toEqual([0, 7, 12, Infinity]);
});

test.each([
  ["orlib-uncap", "2 3\ncapacity 10\n50 20.\n4\n1 2\n5\n3\n4\n6 5 6\n"],
  ["ufllib", "FILE: t\n2 3 0\n1 10 1 3 5\n2 20 2 4 6\n"],
])("%s gives opening costs, and costs that are not weighted again", async (format, text) => {
  const data = await read(sourceOf(text));
  expect([data.format, data.matrix, [...data.openingCosts], data.weighted]).toEqual([
    format,
    [1, 2, 3, 4, 5, 6],
    [10, 20],
    false,
  ]);
});

test.each([
  ["3 2 1\n1 2 5\n2 4 1\n", "line 3: Expected the second node of edge 2"],
  ["3 2 1\n1 2 5\n2 3 -1\n", "line 3: Expected the length of edge 2"],
  ["3 1 1\n1 2 5\n2 3 1\n", "Expected the end of the file"],
  ["14000 1 3\n1 2 3\n", "no edge reaches node 3"],
  ["1000000000 1 1\n1 2 5\n", "beyond the limit"],
  ["100000 100000\n1 1\n", "The header promises 100000 sites"],
  ["FILE: t\n2 2 0\n1 10 1\n2 20 2 4\n", "Expected site 2 here"],
  [planar("1 0 0\n"), "Expected node 2 of 2, but the file ends here"],
  [planar("1 0 0\n2 1 1\n3 2 2\n"), "Check DIMENSION"],
  [planar("1 0 0 0\n2 1 1 1\n"), "Node 1 has more than 2 values"],
  [planar("1 0 0\n2 1 1\n", "XRAY1"), 'EDGE_WEIGHT_TYPE "XRAY1" cannot be read'],
  [planar("1 0 0\n").replace(": 2", ": 1000000000"), "The header promises 1000000000 nodes"],
  [explicit("UPPER_ROW", "1 2 3 4 -5 6"), "the distance from node 2 to node 4"],
])("a damaged file is named: %j", async (text, message) => {
  await expect(read(sourceOf(text))).rejects.toThrow(message);
});
