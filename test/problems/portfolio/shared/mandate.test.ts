import { describe, expect, test } from "vitest";
import { checkSolution, createInstance } from "../../../../src/problems/instance.js";
import type { RiskAverseInstance } from "../../../../src/problems/portfolio/risk-averse/instance.js";
import { Random } from "../../../../src/runtime/random.js";
import { sum } from "../../../support/cases.js";
import { boundInline, solveInline } from "../../../support/solve.js";
import {
  denseLedoitWolf,
  differences,
  dot,
  type Interval,
  logReturns,
  meanSquaredError,
  minimizeInBox,
  minimizeWithinCap,
  type Piece,
  product,
  quadraticForm,
  range,
  simpleReturns,
  singleIndexCovariance,
  tinyMarket,
} from "./tiny.js";

const dates = 14;
const capital = 1000;
/** MATHEUR_CASES widens the search for a counterexample. */
const seeds = range(Number(process.env.MATHEUR_CASES ?? 8));

/** Two sectors and a country that overlaps both, some stocks with their own limits, and holdings to start from. */
function tinyMandate(seed: number, stocks: number, trades: boolean) {
  const random = new Random(seed);
  const pick = <Value>(...values: Value[]) => values[random.below(values.length)];
  const { indexWeights, ...market } = tinyMarket(seed, stocks, dates);
  const shares = range(stocks).map((i) => (i === 0 ? 2 : pick(0, 0, 1, 2, 3)));
  const invested = trades ? pick(0.5, 0.9) : 1;
  const held = shares.map((share) => (invested * share) / sum(shares));
  const stockLimits = range(stocks).map((i) => ({
    ticker: i,
    minWeight: pick(0.02, 0.1, 0.2),
    maxWeight: pick(0.3, 0.45, 0.7, 0.7),
    groups: [i % 2 ? "odd" : "even", ...(i < 2 ? ["home"] : [])],
    ...(trades && {
      buyCost: pick(0, 0.03),
      sellCost: pick(0.005, 0.04),
      fixedCost: pick(0.5, 3),
      minTrade: pick(0.01, 0.08),
      maxTrade: pick(0.3, 0.7, 0.7),
    }),
  }));
  if (seed % 4 === 0) Object.assign(stockLimits[stocks - 1], { minWeight: 0, maxWeight: 0 });
  const groupLimits = [
    {
      group: "odd",
      ...pick(
        { minWeight: 0.45, maxWeight: 0.6 },
        { minWeight: 0.4, maxWeight: 0.4 },
        { minWeight: 0, maxWeight: 0.35 },
      ),
    },
    pick(
      { group: "home", minWeight: pick(0, 0.3), maxWeight: pick(0.4, 1) },
      { group: "even", minWeight: pick(0.2, 0.6), maxWeight: 0.6 },
    ),
  ];
  const current = held.map((weight, i) => (capital * weight) / market.prices[i][dates - 1]);
  const input = {
    ...market,
    holdings: pick(3, 4),
    stockLimits,
    groupLimits,
    current,
    maxTurnover: pick(0.4, 0.7, 1, 2),
  };
  return { held, indexWeights, input };
}
type Case = ReturnType<typeof tinyMandate>;

/** A way to treat a stock: a range of weights, whether it lies above the holding, and whether it counts as large. */
interface Way {
  box: Interval;
  sign: number;
  large?: boolean;
}

/** The optimum over every choice of a way for each stock. `rest` gives the objective and the problem's own rows. */
function enumerate(
  { held, input }: Case,
  ways: Way[][],
  rest: (chosen: Way[]) => Parameters<typeof minimizeInBox>[1] | undefined,
  minimize = (box: Interval[], piece: Piece, _best: number) => minimizeInBox(box, piece).value,
) {
  const weightOf = (group: string, x: number[]) =>
    sum(x.filter((_, i) => input.stockLimits[i].groups.includes(group)));
  let best = Infinity;
  for (const chosen of product(ways.map((each) => each.filter(({ box }) => box[0] <= box[1])))) {
    const piece = chosen.filter(({ box }) => box[1] > 0).length <= input.holdings && rest(chosen);
    if (!piece) continue;
    const rows = [
      ...input.groupLimits.flatMap(({ group, minWeight, maxWeight }) => [
        (x: number[]) => minWeight - weightOf(group, x),
        (x: number[]) => weightOf(group, x) - maxWeight,
      ]),
      (x: number[]) => sum(chosen.map(({ sign }, i) => sign * (x[i] - held[i]))) - input.maxTurnover,
      ...(piece.inequalities ?? []),
    ];
    // Each row is linear, so its range over the box shows whether it always holds, or never.
    const corners = [...product(chosen.map(({ box }) => [...new Set(box)]))];
    if (rows.some((row) => corners.every((x) => row(x) > 1e-9))) continue;
    const inequalities = rows.filter((row) => corners.some((x) => row(x) > 0));
    const boxes = chosen.map(({ box }) => box);
    best = Math.min(best, minimize(boxes, { ...piece, inequalities }, best));
  }
  return best;
}

