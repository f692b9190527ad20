import { writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { summarizeNamed } from "../../../src/framework/named-solution.js";
import { checkSolution, createInstance, readInstance } from "../../../src/problems/instance.js";
import { randomCase } from "../../solvers/random-models.js";
import { sourceOf } from "../../support/files.js";
import { scratch } from "../../support/scratch.js";
import { boundInline, solveInline } from "../../support/solve.js";

const knapsack =
  "Maximize\n 10 a + 13 b + 7 c + 8 d\nSubject To\n weight: 4 a + 6 b + 3 c + 5 d <= 11\nBinaries\n a b c d\nEnd";
const pathOf = scratch();

test.each([
  ["auto", "highs"],
  ["mip", "javascript-lp-solver"],
  ["local-branching", "highs"],
] as const)("method %s with %s gives values by name", async (method, solver) => {
  const instance = await readInstance("model", sourceOf(knapsack), { solver });
  const result = await solveInline(instance, { method, start: { values: { d: 1 } } });
  expect(result).toMatchObject({
    status: "optimal",
    objective: 23,
    solution: { values: { a: 1, b: 1, c: 0, d: 0 } },
  });
});

test("the relaxation gives a bound, and the checker names what is wrong", async () => {
  const instance = await readInstance("model", sourceOf(knapsack));
  expect((await boundInline(instance, { method: "lp" })).bound).toBeCloseTo(17 + 52 / 6, 9);
  expect(await checkSolution(instance, { values: { a: 1, b: 1, c: 1 } })).toEqual({
    objective: 30,
    violations: ['Constraint "weight" is 13, but must be at most 11.'],
  });
  expect((await checkSolution(instance, { values: { e: 1 } })).violations[0]).toContain(
    'no variable named "e"',
  );
});

test("an infeasible model is explained by name", async () => {
  const text = "Minimize\n x\nSubject To\n low: x + y >= 5\n idle: x - y <= 9\n high: x + y <= 4\nEnd";
  const result = await solveInline(await readInstance("model", sourceOf(text)));
  expect(result).toMatchObject({ status: "infeasible", message: 'These cannot all hold: "low", "high".' });
});

test("a model made in a program is an instance too", async () => {
  const { model } = randomCase(2, { integers: 0, continuous: 3, squares: 4 });
  const { status, solution } = await solveInline(await createInstance("model", { model }));
  expect(status).toBe("optimal");
  expect(Object.keys(solution!.reducedCosts!)).toEqual(["v0", "v1", "v2"]);
});

test("a module is loaded from any folder, and its mistakes have a line", async () => {
  const file = pathOf("mine.ts");
  const lines = [
    'import { Model } from "matheur";',
    "const model: Model = new Model();",
    'const x = model.variables("x", [2], { upper: 4 });',
  ];
  writeFileSync(file, [...lines, "model.maximize(x(1));", "export default model;"].join("\n"));
  expect((await solveInline(await readInstance("model", file))).objective).toBe(4);
  writeFileSync(file, [...lines, "model.maximize(x(2));"].join("\n"));
  await expect(readInstance("model", file)).rejects.toThrow('mine.ts, line 4: There is no "x[2]"');
  writeFileSync(file, lines.join("\n"));
  await expect(readInstance("model", file)).rejects.toThrow("exports no model");
});

test("the summary shows every digit of a whole value", () => {
  expect(summarizeNamed(undefined, { values: { c: -800000001, x: 1 / 3 } })).toEqual({
    values: "c = -800000001, x = 0.3333333",
  });
});
