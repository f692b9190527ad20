import { expect, test } from "vitest";
import { binPacking } from "../../../models/bin-packing.js";
import {
  type BlockPricer,
  dantzigWolfeBound,
  lagrangeanBound,
  loadSolver,
  Model,
  solveByBranchAndPrice,
  sum,
} from "../../../src/index.js";
import { matheur } from "../../cli/support.js";

// A bin holds any two of these and no three, so the bounds are 1.8 from the LP and 2.5 from the patterns.
const sizes = [34, 35, 36, 37, 38];
const bins = () => binPacking({ capacity: 100, sizes });
const methods = [lagrangeanBound, dantzigWolfeBound, solveByBranchAndPrice];

/** Looks through every content of a bin. */
const enumerating: BlockPricer = async ({ variables, costs, lower, upper }) => {
  const weights = variables.map(({ name }) => (name.startsWith("used") ? -100 : sizes[Number(name[4])]));
  const dot = (a: ArrayLike<number>, values: number[]) =>
    values.reduce((total, value, j) => total + a[j] * value, 0);
  const [values = null] = Array.from({ length: 64 }, (_, bits) => variables.map((_, j) => (bits >> j) & 1))
    .filter(
      (each) => dot(weights, each) <= 0 && each.every((value, j) => value >= lower[j] && value <= upper[j]),
    )
    .sort((a, b) => dot(costs, a) - dot(costs, b));
  return { values, exact: true };
};

test("a user's asynchronous pricer is asked, and gives the same answers", async () => {
  let calls = 0;
  const pricer: BlockPricer = (problem) => {
    calls++;
    return enumerating(problem);
  };
  expect((await dantzigWolfeBound(bins(), { pricer })).bound).toBeCloseTo(2.5, 5);
  expect(await solveByBranchAndPrice(bins(), { pricer })).toMatchObject({ status: "optimal", objective: 3 });
  expect(calls).toBeGreaterThan(2);
});

test("a block that is not solved to the end contributes its bound, and never its value", async () => {
  const pricer: BlockPricer = ({ costs }) => ({
    values: costs.map(() => 0),
    exact: false,
    bound: costs.reduce((total, cost) => total + Math.min(0, cost), 0),
  });
  const { bound } = await lagrangeanBound(bins(), { pricer, iterations: 50 });
  expect(bound).toBeCloseTo(1.8, 6);
  expect((await dantzigWolfeBound(bins(), { pricer })).bound).toBeCloseTo(2.5, 5);
});

test("a pricer's answer that breaks the block's rows is refused", async () => {
  const pricer: BlockPricer = ({ costs }) => ({ values: costs.map(() => 1), exact: true });
  await expect(dantzigWolfeBound(bins(), { pricer })).rejects.toThrow(
    /block 0 is not a solution.*load\[0\]/s,
  );
});

test("the solver may be a name or an object", async () => {
  for (const solver of ["highs", await loadSolver()] as const)
    expect((await dantzigWolfeBound(bins(), { solver })).bound).toBeCloseTo(2.5, 5);
});

test("a start is never lost, and a partial one is completed", async () => {
  const names = sizes.flatMap((_, k) => [`used[${k}]`, `put[${k},${k}]`]);
  const model = bins();
  const zeros = Object.fromEntries(model.listVariables().map(({ name }) => [name, 0]));
  const start = Object.fromEntries(names.map((name) => [name, 1]));
  expect(
    (await solveByBranchAndPrice(model, { start: { ...zeros, ...start }, timeLimit: 0 })).objective,
  ).toBe(5);
  expect((await solveByBranchAndPrice(model, { start, iterations: 0 })).objective).toBeLessThanOrEqual(5);
});

test.each(methods)("%o stops at a time limit and at an abort", async (method) => {
  expect(await method(bins(), { timeLimit: 0 })).toMatchObject({
    stoppedBy: "time-limit",
    structure: { description: "The run ended before the structure was detected." },
  });
  const stop = new AbortController();
  const result = await method(bins(), { signal: stop.signal, onProgress: () => stop.abort() });
  expect(result).toMatchObject({ stoppedBy: "interrupted", bound: expect.any(Number) });
});

test("an iteration limit repeats a run", async () => {
  const line =
    "solve models/warehouses.ts instances/warehouses.txt --method branch-and-price --iterations 2 --json";
  const [first, second] = [(await matheur(line)).json, (await matheur(line)).json];
  expect(first).toMatchObject({ stoppedBy: "iterations", details: { nodes: 2 } });
  expect([second.solution, second.bound, second.details.columns]).toEqual([
    first.solution,
    first.bound,
    first.details.columns,
  ]);
});

test("the terminal says what was found in a built-in problem's formulation", async () => {
  const { out } = await matheur(
    "bound cpmp instances/stores15.txt --method dantzig-wolfe --formulation weak --param dualize=served,medians",
  );
  expect(out).toMatch(/Structure +The named rows leave 15 blocks \(knapsack.*\) and 16 linking rows/);
});

test("fixed values that cancel only up to rounding leave a block feasible", async () => {
  const model = new Model();
  const flows = [0.1, 0.2, 0.3].map((value, k) => model.variable(`flow${k}`, { lower: value, upper: value }));
  const take = model.binaries("take", [2]);
  model.minimize(sum(2, take));
  model.constrain("balance", flows[0].plus(flows[1]).minus(flows[2]).eq(0));
  model.constrain("room", take(0).times(2).plus(take(1).times(3)).le(4));
  const link = model.constrain("link", sum(2, take).ge(flows[0]));
  expect(await solveByBranchAndPrice(model, { dualize: link })).toMatchObject({
    status: "optimal",
    objective: 1,
  });
});