function investedOptimum(tiny: Case, objective: (x: number[]) => number, threshold = 1, largeTotal = 1) {
  const ways = tiny.input.stockLimits.map(({ minWeight, maxWeight }, i): Way[] => [
    { box: [0, 0], sign: -1 },
    ...[false, true].flatMap((large): Way[] => {
      const [lower, upper] = large
        ? [Math.max(minWeight, threshold), maxWeight]
        : [minWeight, Math.min(maxWeight, threshold)];
      return [
        { box: [lower, Math.min(upper, tiny.held[i])], sign: -1, large },
        { box: [Math.max(lower, tiny.held[i]), upper], sign: 1, large },
      ];
    }),
  ]);
  return enumerate(tiny, ways, (chosen) =>
    sum(chosen.map(({ box }) => box[1])) < 1 - 1e-9 || sum(chosen.map(({ box }) => box[0])) > 1 + 1e-9
      ? undefined
      : {
          objective,
          equations: [(x) => sum(x) - 1],
          inequalities: [(x) => sum(x.filter((_, i) => chosen[i].large)) - largeTotal],
        },
  );
}

function enhancedOptimum(tiny: Case, costBudget: number) {
  const { held, input, indexWeights } = tiny;
  const terms = input.stockLimits as Required<(typeof input.stockLimits)[0]>[];
  const covariance = denseLedoitWolf([...input.prices.map(simpleReturns), range(dates - 1).map(() => 0)]);
  const ways = terms.map(({ minWeight, maxWeight, minTrade, maxTrade }, i): Way[] => {
    const now = held[i];
    const within = (lower: number, upper: number): Interval => [
      Math.max(lower, minWeight),
      Math.min(upper, maxWeight),
    ];
    const canLeave = now === 0 || (now >= minTrade && now <= maxTrade + 1e-12);
    return [
      ...(canLeave ? [{ box: [0, 0] as Interval, sign: -Math.sign(now) }] : []),
      { box: within(now, now), sign: 0 },
      { box: within(now + minTrade, now + maxTrade), sign: 1 },
      { box: within(now - maxTrade, now - minTrade), sign: -1 },
    ];
  });
  return enumerate(tiny, ways, (chosen) => {
    const rates = chosen.map(({ sign }, i) => sign * (sign > 0 ? terms[i].buyCost : terms[i].sellCost));
    const fees = sum(chosen.map(({ sign }, i) => (Math.abs(sign) * terms[i].fixedCost) / capital));
    const costs = (x: number[]) => fees + dot(rates, x) - dot(rates, held);
    const cash = (x: number[]) => 1 - sum(x) - costs(x);
    return {
      objective: (x) =>
        quadraticForm(covariance, [...x.map((weight, i) => weight - indexWeights[i]), cash(x)]),
      inequalities: [(x) => -cash(x), (x) => costs(x) - costBudget],
    };
  });
}

/** The riskless asset is what the stocks leave. The variance is met by bisection on its price, for each choice of ways. */
function riskAverseOptimum(tiny: Case, cap: number) {
  const { held, input } = tiny;
  const [returns, target] = [input.prices.map(simpleReturns), simpleReturns(input.index)];
  const risk = singleIndexCovariance(returns, target);
  const error = (x: number[]) => sum(differences(returns, target, x).map((value) => value ** 2));
  const ways = input.stockLimits.map(({ minWeight, maxWeight }, i): Way[] => [
    { box: [0, 0], sign: -1 },
    { box: [minWeight, Math.min(maxWeight, held[i])], sign: -1 },
    { box: [Math.max(minWeight, held[i]), maxWeight], sign: 1 },
  ]);
  const budget = (x: number[]) => sum(x) - 1;
  return enumerate(
    tiny,
    ways,
    (chosen) =>
      chosen.filter(({ box }) => box[1] > 0).length < input.holdings
        ? { objective: error, inequalities: [budget] }
        : { objective: error, equations: [budget] },
    (box, piece, best) => minimizeWithinCap(box, piece, (x) => quadraticForm(risk, x) - cap, best),
  );
}

/** Each run proves the optimum or that there is none, and no bound exceeds it. */
async function expectOptimum(
  instance: Parameters<typeof solveInline>[0],
  optimum: number,
  runs: object[],
  bounds: string[],
) {
  for (const choice of runs) {
    const { status, objective } = await solveInline(instance, { ...choice, iterations: 300 });
    expect([choice, status]).toEqual([choice, optimum < Infinity ? "optimal" : "infeasible"]);
    if (optimum < Infinity) expect(objective! / optimum).toBeCloseTo(1, 4);
  }
  if (optimum === Infinity) return;
  for (const method of bounds) {
    const { bound } = await boundInline(instance, { method, iterations: 20 });
    expect(bound).toBeGreaterThan(0);
    expect(bound).toBeLessThanOrEqual(optimum * (1 + 1e-5));
  }
}

