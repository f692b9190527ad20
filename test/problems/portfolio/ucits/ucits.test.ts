import { expect, test } from "vitest";
import { checkSolution, createInstance, readInstance } from "../../../../src/problems/instance.js";
import { Random } from "../../../../src/runtime/random.js";
import { dataFile, noData } from "../../../support/data.js";
import { solveInline } from "../../../support/solve.js";
import { investedOptimum, meanSquaredError, range, tinyMarket } from "../shared/tiny.js";

test.each(range(12))(
  "under random limits auto and both formulations agree with enumeration (%i)",
  async (seed) => {
    const random = new Random(seed);
    const pick = (...values: number[]) => values[random.below(values.length)];
    const limits = {
      holdings: pick(3, 4, 5),
      minWeight: pick(0, 0.1, 0.22),
      maxWeight: pick(0.3, 0.45),
      largeWeight: pick(0.15, 0.2),
      largeTotal: pick(0.45, 0.7, 0.85),
    };
    const market = tinyMarket(seed, 5, 12);
    const optimum = investedOptimum(5, meanSquaredError(market), limits);
    const instance = await createInstance("ucits", { ...market, ...limits });
    for (const choice of [
      {},
      { method: "mip", formulation: "m-st" },
      { method: "mip", formulation: "m-stpk" },
    ]) {
      const { status, objective } = await solveInline(instance, { ...choice, iterations: 1000 });
      expect(status).toBe(optimum < Infinity ? "optimal" : "infeasible");
      if (objective !== null) expect(objective / optimum).toBeCloseTo(1, 5);
    }
  },
);

test("the rule takes sixteen stocks, four at 10% and twelve at 5%", async () => {
  const market = tinyMarket(1, 18, 30);
  const tooFew = await solveInline(await createInstance("ucits", { ...market, holdings: 15 }));
  expect(tooFew.message).toMatch(/It takes 16 holdings, not 15.*Raise --holdings/);
  const instance = await createInstance("ucits", { ...market, holdings: 16 });
  const { solution } = await solveInline(instance, { iterations: 20 });
  expect(solution!.holdings!.map(({ weight }) => weight.toFixed(6))).toEqual(
    range(16).map((k) => (k < 4 ? "0.100000" : "0.050000")),
  );
  await expect(solveInline(instance, { method: "genetic" })).rejects.toThrow(
    /equal weights, which take 20 holdings/,
  );
  const { violations } = await checkSolution(instance, {
    weights: range(18).map((k) => (k < 16 ? 1 / 16 : 0)),
  });
  expect(violations).toEqual(["The weights above 0.05 add up to 1, and at most 0.4 is allowed."]);
});

const published = async (file: number, holdings: number, options: Parameters<typeof solveInline>[1]) => {
  const instance = await readInstance("ucits", dataFile(`orlib-indtrack/indtrack${file}.txt`), { holdings });
  return Number((1e5 * 103 * (await solveInline(instance, options as object)).objective!).toFixed(1));
};

test.skipIf(noData)("auto reaches the proven optima of Strub and Trautmann (2018)", async () => {
  expect(await published(1, 20, { iterations: 200 })).toBe(56.1);
  expect(await published(1, 31, { iterations: 50 })).toBe(47.3);
});

test.skipIf(noData).each(["stepping", "sorting"])(
  "the genetic algorithm nears their 194.2 with the %s decoder",
  async (decoder) => {
    const value = await published(1, 20, { method: "genetic", parameters: { decoder, generations: 100 } });
    expect(value).toBeGreaterThanOrEqual(194.2);
    expect(value).toBeLessThan(1.02 * 194.2);
  },
);
