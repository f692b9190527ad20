import { expect, test } from "vitest";
import { loadProblem } from "../../../../src/problems/catalogue.js";
import { checkSolution, createInstance, readInstance } from "../../../../src/problems/instance.js";
import { Random } from "../../../../src/runtime/random.js";
import { sum } from "../../../support/cases.js";
import { boundInline, solveInline } from "../../../support/solve.js";
import {
  denseLedoitWolf,
  dot,
  type Interval,
  minimizeInBox,
  product,
  quadraticForm,
  range,
  simpleReturns,
  source,
  tinyMarket,
} from "../shared/tiny.js";

const capital = 1000;

function tinyFund(seed: number) {
  const random = new Random(seed);
  const pick = (...values: number[]) => values[random.below(values.length)];
  const market = tinyMarket(seed, 4, 14);
  const held = range(4).map(() => pick(0, 0, 0.03, 0.2, 0.25));
  const current = held.map((weight, i) => (capital * weight) / market.prices[i][13]);
  const trading = {
    fixedCost: 1,
    sellCost: 0.02,
    minTrade: 0.05,
    maxTrade: pick(0.22, 0.5),
    costBudget: pick(0.008, 0.03),
  };
  const limits = {
    holdings: 3,
    minWeight: pick(0.02, 0.1),
    maxWeight: 0.45,
    minExcess: pick(-0.01, 0, 0.001),
  };
  return { held, input: { ...market, current, capital, ...trading, ...limits } };
}

/** Tries every way of selling out, keeping, buying and selling each stock. */
function optimumOf({ held, input }: ReturnType<typeof tinyFund>) {
  const { minTrade, maxTrade, minWeight, maxWeight, indexWeights } = input;
  const returns = [...input.prices.map(simpleReturns), range(13).map(() => 0)];
  const covariance = denseLedoitWolf(returns);
  const means = returns.map((series) => sum(series) / 13);
  const within = (lower: number, upper: number): Interval => [
    Math.max(lower, minWeight),
    Math.min(upper, maxWeight),
  ];
  const ways = held.map((now) =>
    [
      ...(now === 0 || (now >= minTrade && now <= maxTrade)
        ? [{ box: [0, 0] as Interval, rate: now > 0 ? -0.02 : 0 }]
        : []),
      { box: within(now, now), rate: 0 },
      { box: within(now + minTrade, now + maxTrade), rate: 0.01 },
      { box: within(now - maxTrade, now - minTrade), rate: -0.02 },
    ].filter(({ box }) => box[0] <= box[1]),
  );
  let best = Infinity;
  for (const chosen of product(ways)) {
    if (chosen.filter(({ box }) => box[1] > 0).length > input.holdings) continue;
    const costs = (x: number[]) =>
      sum(chosen.map(({ rate }, i) => (rate ? 1 / capital + rate * (x[i] - held[i]) : 0)));
    const active = (x: number[]) => [
      ...x.map((weight, i) => weight - indexWeights[i]),
      1 - sum(x) - costs(x),
    ];
    const inequalities = [
      (x: number[]) => -active(x)[4],
      (x: number[]) => costs(x) - input.costBudget,
      (x: number[]) => input.minExcess - dot(means, active(x)),
    ];
    const objective = (x: number[]) => quadraticForm(covariance, active(x));
    best = Math.min(
      best,
      minimizeInBox(
        chosen.map(({ box }) => box),
        { objective, inequalities },
      ).value,
    );
  }
  return best;
}

test.each(range(12))("every method agrees with enumeration (%i)", async (seed) => {
  const fund = tinyFund(seed);
  const optimum = optimumOf(fund);
  const instance = await createInstance("enhanced", fund.input);
  for (const choice of [{}, { method: "mip" }, { method: "mip", formulation: "full" }]) {
    const { status, objective } = await solveInline(instance, { ...choice, iterations: 1000 });
    expect(status).toBe(optimum < Infinity ? "optimal" : "infeasible");
    if (objective !== null) expect(objective / optimum).toBeCloseTo(1, 5);
  }
  const built = await solveInline(instance, { method: "construction" });
  expect(built.status).toBe(optimum < Infinity ? "feasible" : "infeasible");
  if (optimum === Infinity) return;
  for (const method of ["local-branching", "iterated-greedy"]) {
    const { objective } = await solveInline(instance, { method, iterations: 6 });
    expect(objective! / optimum).toBeCloseTo(1, 5);
  }
  expect((await boundInline(instance, { method: "lagrangean", iterations: 5 })).bound).toBeLessThanOrEqual(
    optimum * (1 + 1e-6),
  );
});

