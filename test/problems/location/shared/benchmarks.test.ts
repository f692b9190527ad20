import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { dataFile, noData } from "../../../support/data.js";
import { read, rowsOf } from "./support.js";

const points = "2 1\n0 0 9 1\n3 4.5 8 0.5\n";

test("the point format has real distances and self-service", async () => {
  const data = await read(points);
  expect(data).toMatchObject({ format: "points", p: 1, selfService: true, sameSites: true });
  expect([...data.capacities!, ...data.demands!]).toEqual([9, 8, 1, 0.5]);
  expect(rowsOf(data)[0][1]).toBe(Math.sqrt(29.25));
});

test.each([" ", "\n"])("points in the plane may be wrapped in any way, such as by %j", async (blank) => {
  const data = await read("3 1 0 0 9 1 3 4 9 1 6 8 9 1".replaceAll(" ", blank));
  expect(rowsOf(data)[0]).toEqual([0, 5, 10]);
});

test("options overrule the file", async () => {
  const data = await read(points, { p: 2, capacity: 5, metric: "floor", selfService: false });
  expect([data.p, ...data.capacities!, data.selfService, rowsOf(data)[0][1]]).toEqual([2, 5, 5, false, 5]);
});

test.each([1, 2, 3, 4, 5, 6, 7])("5 points in %d dimensions are no matrix", async (dimension) => {
  const data = await read(`5 2\n${`${"0 ".repeat(dimension)}9 1\n`.repeat(5)}`);
  expect(data.space).toMatchObject({ kind: "points", dimension });
});

test("a column too few, or a column of row numbers, draws a warning", async () => {
  const [short, numbered] = ["2 1\n0 0 1\n3 4 1", "4 1\n1 0 0 9 1\n2 5 5 9 1\n3 2 2 9 1\n4 1 1 9 1"];
  expect((await read(short)).warnings).toEqual([expect.stringContaining("one coordinate")]);
  expect((await read(numbered)).warnings).toEqual([expect.stringContaining("row number")]);
});

test("Ceselli's format has a row for each client and no self-service", async () => {
  const data = await read("2 1\n0 7\n5 0\n1 2\n3 4\n");
  expect(data).toMatchObject({ format: "ceselli", selfService: false });
  expect([rowsOf(data), [...data.demands!], [...data.capacities!]]).toEqual([
    [
      [0, 7],
      [5, 0],
    ],
    [1, 2],
    [3, 4],
  ]);
});

test("the OR-Library's collection rounds down, and an option chooses from it", async () => {
  const file = "2\n1 0\n1 1 5\n1 0 0 1\n2 1\n2 1 7\n1 0 0 1\n2 1 1 2\n";
  expect(rowsOf(await read(file, { instance: 2 }))).toEqual([
    [0, 1],
    [1, 0],
  ]);
  expect((await read(file)).warnings).toEqual([expect.stringContaining("--instance")]);
  await expect(read(file, { instance: 3 })).rejects.toThrow("from 1 to 2");
});

test.each([
  ["", {}, "The file is empty"],
  ["hello", {}, 'line 1: No format of this problem starts with "hello"'],
  ["3 1\n0 0 9 1\n", {}, "line 2: Expected coordinate 1 of point 2 of 3, but the file ends here"],
  ["3 1\n0 0 9 1\n1 1 9\n2 2 9 1\n", {}, "line 3: Expected 4 numbers for point 2"],
  [`${points}1 1 1 1`, { format: "points" }, "line 4: Expected the end of the file"],
  ["2 1\n0 0 9 1\n1,5 0 9 1", {}, "Write numbers like 1234.5"],
  ["1 1\n0 0 9 -1", {}, "line 2: Expected the demand of point 1 of 1, a number of at least 0"],
  ["1000000000 5\n0 0 9 1", {}, "from 1 to 10,000,000"],
  ["9000000 5\n0 0 9 1", {}, "The header promises 9,000,000 points"],
  ["90000 5\n0", { format: "ceselli" }, "beyond the limit"],
  ["1 1\n1e200 0 9 1", {}, "within ±1e15"],
  [points, { p: 3 }, "p is 3, but must be from 1 to the number of sites, 2"],
  [points, { instance: 2 }, "one instance only"],
  [points, { format: "point" }, 'Did you mean "points"?'],
  [points, { demandColumn: "d" }, "Leave out --demand-column"],
  [points, { distances: "0 1\n1" }, "distances, line 2: Expected the distance in row 2, column 2"],
  [points, { distances: "0 1 1 0", metric: "floor" }, "no metric applies"],
] as const)("fault %# is named", async (file, options, message) => {
  await expect(read(file, options)).rejects.toThrow(message);
});

describe.skipIf(noData)("the public files", () => {
  const load = (path: string) => readFileSync(dataFile(path));

  test("pmedcap1.txt holds the same instances as the single files, rounded down", async () => {
    const [collected, single] = await Promise.all([
      read(load("orlib-pmedcap/pmedcap1.txt"), { instance: 20 }),
      read(load("orlib-pmedcap/cpmp20.txt"), { metric: "floor" }),
    ]);
    expect({ ...collected, format: "points" }).toEqual(single);
  });

  test("the Spanish instances take their matrix, and keep their points for maps", async () => {
    const distances = load("spain737/spain.grd").toString();
    const data = await read(load("spain737/spain737_74_1.txt"), { distances });
    expect(rowsOf(data)[0].slice(0, 3)).toEqual([0, 36, 44]);
    expect(data.points?.clientCount).toBe(737);
  });
});
