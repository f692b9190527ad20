import { expect, test } from "vitest";
import { localBranching } from "../../../src/algorithms/neighbourhood-search/local-branching.js";
import { sum } from "../../../src/model/expression.js";
import { Model } from "../../../src/model/model.js";
import { loadSolver } from "../../../src/solvers/load.js";
import type { Solver } from "../../../src/solvers/solver.js";
import { multiKnapsack } from "./multi-knapsack.js";

const tuning = { heuristics: false, presolve: false };
const nothing = (size: number) => new Float64Array(size + 1);

test.each([
  [1, "maximize", {}],
  [2, "minimize", {}],
  [3, "maximize", { diversify: false }],
  [4, "minimize", { diversifications: 0 }],
] as const)("proves the enumerated optimum (seed %i, %s, %o)", async (seed, sense, rule) => {
  const { model, optimum } = multiKnapsack(seed, 11, sense);
  const result = await localBranching(model, { radius: 2, tuning, ...rule });
  expect(result.status).toBe("optimal");
  expect(result.objective).toBeCloseTo(optimum, 5);
});

test("the first step flips no more binaries than the radius", async () => {
  const { model, take } = multiKnapsack(5, 11);
  const result = await localBranching(model, { radius: 2, start: nothing(11), iterations: 1, tuning });
  expect([...take].filter((each) => result.solution!.value(each) === 1)).toHaveLength(2);
  expect(result).toMatchObject({ status: "feasible", stoppedBy: "iterations" });
});

test("two failures in a row make it jump", async () => {
  const { model } = multiKnapsack(6, 12);
  const result = await localBranching(model, { radius: 1, start: nothing(12), diversifications: 2, tuning });
  expect(result.details?.diversifications).toBe(2);
});

test("the bound stays valid when steps are cut short and only some binaries count", async () => {
  const highs = await loadSolver();
  // Every solve with step limits gives up after one solution.
  const solver: Solver = {
    name: "hasty",
    open(model) {
      const session = highs.open(model);
      const solve = session.solve.bind(session);
      session.solve = (options) => solve(options?.nodeLimit ? { ...options, solutionLimit: 1 } : options);
      return session;
    },
  };
  for (let seed = 1; seed <= 6; seed++) {
    const { model, take, optimum } = multiKnapsack(seed, 11);
    const binaries = [...take].slice(0, 4);
    const options = { radius: 1, binaries, solver, stepNodeLimit: 1, start: nothing(11), tuning };
    const result = await localBranching(model, options);
    expect(result.bound).toBeGreaterThanOrEqual(optimum - 1e-6);
    expect(result.objective).toBeLessThanOrEqual(optimum + 1e-6);
  }
});

test("an infeasible model is proved so", async () => {
  const { model, take } = multiKnapsack(1, 4);
  model.constrain("impossible", take(0).ge(2));
  expect((await localBranching(model)).status).toBe("infeasible");
});

test("mistakes are named", async () => {
  const { model, overdraft } = multiKnapsack(1, 8);
  await expect(localBranching(model, { binaries: [overdraft] })).rejects.toThrow(/"overdraft" is not one/);
  await expect(localBranching(model, { radius: 0 })).rejects.toThrow(/"radius" must be/);
  await expect(localBranching(model, { start: nothing(8).fill(1) })).rejects.toThrow(
    /No feasible solution has/,
  );
  await expect(localBranching(model, { start: [0] })).rejects.toThrow(/1 values/);
  await expect(localBranching(new Model())).rejects.toThrow(/needs binary variables/);
});

test("works on a quadratic model", async () => {
  // The three of these numbers whose sum is nearest to 50.3 are 7, 14 and 29.
  const numbers = [3, 7, 11, 14, 23, 29, 41];
  const model = new Model();
  const pick = model.binaries("pick", [numbers]);
  model.constrain("three", sum(pick).eq(3));
  model.minimize(
    sum(numbers, (number) => pick(number).times(number))
      .minus(50.3)
      .squared(),
  );
  const result = await localBranching(model, { radius: 2, start: [1, 1, 1, 0, 0, 0, 0] });
  expect(result.status).toBe("optimal");
  expect(result.objective).toBeCloseTo(0.09, 6);
});

test("a start needs no values for the helpers of a condition, and is not made worse", async () => {
  const model = new Model();
  const open = model.binary("open");
  const flow = model.variables("flow", [3], { lower: 2, upper: 5, semiContinuous: true });
  model.constrain("room", sum(flow).le(open.times(11)));
  model.maximize(sum(flow));
  const result = await localBranching(model, { start: [1, 5, 0, 5], iterations: 0, tuning });
  expect(result.objective).toBeGreaterThanOrEqual(10);
});

test("a point that the model as written does not hold is never the result", async () => {
  const highs = await loadSolver();
  // It leaves the only row out, as a solver in effect does beside a large big-M.
  const solver: Solver = {
    name: "lax",
    open: (sparse) => highs.open({ ...sparse, rowUpper: Float64Array.of(Infinity) }),
  };
  const model = new Model();
  const take = model.binaries("take", [2]);
  model.constrain("one", sum(take).le(1));
  model.maximize(sum(take));
  const result = await localBranching(model, { solver, start: [0, 1] });
  expect(result).toMatchObject({ status: "feasible", objective: 1, message: expect.stringMatching(/"one"/) });
});

test("an unbounded model is proved so from a start too", async () => {
  const model = new Model();
  model.maximize(model.binary("on").plus(model.integer("count")));
  expect((await localBranching(model, { start: [0, 0] })).status).toBe("unbounded");
});
