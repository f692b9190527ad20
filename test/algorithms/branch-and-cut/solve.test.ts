import { describe, expect, test } from "vitest";
import { distancesOf, travellingSalesman } from "../../../models/travelling-salesman.js";
import { solve } from "../../../src/algorithms/solve.js";
import { Model, sum } from "../../../src/model/index.js";
import { Random } from "../../../src/runtime/random.js";
import { loadSolver } from "../../../src/solvers/load.js";
import { missing } from "../../support/programs.js";

/** Σ xⱼ² ≤ radius², as tangent planes. */
function ball(size: number, radius: number, { integer = true, bound = Infinity } = {}) {
  const model = new Model();
  const x = model[integer ? "integers" : "variables"]("x", [size], { lower: -bound, upper: bound });
  model.maximize(sum(size, (j) => x(j).times(j + 2)));
  const shown: number[][] = [];
  model.lazy("ball", ({ columns }) => {
    shown.push([...columns]);
    const length = Math.hypot(...columns);
    return length > radius && sum(size, (j) => x(j).times(columns[j] / length)).le(radius);
  });
  return { model, x, shown };
}
// 2x + 3y over the whole points of a disc of radius 5.5 is greatest at (2, 5).
const disc = (options = { bound: 9 }) => ball(2, 5.5, options);

function salesman(count: number, seed = 1) {
  const random = new Random(seed);
  const cities = Array.from({ length: count }, () => [1000 * random.next(), 1000 * random.next()] as const);
  return travellingSalesman(distancesOf(cities));
}

describe.each(["highs", "highs-native", "scip", "cbc"] as const)("with %s", (solver) => {
  const absent = solver !== "highs" && missing(solver === "highs-native" ? "highs" : solver);
  test.skipIf(absent)("general integers are maximised under lazy rows", async () => {
    const { model, shown } = disc();
    expect(await solve(model, { solver })).toMatchObject({ status: "optimal", objective: 19, bound: 19 });
    expect(shown.flat().every(Number.isInteger)).toBe(true);
  });

  test.skipIf(absent)("a tour is the same as with the default solver", async () => {
    const { objective } = await solve(salesman(14).model);
    expect(await solve(salesman(14).model, { solver })).toMatchObject({ status: "optimal", objective });
  });
});

test("lazy rows may be all that bounds the relaxation", async () => {
  expect(await solve(disc({ bound: Infinity }).model)).toMatchObject({ status: "optimal", objective: 19 });
  const { objective } = await solve(ball(2, 5.5, { integer: false }).model);
  expect(objective).toBeCloseTo(5.5 * Math.sqrt(13), 3);
});

test("a model that its lazy rows leave unbounded is unbounded", async () => {
  const model = new Model();
  const [x, y] = model.integers("x", [2]);
  model.maximize(x.plus(y));
  model.lazy("narrow", () => x.minus(y).between(0, 3));
  expect((await solve(model)).status).toBe("unbounded");
});

test("lazy rows that reject everything prove infeasibility", async () => {
  const model = new Model();
  const x = model.binaries("x", [4]);
  model.minimize(sum(x));
  model.lazy("nothing", (point) => sum(4, (j) => (point.value(x(j)) ? x(j).negated().plus(1) : x(j))).ge(1));
  expect(await solve(model)).toMatchObject({ status: "infeasible", solution: null });
});

test("a convex quadratic objective is minimised under lazy rows", async () => {
  const { model, x } = disc();
  model.minimize(x(0).minus(7.2).squared().plus(x(1).minus(3.4).squared()));
  const result = await solve(model);
  expect(result.status).toBe("optimal");
  expect(result.solution?.values).toEqual({ "x[0]": 5, "x[1]": 2 });
});

test("the relaxation has the cuts, and shows a lazy family no fractional point", async () => {
  const { model, x, shown } = disc();
  model.cuts("sum", () => sum(x).le(7.5));
  model.cuts("top", () => x(1).le(5.5));
  expect((await solve(model, { relax: true })).objective).toBeLessThan(20.5 + 1e-6);
  expect(shown.flat().every(Number.isInteger)).toBe(true);
});

test("the pool and the progress hold only points that were accepted", async () => {
  const { model } = salesman(40);
  const reported: number[] = [];
  const result = await solve(model, {
    pool: 50,
    onProgress: ({ objective }) => reported.push(objective ?? Infinity),
  });
  expect(result.status).toBe("optimal");
  expect(result.pool?.length).toBeGreaterThan(0);
  for (const { solution } of result.pool ?? []) expect(model.violations(solution)).toEqual([]);
  expect(Math.min(...reported)).toBe(result.objective);
});

test("only solutions better than the cutoff count", async () => {
  expect(await solve(disc().model, { cutoff: 18 })).toMatchObject({ status: "optimal", objective: 19 });
  expect(await solve(disc().model, { cutoff: 19 })).toMatchObject({ status: "infeasible", solution: null });
});

test("a large constant in a whole objective does not hide a better solution", async () => {
  const { model, x } = disc();
  model.maximize(x(0).times(2).plus(x(1).times(3)).plus(1e9));
  const { status, objective } = await solve(model, { start: { "x[0]": 0, "x[1]": 0 } });
  expect([status, objective]).toEqual(["optimal", 1e9 + 19]);
});

