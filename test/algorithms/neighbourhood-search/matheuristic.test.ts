import { describe, expect, test } from "vitest";
import { matheuristic } from "../../../src/algorithms/neighbourhood-search/matheuristic.js";
import { readModel } from "../../../src/model/files/read.js";
import { Model } from "../../../src/model/model.js";
import { loadSolver } from "../../../src/solvers/load.js";
import type { Solver } from "../../../src/solvers/solver.js";
import { missing } from "../../support/programs.js";
import { multiKnapsack } from "./multi-knapsack.js";
import { kinds, marketSplit, tinyModel } from "./tiny-models.js";

describe.each(kinds)("on %s models", (kind) => {
  test("it proves what enumeration finds", async () => {
    for (let seed = 1; seed <= 4; seed++) {
      const { model, x, optimum, holds } = tinyModel(seed, kind);
      const { status, objective, solution } = await matheuristic(model, {
        seed,
        threads: kind === "lazy" ? 1 : 1 + (seed % 2),
      });
      expect(status).toBe(optimum === null ? "infeasible" : "optimal");
      if (optimum === null) continue;
      expect(objective).toBeCloseTo(optimum, 5);
      expect(holds([...x].map((each) => solution?.value(each) as number))).toBe(true);
    }
  });
});

test.each([1, 3])("with %i threads, the same iterations give the same result", async (threads) => {
  const run = async () => {
    const { solution, objective, bound, details, stoppedBy } = await matheuristic(marketSplit(4, 30).model, {
      threads,
      iterations: 6,
    });
    return { values: solution?.columns, objective, bound, details, stoppedBy };
  };
  const first = await run();
  expect(first).toMatchObject({
    stoppedBy: "iterations",
    details: { neighbourhoods: { relaxation: { wins: 0 } } },
  });
  expect(await run()).toEqual(first);
});

test.each([1, 2])("with %i threads, an abort ends a run that has no limit", async (threads) => {
  const controller = new AbortController();
  const onSolution = () => void setTimeout(() => controller.abort(), 600);
  const result = await matheuristic(marketSplit(6, 50).model, {
    threads,
    onSolution,
    signal: controller.signal,
  });
  expect(result).toMatchObject({ status: "feasible", stoppedBy: "interrupted" });
});

test.each([0, 1.5, 100_000, Infinity])("%d threads are refused", async (threads) => {
  await expect(matheuristic(marketSplit(1, 4).model, { threads })).rejects.toThrow(
    /threads must be .* to 256/,
  );
});

test("a start outlasts a time limit of zero", async () => {
  const { model } = marketSplit(1, 4);
  const start = Object.fromEntries([["missing[0]", 100], ...[0, 1, 2, 3].map((j) => [`take[${j}]`, 0])]);
  expect(await matheuristic(model, { start, timeLimit: 0 })).toMatchObject({
    objective: 100,
    stoppedBy: "time-limit",
  });
});

test("a neighbourhood of the caller's is used and counted, and one that is no function is refused", async () => {
  const { model, take } = marketSplit(4, 30);
  const sizes: number[] = [];
  const front = ({ size }: { size: number }) => {
    sizes.push(size);
    return [...take].slice(0, 8);
  };
  const { details } = await matheuristic(model, { iterations: 12, neighbourhoods: { front } });
  expect(sizes.length).toBeGreaterThan(0);
  expect(sizes.every((size) => size > 0 && size < 1)).toBe(true);
  expect(details).toMatchObject({ neighbourhoods: { front: { calls: expect.any(Number) } } });
  await expect(matheuristic(model, { neighbourhoods: { front: [] as never } })).rejects.toThrow(
    /"front" must be a function/,
  );
});

test("a model without integers is solved, and an unbounded one is said to be", async () => {
  for (const integer of [false, true]) {
    const model = new Model();
    const x = integer ? model.integer("x") : model.variable("x");
    model.maximize(x);
    expect((await matheuristic(model)).status).toBe("unbounded");
    model.constrain("most", x.le(2.5));
    expect((await matheuristic(model)).objective).toBe(integer ? 2 : 2.5);
  }
});

test.each([
  ["presolve.lp", 1],
  ["wide-integers.lp", -3_399_999_999],
])("the solver's claim on %s is confirmed on the calling thread too", async (file, objective) => {
  const model = await readModel(`test/fixtures/cases/models/${file}`);
  for (const neighbourhoods of [undefined, { none: () => [] }])
    expect(await matheuristic(model, { neighbourhoods })).toMatchObject({ status: "optimal", objective });
});

test("a proof that the start refutes does not make the start optimal", async () => {
  const highs = await loadSolver();
  const { model } = multiKnapsack(1, 8);
  // It fixes every column at 0, as a faulty presolve might, and reports no bound on the way.
  const solver: Solver = {
    name: "faulty",
    open(sparse) {
      const session = highs.open({ ...sparse, upper: sparse.lower });
      const solve = session.solve.bind(session);
      session.solve = (options) => solve({ ...options, onBound: undefined });
      return session;
    },
  };
  const result = await matheuristic(model, { solver, start: [1, 0, 0, 0, 0, 0, 0, 0, 0] });
  expect(result).toMatchObject({
    status: "feasible",
    bound: null,
    message: expect.stringMatching(/refutes/),
  });
});

test.skipIf(missing("scip"))("a solver that cannot pause takes turns with the search", async () => {
  const result = await matheuristic(marketSplit(4, 30).model, { solver: "scip", threads: 1, iterations: 4 });
  expect(result).toMatchObject({
    status: "feasible",
    details: { neighbourhoods: { relaxation: { calls: 1 } } },
  });
});

test.each([
  ["on threads", {}],
  ["on the calling thread", { neighbourhoods: { none: () => [] } }],
])("%s, the log is that of the tree, and not of each subproblem", async (_, options) => {
  const lines: string[] = [];
  const onLog = (line: string) => void lines.push(line);
  const { details } = await matheuristic(marketSplit(4, 30).model, {
    ...options,
    threads: 1,
    iterations: 12,
    onLog,
  });
  expect(Object.keys(details?.neighbourhoods ?? {}).length).toBeGreaterThan(3);
  // The first try on a small model may have a report of its own.
  expect([1, 2]).toContain(lines.filter((line) => line.includes("Solving report")).length);
  expect(lines.join()).toContain("ignore their gaps");
});
