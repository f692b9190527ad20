import { expect, test } from "vitest";
import { loadProblem } from "../../../../src/problems/catalogue.js";
import { createInstance } from "../../../../src/problems/instance.js";
import type { Portfolio } from "../../../../src/problems/portfolio/shared/portfolio.js";

/** After the window the stock gains 20% and loses 10%, and the index gains 10% and then nothing. */
const market = {
  prices: [[9, 11, 8, 10, 12, 10.8]],
  index: [95, 104, 90, 100, 110, 110],
  window: 4,
  periodsPerYear: 4,
};

async function outOfSample(name: "enhanced" | "risk-averse", settings: object) {
  const { data } = await createInstance(name, { ...market, ...settings });
  return ((await loadProblem(name)).annotate!(data, { weights: [1] }) as Portfolio).outOfSample;
}

test("enhanced reports measures (1.47) and (1.48) of Gnägi and Strub (2020)", async () => {
  expect(await outOfSample("enhanced", { fixedCost: 0, buyCost: 0 })).toMatchObject({
    valueDeviation: expect.closeTo((4 / 2) * (0.1 + 0.02), 12),
    compoundExcessReturn: expect.closeTo(1.08 ** 2 - 1.1 ** 2, 12),
  });
});

test("risk-averse reports the later variance and the Sharpe ratios", async () => {
  expect(await outOfSample("risk-averse", { interest: 0.01 })).toMatchObject({
    variance: expect.closeTo(0.045, 12),
    sharpeRatio: expect.closeTo((2 * 0.04) / Math.sqrt(0.045), 12),
    indexSharpeRatio: expect.closeTo((2 * 0.04) / Math.sqrt(0.005), 12),
  });
});
