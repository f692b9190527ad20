import { expect, test } from "vitest";
import { loadProblem } from "../../../../src/problems/catalogue.js";
import { checkSolution, createInstance, readInstance } from "../../../../src/problems/instance.js";
import { decoders, encodings } from "../../../../src/problems/portfolio/tracking/papers/encodings.js";
import { Random } from "../../../../src/runtime/random.js";
import { sum } from "../../../support/cases.js";
import { boundInline, solveInline } from "../../../support/solve.js";
import {
  differences,
  dot,
  investedOptimum,
  logReturns,
  meanSquaredError,
  product,
  range,
  tinyMarket,
} from "../shared/tiny.js";

const limitSets = [
  { holdings: 3, minWeight: 0, maxWeight: 1 },
  { holdings: 4, minWeight: 0.22, maxWeight: 0.4 },
  { holdings: 6, minHoldings: 5, minWeight: 0.15, maxWeight: 0.5 },
  { holdings: 4, minWeight: 0, maxWeight: 0.25 },
  { holdings: 1, minWeight: 0, maxWeight: 1 },
];

test.each(limitSets)("the exact methods prove the enumerated optimum under %j", async (limits) => {
  const market = tinyMarket(limits.holdings, 7, 15);
  const optimum = investedOptimum(7, meanSquaredError(market), limits);
  const instance = await createInstance("tracking", { ...market, ...limits });
  for (const method of ["auto", "mip", "local-branching", "two-stage"]) {
    const parameters = method === "two-stage" ? { generations: 3 } : {};
    const { status, objective } = await solveInline(instance, { method, parameters, iterations: 1000 });
    expect([method, status]).toEqual([method, "optimal"]);
    expect(objective! / optimum).toBeCloseTo(1, 5);
  }
  for (const method of ["lagrangean", "lp"]) {
    const { bound } = await boundInline(instance, { method, iterations: 20 });
    expect(bound).toBeGreaterThan(0);
    expect(bound).toBeLessThanOrEqual(optimum * (1 + 1e-6));
  }
});

test("local branching on sampled stocks finds the optimum, and claims no bound", async () => {
  const market = tinyMarket(3, 7, 15);
  const instance = await createInstance("tracking", { ...market, ...limitSets[0] });
  const result = await solveInline(instance, {
    method: "local-branching",
    parameters: { candidates: 5 },
    iterations: 30,
  });
  expect(result).toMatchObject({ status: "feasible", bound: null });
  expect(result.objective! / investedOptimum(7, meanSquaredError(market), limitSets[0])).toBeCloseTo(1, 5);
});

test.each(["absolute", "downside"] as const)(
  "the least %s error of two stocks is at a kink",
  async (objective) => {
    const market = tinyMarket(5, 6, 12);
    const [returns, target] = [market.prices.map(logReturns), logReturns(market.index)];
    const loss = (value: number) => (objective === "absolute" ? Math.abs(value) : Math.max(0, -value));
    const errors = returns.flatMap((a) =>
      returns.flatMap((b) =>
        [1, ...target.map((value, t) => (value - b[t]) / (a[t] - b[t]))]
          .filter((share) => share >= 0 && share <= 1)
          .map((share) => sum(differences([a, b], target, [share, 1 - share]).map(loss)) / target.length),
      ),
    );
    const instance = await createInstance("tracking", { ...market, holdings: 2, objective });
    for (const method of ["auto", "mip"]) {
      const result = await solveInline(instance, { method, iterations: 1000 });
      expect(result.status).toBe("optimal");
      expect(result.objective).toBeCloseTo(Math.min(...errors), 9);
    }
  },
);

test("an index that four of 200 stocks make up is found, although there are only 30 periods", async () => {
  const { prices } = tinyMarket(7, 200, 31);
  const weights = range(200).map((stock) => ({ 3: 0.4, 50: 0.3, 51: 0.2, 199: 0.1 })[stock] ?? 0);
  const index = range(31).map((t) =>
    Math.exp(
      dot(
        weights,
        prices.map((series) => Math.log(series[t])),
      ),
    ),
  );
  const result = await solveInline(await createInstance("tracking", { prices, index, holdings: 4 }), {
    iterations: 5000,
  });
  expect(result).toMatchObject({ status: "optimal", objective: 0 });
  expect(result.solution!.holdings!.map(({ stock }) => stock)).toEqual([3, 50, 51, 199]);
});

test.each([3, 8])(
  "duplicate and constant columns change nothing but the choice, with %i holdings",
  async (holdings) => {
    const market = tinyMarket(8, 4, 7);
    const distinct = [...market.prices, market.index.map(() => 5)];
    const limits = { holdings, minWeight: 0, maxWeight: 1 };
    const instance = await createInstance("tracking", {
      index: market.index,
      prices: [...distinct, ...distinct],
      ...limits,
    });
    const { objective } = await solveInline(instance, { iterations: 300 });
    expect(
      objective! / investedOptimum(5, meanSquaredError({ ...market, prices: distinct }), limits),
    ).toBeCloseTo(1, 5);
  },
);

test("the decoders give the sets of Strub and Trautmann (2018)", () => {
  const decode = (name: keyof typeof decoders, genes: number[], stocks: number) =>
    decoders[name](
      genes.map((gene) => gene - 1),
      stocks,
    ).map((stock) => stock + 1);
  expect(decode("stepping", [2, 2, 6, 6], 6)).toEqual([2, 3, 6, 1]);
  expect(decode("sorting", [8, 8, 1, 10, 10, 9], 10)).toEqual([1, 2, 3, 10, 9, 8]);
  for (const name of ["stepping", "sorting"] as const)
    expect(decode(name, [4, 4, 4, 4], 4).sort()).toEqual([1, 2, 3, 4]);
});

