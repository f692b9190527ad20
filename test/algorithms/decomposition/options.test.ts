import { expect, onTestFinished, test, vi } from "vitest";
import { binPacking } from "../../../models/bin-packing.js";
import {
  type BlockPricer,
  dantzigWolfeBound,
  lagrangeanBound,
  loadSolver,
  Model,
  readModel,
  type Solver,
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
  for (const dualize of [undefined, "packed"]) {
    expect(await method(bins(), { dualize, timeLimit: 0 })).toMatchObject({
      stoppedBy: "time-limit",
      structure: { description: "The run ended before the structure was detected." },
    });
  }
  const stop = new AbortController();
  const result = await method(bins(), { signal: stop.signal, onProgress: () => stop.abort() });
  expect(result).toMatchObject({ stoppedBy: "interrupted", bound: expect.any(Number) });
});

test("without a time limit, a slow search still has a solution when it is interrupted", async () => {
  const stop = new AbortController();
  const clock = performance.now.bind(performance);
  let calls = 0;
  const slowed = vi.spyOn(performance, "now").mockImplementation(() => clock() + 60_000 * calls);
  onTestFinished(() => slowed.mockRestore());
  const pricer: BlockPricer = (problem) => {
    if (++calls === 2) stop.abort();
    return enumerating(problem);
  };
  const result = await solveByBranchAndPrice(bins(), { pricer, signal: stop.signal });
  expect([calls, result.objective]).toEqual([2, 3]);
});

test("a solver that gives up on the master without a word does not prove the start optimal", async () => {
  const highs = await loadSolver();
  const solver: Solver = {
    name: "quitter",
    open(sparse) {
      const session = highs.open(sparse);
      const solve = session.solve.bind(session);
      session.solve = (options) =>
        options?.relax ? { ...solve(options), status: "unknown", values: null, duals: null } : solve(options);
      return session;
    },
  };
  const model = bins();
  const start = Object.fromEntries(
    model.listVariables().map(({ name }) => [name, Number(/^used|(\d),\1/.test(name))]),
  );
  expect(await solveByBranchAndPrice(model, { solver, start })).toMatchObject({
    status: "optimal",
    objective: 3,
  });
});

test.each(methods)("%o proves infeasibility where no cost is the worst", async (method) => {
  // Each block holds one of its two items, which its linear relaxation does not show.
  const model = new Model();
  const take = model.binaries("take", [2, 2]);
  const extra = model.variable("extra");
  model.minimize(sum(2, 2, (b, j) => take(b, j).times(1 + b + j)).plus(extra));
  model.constrain("room", [2], (b) => take(b, 0).times(4).plus(take(b, 1).times(5)).le(8));
  model.constrain("link", sum(take).minus(extra).ge(3));
  expect((await method(model, { dualize: "link" })).status).toBe("infeasible");
});

test("integers of a range that HiGHS cannot step through are solved, as a whole model and as a block", async () => {
  const model = await readModel("test/fixtures/cases/models/wide-integers.lp");
  expect(await solveByBranchAndPrice(model)).toMatchObject({ status: "optimal", objective: -3_399_999_999 });
  const link = model.constrain("link", model.binary("spare").plus(model.listVariables("a")[0]).le(5));
  const { bound } = await dantzigWolfeBound(model, { dualize: link });
  expect(bound).toBeCloseTo(-3_399_999_999, 1);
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
