import { expect, test } from "vitest";
import { createInstance, readInstance } from "../../../../src/problems/instance.js";
import { sum } from "../../../support/cases.js";
import { dataFile, noData } from "../../../support/data.js";
import { boundInline, solveInline } from "../../../support/solve.js";
import {
  denseLedoitWolf,
  investedOptimum,
  logReturns,
  product,
  quadraticForm,
  range,
  tinyMarket,
} from "../shared/tiny.js";

function varianceOf(prices: number[][]) {
  const covariance = denseLedoitWolf(prices.map(logReturns));
  return (x: number[]) =>
    quadraticForm(
      covariance,
      x.map((weight) => weight - 1 / prices.length),
    );
}

test.each([5, 20])("with %i dates, auto and mip prove the enumerated optimum", async (dates) => {
  const { prices } = tinyMarket(dates, 8, dates);
  const limits = { holdings: 3, minWeight: 0.05, maxWeight: 0.36 };
  const optimum = investedOptimum(8, varianceOf(prices), limits);
  const instance = await createInstance("one-over-n", { prices, ...limits });
  for (const method of ["auto", "mip"]) {
    const { status, objective } = await solveInline(instance, { method, iterations: 1000 });
    expect(status).toBe("optimal");
    expect(objective! / optimum).toBeCloseTo(1, 5);
  }
  const { bound } = await boundInline(instance, { method: "lagrangean", iterations: 20 });
  expect(bound).toBeGreaterThan(0.2 * optimum);
  expect(bound).toBeLessThanOrEqual(optimum * (1 + 1e-6));
});

test("iterated greedy finds the best equally weighted portfolio", async () => {
  const { prices } = tinyMarket(3, 10, 20);
  const sets = [...product(range(10).map(() => [0, 0.25]))].filter((weights) => sum(weights) === 1);
  const instance = await createInstance("one-over-n", { prices, holdings: 4, maxWeight: 0.3 });
  const { objective } = await solveInline(instance, {
    method: "iterated-greedy",
    parameters: { temperature: 20 },
    iterations: 500,
  });
  expect(objective! / Math.min(...sets.map(varianceOf(prices)))).toBeCloseTo(1, 9);
});

test("with room for every stock the variance is zero", async () => {
  const instance = await createInstance("one-over-n", { prices: tinyMarket(1, 6, 30).prices });
  expect(await solveInline(instance, { iterations: 20 })).toMatchObject({ status: "optimal", objective: 0 });
});

test.skipIf(noData)("indtrack1 gives the values of Strub and Trautmann (2016)", async () => {
  const instance = await readInstance("one-over-n", dataFile("orlib-indtrack/indtrack1.txt"));
  expect(1e6 * (await solveInline(instance, { iterations: 200 })).objective!).toBeCloseTo(32.92, 2);
  const greedy = await solveInline(instance, {
    method: "iterated-greedy",
    parameters: { temperature: 5 },
    iterations: 5000,
  });
  expect((1e6 * greedy.objective!) / 32.92).toBeCloseTo(1.161, 3);
});