const [auto, mip] = [{ method: "auto" }, { method: "mip" }];

describe.each(seeds)("under mandate %i", (seed) => {
  test("tracking has the enumerated optimum", async () => {
    const tiny = tinyMandate(seed, 5, false);
    const optimum = investedOptimum(tiny, meanSquaredError(tiny.input));
    await expectOptimum(
      await createInstance("tracking", tiny.input),
      optimum,
      [auto, mip, { method: "local-branching" }],
      ["lagrangean", "lp"],
    );
  });

  test("ucits has the enumerated optimum", async () => {
    const tiny = tinyMandate(100 + seed, 4, false);
    const optimum = investedOptimum(tiny, meanSquaredError(tiny.input), 0.3, 0.65);
    const instance = await createInstance("ucits", { ...tiny.input, largeWeight: 0.3, largeTotal: 0.65 });
    await expectOptimum(instance, optimum, [auto, mip, { ...mip, formulation: "m-stpk" }], ["lagrangean"]);
  });

  test("one-over-n has the enumerated optimum", async () => {
    const tiny = tinyMandate(200 + seed, 4, false);
    // With all four stocks the optimum may be zero, which has no relative error.
    tiny.input.holdings = 3;
    const { index: _, ...input } = tiny.input;
    const covariance = denseLedoitWolf(input.prices.map(logReturns));
    const optimum = investedOptimum(tiny, (x) =>
      quadraticForm(
        covariance,
        x.map((weight) => weight - 1 / 4),
      ),
    );
    await expectOptimum(await createInstance("one-over-n", input), optimum, [auto, mip], ["lagrangean"]);
  });

  test("enhanced has the enumerated optimum", async () => {
    const tiny = tinyMandate(300 + seed, 4, true);
    const fund = { ...tiny.input, indexWeights: tiny.indexWeights, capital, costBudget: 0.02, minExcess: -1 };
    await expectOptimum(
      await createInstance("enhanced", fund),
      enhancedOptimum(tiny, 0.02),
      [auto, mip, { ...mip, formulation: "full" }],
      ["lagrangean", "lp"],
    );
  });

  test("risk-averse has the enumerated optimum", async () => {
    const tiny = tinyMandate(500 + seed, 4, false);
    // Half of the cases have no limit on turnover, which leaves them to the priced tree.
    const { current, maxTurnover, ...input } = tiny.input;
    if (seed % 2) tiny.input.maxTurnover = 2;
    const limits = {
      maxVariance: [0.001, 0.002, 0.1][seed % 3],
      ...(seed % 2 === 0 && { current, maxTurnover }),
    };
    const instance = await createInstance("risk-averse", { ...input, ...limits });
    await expectOptimum(
      instance,
      riskAverseOptimum(tiny, (instance.data as RiskAverseInstance).cap),
      [auto, mip, { method: "outer-approximation" }],
      ["auto", "lp"],
    );
  });

  // The basic model lacks the cut and the reductions, and shares its rows with the model that is enumerated above.
  test("rebalance has one optimum with and without its cut", async () => {
    const instance = await createInstance("rebalance", {
      ...tinyMandate(400 + seed, 5, true).input,
      capital,
    });
    const { objective } = await solveInline(instance, { ...mip, formulation: "basic" });
    await expectOptimum(instance, objective ?? Infinity, [auto, mip], ["lp"]);
  });
});

const { indexWeights: _, ...prices } = { ...tinyMarket(1, 4, dates), tickers: ["AAA", "BBB", "CCC", "DDD"] };
const sectors = prices.tickers.map((ticker, i) => ({
  ticker,
  groups: [i < 2 ? "Energy" : "Banks", ...(i === 0 ? ["Oil"] : [])],
}));
/** All of the capital is in AAA. */
const current = [1, 0, 0, 0];
const capped = (...greatest: number[]) => sectors.map((entry, i) => ({ ...entry, maxWeight: greatest[i] }));

