import { expect, test } from "vitest";
import { boundInstance, Model, readInstance, solveInstance, sum } from "../../src/index.js";
import { blockPattern } from "../../src/report/block-pattern.js";
import { runReport } from "../../src/report/run-report.js";
import { sixPoints } from "../cli/support.js";
import { scratch } from "../support/scratch.js";

const instance = await readInstance("cpmp", scratch()("six.txt", sixPoints));
const settings = { formulation: "weak", threads: 1, inline: true };

test("a matrix is sorted by block, with the linking rows and columns first", () => {
  const model = new Model();
  const x = model.binaries("x", [4]);
  model.constrain("second", x(0).plus(x(3)).le(1));
  model.constrain("linking", sum(4, x).ge(1));
  model.constrain("first", x(1).times(2).le(1));
  const blocks = { blockOfRow: Int32Array.of(1, -1, 0), blockOfColumn: Int32Array.of(1, 0, -1, 1) };
  expect(blockPattern(model.compile(), { description: "", ...blocks })).toMatchObject({
    ...{ rowStarts: [1, 2, 3], columnStarts: [1, 2, 4], grid: [4, 3] },
    lines: [
      [0, 4],
      [1, 1],
      [2, 2],
    ],
  });
});

test("the report of a decomposition has the bound over time and the matrix, from a stored result too", async () => {
  const parameters = { dualize: "served,medians" };
  const result = await boundInstance(instance, { ...settings, method: "dantzig-wolfe", parameters });
  const { figures, tables } = await runReport(instance, JSON.parse(JSON.stringify(result)));
  expect(figures.map(({ kind }) => kind)).toEqual(["lines", "matrix"]);
  expect(figures[1]).toMatchObject({ pattern: { columnStarts: [0, 7, 14, 21, 28, 35, 42] } });
  expect(tables?.find(({ title }) => title === "Block kinds")?.rows).toEqual([[expect.any(String), "6"]]);
});

test("the report of the matheuristic has the calls and wins of each neighbourhood, and no matrix", async () => {
  const result = await solveInstance(instance, { ...settings, method: "alns", iterations: 3 });
  const { figures, tables } = await runReport(instance, result);
  const counts = Object.entries(result.details?.neighbourhoods as object);
  expect(counts.length).toBeGreaterThan(0);
  expect(tables?.find(({ title }) => title === "Neighbourhoods")).toMatchObject({
    columns: ["name", "calls", "wins"],
    rows: counts.map(([name, { calls, wins }]) => [name, String(calls), String(wins)]),
  });
  expect(figures.map(({ kind }) => kind)).not.toContain("matrix");
});
