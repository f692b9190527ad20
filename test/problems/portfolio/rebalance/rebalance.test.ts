import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { loadProblem } from "../../../../src/problems/catalogue.js";
import { checkSolution, createInstance, readInstance } from "../../../../src/problems/instance.js";
import { mostInvested } from "../../../../src/problems/portfolio/rebalance/formulations.js";
import type { RebalanceInstance } from "../../../../src/problems/portfolio/rebalance/instance.js";
import {
  benchmarkValues,
  fullReplication,
  meanDeviation,
} from "../../../../src/problems/portfolio/rebalance/simulation.js";
import { sum } from "../../../support/cases.js";
import { dataFile, noData } from "../../../support/data.js";
import { boundInline, solveInline } from "../../../support/solve.js";
import { range, tinyMarket } from "../shared/tiny.js";

const example = "instances/portfolio/four-stocks.csv";
const simulation = { window: 6, simulate: true, maxTrade: 0.5 };

test("the benchmark and full replication are those of Strub and Baumann's (2018) example", async () => {
  const data = (await readInstance("rebalance", example, simulation)).data as RebalanceInstance;
  const near = (values: number[]) => values.map((value) => expect.closeTo(value, 1));
  expect([...benchmarkValues(data)]).toEqual(near([101.18, 104.23, 112.29, 220, 229.59, 178.66]));
  expect([...fullReplication(data)]).toEqual(near([100.13, 103.15, 111.13, 217.72, 227.21, 175.73]));
});

test("a simulation is replayed by the checker, reported and written by date", async () => {
  const instance = await readInstance("rebalance", example, simulation);
  const result = await solveInline(instance, { iterations: 100 });
  const solution = result.solution!;
  expect(result).toMatchObject({
    status: "feasible",
    bound: null,
    details: { decisions: 6, optimalDecisions: 6 },
  });
  expect(result.objective).toBeCloseTo(1.81, 2);
  expect(solution.simulation).toMatchObject({
    meanHoldings: 4,
    meanCosts: expect.closeTo(0.44, 2),
    rootMeanSquare: expect.closeTo(0.0049, 4),
  });
  const problem = await loadProblem("rebalance");
  expect(problem.writers!.csv(instance.data, solution).split("\n")[1]).toMatch(/^6,100,4,/);
  expect(problem.figures!(instance.data, { ...result, solution })[0]).toMatchObject({
    series: { length: 3 },
  });

  const decisions = solution.decisions!.with(1, { weights: [0.9, 0, 0, 0] });
  expect((await checkSolution(instance, { ...solution, decisions })).violations[0]).toMatch(
    /^Decision 2: The trade in "A"/,
  );
  expect((await checkSolution(instance, { weights: solution.weights })).violations[0]).toMatch(/0 decisions/);
  await expect(boundInline(instance)).rejects.toThrow(/A simulation has no bound/);
  await expect(solveInline(instance, { start: solution })).rejects.toThrow(/Leave out --start/);
});

test("a withdrawal beyond the capital ends a simulation with its cause", async () => {
  const instance = await readInstance("rebalance", example, { ...simulation, flows: [0, -500] });
  const { status, message } = await solveInline(instance, { method: "mip" });
  expect([status, message]).toEqual([
    "unknown",
    expect.stringMatching(/decision 3 of 6. The withdrawals exceed/),
  ]);
});

test("the cut has the value of their example", async () => {
  const { data } = await createInstance("rebalance", {
    ...tinyMarket(1, 12, 4),
    capital: 100_000,
    fixedCost: 12,
  });
  expect(Math.round(100_000 * mostInvested(data as RebalanceInstance))).toBe(98_891);
});

const cases = (["nr-sf", "r-sf", "r-ef"] as const).flatMap((setting) =>
  (["new", "val", "ret"] as const).map((objective) => ({ setting, objective })),
);

test.each(cases)("auto and both formulations prove one optimum for %j", async (choice) => {
  const seed = cases.indexOf(choice);
  const market = tinyMarket(seed, 5, 10);
  const current = market.prices.map((series, i) => (i % 2 ? 0 : 30 / series[9]));
  const limits = choice.setting === "nr-sf" ? {} : { holdings: 3, maxWeight: 0.5 };
  const cash = [-15, 40][seed % 2];
  const instance = await createInstance("rebalance", {
    ...market,
    ...choice,
    ...limits,
    current,
    cash,
    maxTrade: 0.3,
    fixedCost: 0.2,
  });
  const basic = await solveInline(instance, { method: "mip", formulation: "basic" });
  for (const method of ["auto", "mip"]) {
    const { status, objective } = await solveInline(instance, { method, iterations: 1000 });
    expect([status, basic.status]).toEqual(["optimal", "optimal"]);
    expect(objective! / basic.objective!).toBeCloseTo(1, 5);
  }
  const [strong, weak] = [
    await boundInline(instance, { method: "lp" }),
    await boundInline(instance, { method: "lp", formulation: "basic" }),
  ];
  expect(strong.bound).toBeGreaterThanOrEqual(weak.bound! * (1 - 1e-7));
});

test.each([
  [{ setting: "nr-sf", holdings: 3 }, /limits neither holdings nor weights/],
  [{ setting: "r-sf", costBudget: 0.1 }, /Only setting r-ef/],
  [{ simulate: true }, /needs dates after the window/],
  [{ flows: [1] }, /belongs to a simulation/],
  [{ cash: -1 }, /capital comes to -1/],
] as const)("%j is refused", async (options, message) => {
  await expect(readInstance("rebalance", example, options as object)).rejects.toThrow(message);
});

describe.skipIf(noData)("on OR-Library's prices", () => {
  test.each([
    ["nr-sf", { new: 1.81, val: 2.77, ret: 1.96 }],
    ["r-sf", { new: 1.81, val: 2.75, ret: 2.07 }],
    ["r-ef", { new: 0, val: 0, ret: 0.25 }],
  ] as const)("the four-stock example under %s gives %j", async (setting, published) => {
    const numbers = readFileSync(dataFile("orlib-indtrack/indtrack1.txt"), "utf8")
      .trim()
      .split(/\s+/)
      .map(Number);
    const prices = range(4).map((stock) => numbers.slice(2 + 291 * (stock + 1)).slice(0, 12));
    const index = range(12).map((t) => sum(prices.map((series) => series[t])));
    const input = {
      prices,
      index,
      ...simulation,
      flows: [0, 0, 100, 0, -50],
      setting,
      ...(setting !== "nr-sf" && { maxWeight: 0.5 }),
    };
    for (const objective of ["new", "val", "ret"] as const) {
      const result = await solveInline(await createInstance("rebalance", { ...input, objective }), {
        method: "mip",
      });
      expect([objective, result.objective]).toEqual([objective, expect.closeTo(published[objective], 2)]);
    }
  });

  test.each(Object.entries({ 1: 1.13, 2: 1.94, 4: 2.11, 6: 7.73, 7: 18.89 }))(
    "full replication of indtrack%s deviates by %f",
    async (file, deviation) => {
      const { data } = await readInstance("rebalance", dataFile(`orlib-indtrack/indtrack${file}.txt`), {
        simulate: true,
      });
      expect(
        meanDeviation(data as RebalanceInstance, fullReplication(data as RebalanceInstance)),
      ).toBeCloseTo(deviation, 2);
    },
  );
});
