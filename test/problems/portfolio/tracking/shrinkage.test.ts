import { expect, test } from "vitest";
import { checkSolution, createInstance } from "../../../../src/problems/instance.js";
import type { TrackingInstance } from "../../../../src/problems/portfolio/tracking/instance.js";
import { sum } from "../../../support/cases.js";
import { boundInline, solveInline } from "../../../support/solve.js";
import {
  dot,
  investedOptimum,
  logReturns,
  meanSquaredError,
  product,
  quadraticForm,
  range,
  tinyMarket,
} from "../shared/tiny.js";

type Prices = { prices: number[][]; index: number[] };

function regress({ prices, index }: Prices) {
  const target = logReturns(index);
  const returns = prices.map(logReturns);
  const betas = returns.map((series) => dot(series, target) / dot(target, target));
  return {
    target,
    betas,
    noise: returns.map((series, i) => series.map((value, t) => value - betas[i] * target[t])),
  };
}

/** From the model's second moments of the stocks and the index, as a dense matrix. */
function shrunkError(market: Prices, weight: number) {
  const { target, betas, noise } = regress(market);
  const moments = [...betas, 1].map((a, i) =>
    [...betas, 1].map(
      (b, j) =>
        (a * b * dot(target, target) + (i === j && noise[i] ? dot(noise[i], noise[i]) : 0)) / target.length,
    ),
  );
  const sample = meanSquaredError(market);
  return (x: number[]) => (1 - weight) * sample(x) + weight * quadraticForm(moments, [...x, -1]);
}

const weightOf = async (input: object) =>
  ((await createInstance("tracking", { ...(input as Prices), shrinkage: "auto" })).data as TrackingInstance)
    .shrinkage;

test.each([
  ["tracking", 0.3, { holdings: 3, minWeight: 0, maxWeight: 1 }],
  ["tracking", 1, { holdings: 3, minWeight: 0.2, maxWeight: 0.5 }],
  ["ucits", 0.2, { holdings: 5, minWeight: 0.05, maxWeight: 0.4, largeWeight: 0.2, largeTotal: 0.5 }],
] as const)("%s with shrinkage %f has the enumerated optimum", async (problem, shrinkage, limits) => {
  const market = tinyMarket(7, 6, 15);
  const optimum = investedOptimum(6, shrunkError(market, shrinkage), limits);
  const instance = await createInstance(problem, { ...market, ...limits, shrinkage });
  for (const method of ["auto", "mip", "local-branching"]) {
    const { status, objective } = await solveInline(instance, { method, iterations: 1000 });
    expect([method, status, objective! / optimum]).toEqual([method, "optimal", expect.closeTo(1, 5)]);
  }
  const [perspective, lp] = [
    await boundInline(instance, { method: "lagrangean", iterations: 20 }),
    await boundInline(instance, { method: "lp" }),
  ];
  expect(perspective.bound).toBeLessThanOrEqual(optimum * (1 + 1e-6));
  expect(perspective.bound).toBeGreaterThan(lp.bound!);
});

test("the genetic algorithm finds the equal weights that are best under shrinkage", async () => {
  const market = tinyMarket(2, 7, 8);
  const sets = [...product(range(7).map(() => [0, 1]))].filter((set) => sum(set) > 0 && sum(set) <= 4);
  const least = Math.min(...sets.map((set) => shrunkError(market, 0.9)(set.map((held) => held / sum(set)))));
  const instance = await createInstance("tracking", { ...market, holdings: 4, shrinkage: 0.9 });
  const { objective } = await solveInline(instance, { method: "genetic", iterations: 30 });
  expect(objective! / least).toBeCloseTo(1, 9);
});

test.each([
  [5, 40],
  [12, 8],
])(
  "auto is a quarter of the Ledoit-Wolf intensity of %i stocks on %i dates, and blind to later ones",
  async (stocks, window) => {
    const longer = tinyMarket(3, stocks, window + 10);
    const market = {
      prices: longer.prices.map((series) => series.slice(0, window)),
      index: longer.index.slice(0, window),
    };
    const { noise } = regress(market);
    const pairs = noise.flatMap((a, i) => noise.slice(0, i).map((b) => a.map((value, t) => value * b[t])));
    const mean = (values: number[]) => sum(values) / values.length;
    const error = sum(
      pairs.map((values) => mean(values.map((value) => (value - mean(values)) ** 2)) / values.length),
    );
    const intensity = Math.min(1, error / sum(pairs.map((values) => mean(values) ** 2)));
    expect(await weightOf(market)).toBe(Number((intensity / 4).toPrecision(2)));
    expect(await weightOf({ ...longer, window })).toBe(await weightOf(market));
  },
);

test("a lone stock and a constant index have a finite objective", async () => {
  const instance = await createInstance("tracking", {
    prices: [[1, 2, 1]],
    index: [5, 5, 5],
    shrinkage: "auto",
  });
  expect((await checkSolution(instance, { weights: [1] })).objective).toBeCloseTo(Math.LN2 ** 2, 12);
});

test("a linear objective refuses shrinkage", async () => {
  const input = { ...tinyMarket(1, 3, 6), objective: "absolute", shrinkage: 0.2 } as const;
  await expect(createInstance("tracking", input)).rejects.toThrow("--shrinkage applies to the squared error");
});
