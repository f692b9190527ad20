import { expect, test } from "vitest";
import { MethodRun } from "../../../../src/framework/method-run.js";
import { checkSolution, createInstance, readInstance } from "../../../../src/problems/instance.js";
import { PricedTree } from "../../../../src/problems/portfolio/risk-averse/auto/tree.js";
import { rulesOf, weightsWithinCap } from "../../../../src/problems/portfolio/risk-averse/auto/weights.js";
import { check } from "../../../../src/problems/portfolio/risk-averse/check.js";
import { chiSquareQuantile } from "../../../../src/problems/portfolio/risk-averse/chi-square.js";
import {
  type RiskAverseInstance,
  withRiskless,
} from "../../../../src/problems/portfolio/risk-averse/instance.js";
import type { Portfolio } from "../../../../src/problems/portfolio/shared/portfolio.js";
import { supportOf } from "../../../../src/problems/portfolio/shared/vectors.js";
import { solveInstance } from "../../../../src/problems/solve.js";
import { alone } from "../../../../src/runtime/team.js";
import { sum } from "../../../support/cases.js";
import { boundInline, solveInline } from "../../../support/solve.js";
import {
  differences,
  type Interval,
  minimizeWithinCap,
  product,
  quadraticForm,
  range,
  simpleReturns,
  singleIndexCovariance,
  tinyMarket,
} from "../shared/tiny.js";

test.each([
  [0.1, 107, 88.7327],
  [0.95, 1, 3.8415],
  [0.5, 2, 2 * Math.LN2],
  [0.05, 1000, 927.5944],
])("the χ² quantile of %f with %i degrees of freedom is %f", (probability, degrees, quantile) => {
  expect(chiSquareQuantile(probability, degrees)).toBeCloseTo(quantile, 3);
});

test("the paper's monthly setting caps the variance at 0.0041464", async () => {
  const { facts } = await createInstance("risk-averse", { ...tinyMarket(1, 2, 109), periodsPerYear: 12 });
  expect(facts).toMatchObject({ maxVariance: 0.005, varianceCap: 0.0041464 });
});

/** Every set of assets, each by bisection on the price of its variance under the one-factor model. */
function optimumOf(
  market: { prices: number[][]; index: number[] },
  limits: { holdings: number; minWeight: number; maxVariance: number },
) {
  const target = simpleReturns(market.index);
  const periods = target.length;
  const returns = [...market.prices.map(simpleReturns), target.map(() => 0.001)];
  const cap = (limits.maxVariance * chiSquareQuantile(0.1, periods - 1)) / (periods - 1);
  let best = Infinity;
  for (const mask of product(returns.map(() => [false, true]))) {
    const chosen = returns.filter((_, i) => mask[i]);
    if (chosen.length === 0 || chosen.length > limits.holdings) continue;
    const risk = singleIndexCovariance(chosen, target);
    const error = (x: number[]) => sum(differences(chosen, target, x).map((value) => value ** 2));
    const box = chosen.map((): Interval => [limits.minWeight, 1]);
    const piece = { objective: error, equations: [(x: number[]) => sum(x) - 1] };
    best = Math.min(
      best,
      minimizeWithinCap(box, piece, (x) => quadraticForm(risk, x) - cap, best),
    );
  }
  return best;
}

test.each(range(6))("every exact method agrees with enumeration (%i)", async (seed) => {
  const market = tinyMarket(seed, 6, 20);
  const limits = {
    holdings: 3,
    minWeight: seed % 2 ? 0.25 : 0,
    maxVariance: [0.0005, 0.0015, 0.1][seed % 3],
  };
  const optimum = optimumOf(market, limits);
  const instance = await createInstance("risk-averse", { ...market, ...limits, interest: 0.001 });
  const choices = [
    {},
    ...(limits.minWeight > 0 ? ["pb"] : ["p1", "p2"]).map((formulation) => ({ method: "mip", formulation })),
    ...["oaa", "oac"].map((variant) => ({ method: "outer-approximation", parameters: { variant } })),
  ];
  for (const choice of choices) {
    const { status, objective } = await solveInline(instance, { ...choice, iterations: 1000 });
    expect([choice, status]).toEqual([choice, "optimal"]);
    expect(objective! / optimum).toBeCloseTo(1, 4);
  }
  expect((await boundInline(instance, { method: "lp" })).bound).toBeLessThanOrEqual(optimum * (1 + 1e-5));
});