test("a start survives any limit if it is accepted, and is never reported if it is not", async () => {
  const stopped = (start) => solve(disc().model, { start, timeLimit: 0 });
  expect(await stopped({ "x[0]": 3, "x[1]": 4 })).toMatchObject({ status: "feasible", objective: 18 });
  expect(await stopped({ "x[1]": 4 })).toMatchObject({ status: "feasible", objective: 12 });
  expect(await stopped({ "x[0]": 9, "x[1]": 9 })).toMatchObject({ status: "unknown", solution: null });
  expect((await solve(disc().model, { start: { "x[0]": 9, "x[1]": 9 } })).objective).toBe(19);
});

test("a node limit gives the same result each time, with a bound that holds", async () => {
  const { objective: optimum } = await solve(ball(6, 7.3, { bound: 9 }).model);
  const [first, second] = [
    await solve(ball(6, 7.3, { bound: 9 }).model, { iterations: 3 }),
    await solve(ball(6, 7.3, { bound: 9 }).model, { iterations: 3 }),
  ];
  expect(first.stoppedBy).toBe("iterations");
  expect(first.bound).toBeGreaterThanOrEqual(Number(optimum));
  expect([second.objective, second.bound, second.details]).toEqual([
    first.objective,
    first.bound,
    first.details,
  ]);
});

describe("the caller's heuristic", () => {
  test("gives solutions, which are checked like any other", async () => {
    const answers = [
      { "x[0]": 9, "x[1]": 9 },
      { "x[0]": 2, "x[1]": 5 },
    ];
    const { trace } = await solve(disc().model, { heuristic: () => answers.shift() });
    expect(trace.find(({ objective }) => objective !== null)?.objective).toBe(19);
  });

  test("passes on its error, and a name that the model lacks is one", async () => {
    const fail = () => {
      throw new Error("out of ideas");
    };
    await expect(solve(disc().model, { heuristic: fail })).rejects.toThrow("out of ideas");
    await expect(solve(disc().model, { heuristic: () => ({ y: 1 }) })).rejects.toThrow('"y"');
    await expect(solve(disc().model, { heuristic: async () => ({}) })).rejects.toThrow("cannot be async");
    await expect(solve(disc().model, { heuristic: 3 })).rejects.toThrow("must be a function");
  });
});

// A signal moves the search to another thread, from which it calls back.
describe.each([
  ["on the calling thread", () => ({})],
  ["on another thread", () => ({ signal: new AbortController().signal })],
])("%s", (_, options) => {
  test("the search finds the optimum", async () => {
    expect(await solve(disc().model, options())).toMatchObject({ status: "optimal", objective: 19 });
  });

  test("a rule that throws is named", async () => {
    const { model } = disc();
    model.cuts("broken", () => JSON.parse("{"));
    await expect(solve(model, options())).rejects.toThrow(/^The cut family "broken" failed: /);
  });
});

test.each([
  [() => 3, "is not a relation"],
  [() => true, "is not a relation"],
  [(x) => [x(0).plus(1)], "is not a relation"],
  [(x) => x(0).times(NaN).le(1), "NaN"],
  [(x) => x(0).le(NaN), "NaN"],
  [(x) => x(0).squared().le(1), "is quadratic"],
  [async () => [], "cannot be async"],
  [(x, model) => model.constrain("more", x(0).le(1)), "added to the model"],
])("a rule that gives nonsense is named: %s", async (rule, words) => {
  const { model, x } = disc();
  model.lazy("odd", () => rule(x, model));
  const error = await solve(model).catch((error) => error);
  expect(error.name).toBe("InputError");
  expect(error.message).toContain('lazy family "odd"');
  expect(error.message).toContain(words);
});

test("an interrupted search gives its best accepted point and a bound", async () => {
  const { model } = ball(14, 20.3, { bound: 20 });
  const controller = new AbortController();
  const onProgress = ({ bound }) => bound !== null && controller.abort();
  const start = { "x[0]": 1 };
  const result = await solve(model, { signal: controller.signal, onProgress, start });
  expect(result).toMatchObject({ status: "feasible", stoppedBy: "interrupted" });
  expect(model.violations(result.solution)).toEqual([]);
  expect(result.bound).toBeGreaterThan(Number(result.objective));
});

test("a time limit ends a search that would not", async () => {
  const result = await solve(ball(30, 50.3, { bound: 50 }).model, { timeLimit: 0.3 });
  expect(result.stoppedBy).toBe("time-limit");
});

test("a tree that stalls hands over to the solver's own, which ends the proof", async () => {
  // A market split problem with a planted solution. Its relaxation says nothing until deep in the tree.
  const random = new Random(3);
  const model = new Model();
  const x = model.binaries("x", [20]);
  model.maximize(sum(20, (j) => x(j).times(j)));
  model.constrain("split", [3], () => {
    const weights = Array.from({ length: 20 }, () => random.integer(1, 999));
    const planted = weights.reduce((total, weight, j) => total + (j % 2) * weight, 0);
    return sum(20, (j) => x(j).times(weights[j])).eq(planted);
  });
  model.lazy("few", () => sum(x).le(10));
  const highs = await loadSolver();
  let wholeModels = 0;
  const open = (sparse) => {
    if (sparse.integer) wholeModels++;
    return highs.open(sparse);
  };
  const result = await solve(model, { iterations: 1e6, solver: { name: "highs", open } });
  expect(wholeModels).toBeGreaterThan(0);
  expect(result).toMatchObject({ status: "optimal", objective: 100 });
});