test.each([
  [{ stockLimits: capped(0.5, 0.2, 0.1, 0.1) }, "greatest weights of 4 stocks add up to at most 0.9"],
  [
    { stockLimits: capped(1, 1, 0.1, 0), groupLimits: [{ group: "Banks", minWeight: 0.2 }] },
    "its stocks can hold only 0.1",
  ],
  [
    { minWeight: 0.3, groupLimits: [{ group: "Banks", minWeight: 0.1, maxWeight: 0.2 }] },
    "any of its stocks would take it above",
  ],
  [
    {
      groupLimits: [
        { group: "Oil", minWeight: 0.3 },
        { group: "Energy", maxWeight: 0.2 },
      ],
    },
    'lies within "Energy"',
  ],
  [
    {
      groupLimits: [
        { group: "Banks", minWeight: 0.6 },
        { group: "Energy", minWeight: 0.5 },
      ],
    },
    "least weights add up to 1.1",
  ],
  [
    {
      groupLimits: [
        { group: "Banks", maxWeight: 0.4 },
        { group: "Energy", maxWeight: 0.5 },
      ],
    },
    "only 0.9 of the capital",
  ],
  [
    {
      holdings: 1,
      groupLimits: [
        { group: "Banks", minWeight: 0.1 },
        { group: "Oil", minWeight: 0.1 },
      ],
    },
    "It takes 2 holdings",
  ],
  [
    { current, maxTurnover: 0.5, groupLimits: [{ group: "Banks", minWeight: 0.3 }] },
    "turnover of at least 0.6",
  ],
  [{ current, maxTurnover: 0.5, stockLimits: capped(0.6, 1, 1, 1) }, "turnover of at least 0.8"],
])("contradictory limits are explained without a solver: %j", async (limits, reason) => {
  const result = await solveInline(
    await createInstance("tracking", { ...prices, stockLimits: sectors, ...limits }),
  );
  expect(result).toMatchObject({ status: "infeasible", message: expect.stringContaining(reason) });
});

test.each([
  [{ stockLimits: [{ ticker: "AAB", maxWeight: 0.1 }] }, /no prices for "AAB". Did you mean "AAA"\?/],
  [
    { stockLimits: sectors, groupLimits: [{ group: "Enrgy", maxWeight: 0.1 }] },
    /group "Enrgy". Did you mean "Energy"\?/,
  ],
  [{ stockLimits: [...capped(1, 1, 1, 1), { ticker: "AAA", minWeight: 0.1 }] }, /"AAA" are given twice/],
  [
    { minWeight: 0.2, stockLimits: capped(0.1, 1, 1, 1) },
    /"AAA" \(0.2, from --min-weight\) exceeds its greatest \(0.1\)/,
  ],
  [
    { stockLimits: sectors, groupLimits: [{ group: "Oil", minWeight: 0.2, maxWeight: 0.1 }] },
    /"Oil" \(0.2\) exceeds/,
  ],
  [{ stockLimits: [{ ticker: "AAA", buyCost: 0.1 }] }, /buyCost/],
  [{ stockLimits: sectors }, /sets no limit of its own/],
  [{ maxTurnover: 0.2 }, /Give --current/],
  [{ current }, /Give --max-turnover/],
])("limits that make no sense are refused: %j", async (limits, message) => {
  await expect(createInstance("tracking", { ...prices, ...limits })).rejects.toThrow(message);
});

test("the checker names each limit that is broken", async () => {
  const limits = {
    stockLimits: capped(1, 0.3, 0, 1),
    groupLimits: [{ group: "Energy", minWeight: 0.8 }],
    current,
    maxTurnover: 1,
  };
  const instance = await createInstance("tracking", { ...prices, ...limits });
  expect((await checkSolution(instance, { weights: [0.25, 0.5, 0.25, 0] })).violations).toEqual([
    'The weight of "BBB" is 0.5, outside 0 to 0.3.',
    'The weight of "CCC" is 0.25, but it may not be held.',
    'The weight of group "Energy" is 0.75, outside 0.8 to 1.',
    "The turnover is 1.5, and at most 1 is allowed.",
  ]);
});

test.each([
  ["tracking", "genetic"],
  ["tracking", "two-stage"],
  ["one-over-n", "iterated-greedy"],
] as const)("%s by %s refuses a mandate by name", async (problem, method) => {
  const instance = await createInstance(problem, {
    prices: prices.prices,
    ...(problem === "tracking" && { index: prices.index }),
    maxWeight: 1,
    current,
    maxTurnover: 1,
  });
  await expect(solveInline(instance, { method })).rejects.toThrow("cannot honour --max-turnover");
});

test("every decision of a simulation keeps to the limit on turnover", async () => {
  const instance = await createInstance("rebalance", {
    ...prices,
    window: 10,
    simulate: true,
    maxTrade: 0.5,
    maxTurnover: 0.3,
  });
  const { solution } = await solveInline(instance, { iterations: 3 });
  const turnovers = solution!.decisions!.map(
    ({ trades, capital }) => sum(trades!.map(({ value }) => Math.abs(value))) / capital!,
  );
  expect(turnovers.slice(0, 3)).toEqual(range(3).map(() => expect.closeTo(0.3, 6)));
});