test("the riskless asset counts as a holding, and the variance is checked", async () => {
  const instance = await createInstance("risk-averse", {
    ...tinyMarket(1, 3, 20),
    holdings: 2,
    maxVariance: 0.0005,
  });
  expect((await checkSolution(instance, { weights: [0.1, 0.1, 0] })).violations).toEqual([
    "There are 3 holdings, and at most 2 are allowed.",
  ]);
  expect((await checkSolution(instance, { weights: [0.5, 0.5, 0] })).violations).toEqual([
    expect.stringMatching(/estimated variance/),
  ]);
});

test("a generated file brings its factors and its frequency", async () => {
  const { facts } = await readInstance("risk-averse", "instances/portfolio/monthly.csv");
  expect(facts).toMatchObject({ stocks: 20, factors: 3, periodsPerYear: 12 });
});

test.each([
  ...product([
    [0, 0.3, 1, 4],
    [0, 1],
  ]),
])(
  "from a poor start the tree reaches the solver's optimum at %f times the right prices, with %i groups",
  async (factor, grouped) => {
    const mandate = {
      stockLimits: range(12).map((ticker) => ({
        ticker,
        groups: [ticker < 9 ? "most" : "rest"],
        ...(ticker === 11 && { maxWeight: 0 }),
      })),
      groupLimits: [{ group: "most", maxWeight: 0.3 }],
    };
    const input = { ...tinyMarket(9, 12, 10), holdings: 4, minWeight: 0.1, maxVariance: 0.001 };
    const instance = await createInstance("risk-averse", { ...input, ...(grouped && mandate) });
    const data = instance.data as RiskAverseInstance;
    const { objective, solution } = await solveInline(instance, { method: "mip" });
    const rules = rulesOf(data);
    const { prices } = weightsWithinCap(data, rules, supportOf(withRiskless(solution!.weights)))!;
    const scaled = { risk: factor * prices.risk, rows: Array.from(prices.rows, (price) => factor * price) };
    const optima: number[] = [];
    // Each of two threads searches its own share, and between them they must miss nothing.
    for (const index of [0, 1]) {
      const team = { ...alone, index, size: 2, exchange: <Message>(message: Message) => [message, message] };
      const run = new MethodRun<Portfolio>(
        {},
        { team, check: (portfolio) => check(data, portfolio), report() {} },
      );
      run.offer({ weights: range(12).map(() => 0) });
      await new PricedTree(data, run, scaled, (assets) => {
        const found = weightsWithinCap(data, rules, assets);
        if (found) run.offer({ weights: [...found.weights.subarray(0, 12)] });
      }).search();
      expect(run.result().status).toBe("optimal");
      optima.push(run.objective);
    }
    expect(prices.risk).toBeGreaterThan(0);
    if (grouped) expect(prices.rows[1]).not.toBe(0);
    expect(Math.min(...optima) / objective!).toBeCloseTo(1, 5);
  },
);

test("three threads share the tree and prove what one does", async () => {
  const instance = await readInstance("risk-averse", "instances/portfolio/monthly.csv", {
    holdings: 7,
    maxVariance: 0.004,
  });
  const [one, three] = [
    await solveInline(instance, { timeLimit: 100 }),
    await solveInstance(instance, { threads: 3, timeLimit: 100 }),
  ];
  expect([one.status, three.status, three.threads]).toEqual(["optimal", "optimal", 3]);
  expect(three.objective! / one.objective!).toBeCloseTo(1, 6);
});

test("outer approximation copes with a tight limit and a constant price", async () => {
  const prices = [
    [78.38, 60.44, 57.99, 51.56, 44.57, 44.06],
    [8.849, 8.4, 7.983, 7.914, 7.864, 7.929],
    [5, 5, 5, 5, 5, 5],
    [15.87, 14.8, 14.97, 15.6, 14.1, 13.42],
    [85.97, 78.67, 79.07, 78.48, 72.86, 71.47],
    [4.626, 4.362, 4.541, 4.421, 4.344, 4.339],
    [2.098, 2.101, 2.154, 2.19, 2.207, 2.239],
    [25.48, 20.38, 18.6, 16.84, 17.91, 17.41],
  ];
  const market = { prices, index: [8.01, 7.313, 7.236, 7.082, 6.893, 6.809] };
  const limits = { holdings: 3, minWeight: 0, maxVariance: 9e-6 };
  const instance = await createInstance("risk-averse", { ...market, ...limits, interest: 0.001 });
  const { status, objective } = await solveInline(instance, {
    method: "outer-approximation",
    iterations: 50,
  });
  expect(status).toBe("optimal");
  expect(objective! / optimumOf(market, limits)).toBeCloseTo(1, 4);
});
