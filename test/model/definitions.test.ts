import { expect, test } from "vitest";
import type { Variable } from "../../src/model/expression.js";
import { readModel } from "../../src/model/files/read.js";
import type { Model } from "../../src/model/model.js";
import { solve } from "../../src/solvers/solve.js";
import { sourceOf } from "../support/files.js";

type Change = (model: Model, t: Variable, x: Variable) => unknown;

/** Minimises t = x² over 1 ≤ x ≤ 3, after a change. */
async function solveAfter(change: Change) {
  const text = "Minimize\n t\nSubject To\n square: t - [ x^2 ] = 0\nBounds\n t free\n 1 <= x <= 3\nEnd\n";
  const model = await readModel(sourceOf(text, "square.lp"));
  change(model, model.variableNamed("t"), model.variableNamed("x"));
  return solve(model);
}

test.each<[string, number, Change]>([
  ["no change", 1, () => {}],
  ["another cost", -4, (model, t, x) => model.minimize(t.minus(x.times(4)))],
  ["a cap on it, and no cost", 2, (model, t, x) => [model.constrain("cap", t.le(4)), model.maximize(x)]],
  ["a change that is undone", 1, (model, t) => model.fix(t, 4)()],
])("a variable that a file defines by a quadratic equation survives %s", async (_, optimum, change) => {
  expect((await solveAfter(change)).objective).toBeCloseTo(optimum, 4);
});

test.each<[string, Change]>([
  ["maximised", (model, t) => model.maximize(t)],
  ["fixed", (model, t) => model.fix(t, 4)],
  ["held up by a row", (model, t) => model.constrain("floor", t.ge(4))],
  ["in a square", (model, t) => model.minimize(t.minus(20).squared())],
])("its equation is refused as not convex once it is %s", async (_, change) => {
  await expect(solveAfter(change)).rejects.toThrow('Row "square" is not convex');
});