test.each(["binary", "r3"] as const)(
  "under encoding %s a child has what both parents have, and no more than either",
  (name) => {
    const setting = {
      stocks: 12,
      shortest: 5,
      longest: 5,
      decoder: "stepping",
      exchange: 1,
      removal: 0,
      addition: 0,
    } as const;
    const encoding = encodings[name](setting, new Random(1));
    const feasible = range(50).flatMap(() => {
      const [first, second] = [encoding.draw(), encoding.draw()];
      return encoding.cross(first, second).map((child) => {
        expect(child).toEqual(expect.arrayContaining(first.filter((stock) => second.includes(stock))));
        expect([...first, ...second]).toEqual(expect.arrayContaining([...child]));
        expect(new Set(encoding.mutate(child)).size).toBe(child.length);
        return encoding.decode(child) !== undefined;
      });
    });
    expect(feasible.includes(false)).toBe(name === "binary");
  },
);

test.each(["binary", "r3"])(
  "encoding %s finds the best equally weighted portfolio of three",
  async (encoding) => {
    const market = tinyMarket(3, 7, 15);
    const sets = [...product(range(7).map(() => [0, 1 / 3]))].filter((x) => x.filter(Boolean).length === 3);
    const instance = await createInstance("tracking", { ...market, holdings: 3 });
    const parameters = { encoding, population: 20, generations: 40 };
    const { objective } = await solveInline(instance, { method: "genetic", parameters });
    expect(objective! / Math.min(...sets.map(meanSquaredError(market)))).toBeCloseTo(1, 9);
    await expect(
      solveInline(instance, { method: "genetic", parameters: { encoding, removal: 0.1 } }),
    ).rejects.toThrow('no use for "removal"');
  },
);

test("proximity search asks for gains in proportion to an objective that is below the solvers' tolerances", async () => {
  const { prices, index } = tinyMarket(2, 6, 15);
  const calm = (series: number[]) => series.map((price) => price ** 0.05);
  const market = { prices: prices.map(calm), index: calm(index) };
  const limits = { holdings: 2, minWeight: 0, maxWeight: 1 };
  const optimum = investedOptimum(6, meanSquaredError(market), limits);
  const instance = await createInstance("tracking", { ...market, ...limits });
  const { objective, bound } = await solveInline(instance, { method: "proximity-search", iterations: 3 });
  expect(optimum).toBeLessThan(1e-5);
  expect(objective! / optimum).toBeCloseTo(1, 4);
  expect(bound! / optimum).toBeGreaterThan(0.8);
  expect(bound! / optimum).toBeLessThan(1 + 1e-5);
});

test("the checker names what is wrong", async () => {
  const tickers = ["A", "B", "C"];
  const instance = await createInstance("tracking", {
    ...tinyMarket(1, 3, 5),
    tickers,
    holdings: 2,
    maxWeight: 0.6,
  });
  const violations = async (weights: number[]) => (await checkSolution(instance, { weights })).violations;
  expect(await violations([0.6, 0.4, 0])).toEqual([]);
  expect(await violations([0.7, 0.2, 0.2])).toEqual([
    'The weight of "A" is 0.7, outside 0 to 0.6.',
    "There are 3 holdings, and at most 2 are allowed.",
    "The weights add up to 1.1, not 1.",
  ]);
  expect(await violations([0.6, 0.6, -0.2])).toEqual(['The weight of "C" is -0.2; it must be zero or more.']);
  expect(await violations([1])).toEqual(["There are 1 weights for 3 stocks."]);
});

test("contradictory limits are explained without a search", async () => {
  const instance = await createInstance("tracking", { ...tinyMarket(1, 9, 5), holdings: 4, maxWeight: 0.2 });
  expect(await solveInline(instance)).toMatchObject({
    status: "infeasible",
    message:
      "4 holdings of at most 0.2 each add up to only 0.8, less than 1. Raise --holdings, or raise --max-weight.",
  });
});

test("a result gives the tickers and the annualised errors, and repeats", async () => {
  const instance = await readInstance("tracking", "instances/portfolio/weekly.csv", {
    window: 53,
    holdings: 5,
  });
  const [result, again] = [
    await solveInline(instance, { iterations: 30 }),
    await solveInline(instance, { iterations: 30 }),
  ];
  const solution = result.solution!;
  expect(again.solution).toEqual(solution);
  expect(solution.tickers![0]).toBe("S01");
  expect(solution.inSample!.rootMeanSquare).toBeCloseTo(Math.sqrt(52 * result.objective!), 12);
  const { prices, index } = (instance.data as { market: Record<string, Float64Array> }).market;
  const values = range(27).map((t) =>
    sum(solution.weights.map((weight, i) => (weight * prices[79 * i + 52 + t]) / prices[79 * i + 52])),
  );
  const later = differences([logReturns(values)], logReturns([...index.slice(52)]), [1]);
  expect(solution.outOfSample!.trackingError).toBeCloseTo(
    Math.sqrt(52 * (dot(later, later) / 26 - (sum(later) / 26) ** 2)),
    12,
  );
  const problem = await loadProblem("tracking");
  expect(problem.writers!.csv(instance.data, solution)).toMatch(/^ticker,weight\n(S\d\d,0\.\d+\n){5}$/);
  expect(problem.figures!(instance.data, { ...result, solution }).map(({ kind }) => kind)).toEqual([
    "lines",
    "bars",
  ]);
});