test.each(["m-l", "m-l1", "m-l2"] as const)(
  "the solver's optimum of %s is what the checker computes",
  async (objective) => {
    const instance = await createInstance("enhanced", {
      ...tinyFund(1).input,
      objective,
      interest: 0.001,
      minExcess: -0.002,
    });
    const [auto, mip] = [
      await solveInline(instance, { iterations: 1000 }),
      await solveInline(instance, { method: "mip" }),
    ];
    expect([auto.status, mip.status]).toEqual(["optimal", "optimal"]);
    expect(mip.trace.at(-1)!.bound! / auto.objective!).toBeCloseTo(1, 5);
  },
);

const simple = {
  ...tinyMarket(1, 3, 8),
  tickers: ["A", "B", "C"],
  capital,
  fixedCost: 1,
  maxWeight: 0.5,
  maxTrade: 0.4,
  minExcess: -1,
};

test("the checker names each broken rule", async () => {
  const instance = await createInstance("enhanced", { ...simple, minExcess: 0.5, costBudget: 0.01 });
  expect((await checkSolution(instance, { weights: [0.5, 0.3, 0.2] })).violations).toEqual([
    'The trade in "A" is 0.5 of the capital, outside 0.002 to 0.4.',
    "The trades cost 0.013 of the capital, and at most 0.01 is allowed.",
    "The stocks and the costs take 1.013 times the capital.",
    expect.stringMatching(/mean excess return is .* at least 0.5/),
  ]);
  expect((await solveInline(instance)).message).toMatch(/for one period, not for a year/);
});

test("holdings that cannot be brought within the limits are named", async () => {
  const current = [950 / simple.prices[0][7], 0, 0];
  const { status, message } = await solveInline(await createInstance("enhanced", { ...simple, current }));
  expect([status, message]).toEqual(["infeasible", expect.stringMatching(/The weight of "A" is 0.95/)]);
});

test("the trades, their costs and the cash add up to the capital", async () => {
  const { solution } = await solveInline(await createInstance("enhanced", simple), { iterations: 50 });
  const { trades, costs, cash } = solution!;
  expect(costs).toBeCloseTo(sum(trades!.map(({ value }) => 1 + 0.01 * value)), 9);
  expect(
    sum(trades!.map(({ units, stock }) => units * simple.prices[stock][7])) + costs! + capital * cash!,
  ).toBeCloseTo(capital, 5);
});

test("without index weights the objective is M-L2, and the heuristics say what they need", async () => {
  const instance = await readInstance("enhanced", "instances/portfolio/four-stocks.csv");
  expect([instance.facts.objective, instance.warnings.length]).toEqual(["m-l2", 1]);
  await expect(solveInline(instance, { method: "construction" })).rejects.toThrow(/--index-weights/);
  await expect(
    readInstance("enhanced", "instances/portfolio/four-stocks.csv", { objective: "m-q" }),
  ).rejects.toThrow(/--index-weights/);
});

test("a generated fund holds the heaviest stocks of an index that its shares make up", async () => {
  const generator = (await loadProblem("enhanced")).generators!["factor-model"];
  const text = generator.generate(
    generator.parameters.parse({ n: 12, scenario: "heaviest", holdings: 12 }),
    new Random(1),
  );
  const instance = await readInstance("enhanced", source(text), {
    window: 104,
    objective: "m-l",
    maxWeight: 1,
  });
  const { held, market } = instance.data as { held: Float64Array; market: { indexWeights: Float64Array } };
  expect(instance.facts.capital).toBeCloseTo(1e7, -1);
  for (const [stock, weight] of held.entries()) expect(weight).toBeCloseTo(market.indexWeights[stock], 6);
  expect((await checkSolution(instance, { weights: [...held] })).objective).toBeLessThan(1);
});

test.each(["m-q", "m-l"] as const)("a perfect fit under %s is optimal", async (objective) => {
  const { prices, indexWeights } = tinyMarket(3, 4, 14);
  const free = { fixedCost: 0, buyCost: 0, maxTrade: 1, maxWeight: 1 };
  const instance = await createInstance("enhanced", { prices, indexWeights, objective, ...free });
  for (const method of ["auto", "mip"]) {
    const result = await solveInline(instance, { method, iterations: 100 });
    expect(result).toMatchObject({ status: "optimal", objective: 0 });
  }
});
