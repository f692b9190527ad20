import { describe, expect, test } from "vitest";
import {
  fixAndOptimize,
  kernelSearch,
  proximitySearch,
  relaxAndFix,
  sizeReduction,
} from "../../../src/algorithms/neighbourhood-search/index.js";
import type { ModelSearchOptions } from "../../../src/algorithms/neighbourhood-search/model-search.js";
import type { Model } from "../../../src/model/model.js";
import { multiKnapsack } from "./multi-knapsack.js";
import { kinds, marketSplit, tinyModel } from "./tiny-models.js";

const drivers = {
  kernelSearch,
  relaxAndFix,
  proximitySearch,
  fixAndOptimize,
  sizeReduction: (model: Model, options: ModelSearchOptions) => sizeReduction(model, options),
};

describe.each(Object.entries(drivers))("%s", (name, drive) => {
  // Without the root node the driver itself has to do the work.
  test.each(kinds)("gives true solutions and bounds of %s models", async (kind) => {
    if (name === "proximitySearch" && kind === "general") {
      await expect(drive(tinyModel(1, "general").model, {})).rejects.toThrow(/binar/);
      return;
    }
    // Proximity search needs binaries, which these kinds do not have otherwise.
    const binary = name === "proximitySearch" && ["quadratic", "sos"].includes(kind);
    for (let seed = 1; seed <= 4; seed++) {
      const { model, x, sign, optimum, holds } = tinyModel(seed, kind, { binary });
      const { status, objective, bound, solution } = await drive(model, { seed, root: false });
      if (optimum === null) {
        expect(status).toBe("infeasible");
        continue;
      }
      expect(holds([...x].map((each) => solution?.value(each) as number))).toBe(true);
      expect(sign * (bound as number)).toBeLessThanOrEqual(sign * optimum + 1e-6);
      if (name !== "relaxAndFix")
        expect([status, objective]).toEqual(["optimal", expect.closeTo(optimum, 5)]);
    }
  });

  test("is repeatable, and reports a bound from the start", async () => {
    const run = () => drive(marketSplit(4, 30).model, { iterations: 2, stepNodeLimit: 10, root: false });
    const [first, second] = [await run(), await run()];
    expect(first).toMatchObject({ bound: 0, stoppedBy: "iterations" });
    expect(second.solution?.columns).toEqual(first.solution?.columns);
  });
});

test("relax and fix takes the caller's stages, and with one stage is exact", async () => {
  const { model, take, optimum } = multiKnapsack(3, 12);
  const items = [...take];
  const staged = await relaxAndFix(model, {
    stages: [items.slice(0, 4), items.slice(4, 8), items.slice(8)],
    lookahead: 0,
    root: false,
  });
  expect(staged.details).toMatchObject({ stages: 3 });
  expect(staged.objective).toBeLessThanOrEqual(optimum + 1e-6);
  expect((await relaxAndFix(model, { stages: 1, root: false })).objective).toBeCloseTo(optimum, 6);
});

test("proximity search with a fixed improvement ends within that of the optimum, and says so", async () => {
  const { model, optimum } = multiKnapsack(5, 12);
  const { objective, bound } = await proximitySearch(model, { improvement: 20, root: false });
  expect(optimum - (objective as number)).toBeLessThan(20);
  expect(bound).toBeGreaterThanOrEqual(optimum - 1e-6);
  expect(bound).toBeLessThanOrEqual((objective as number) + 20 + 1e-6);
});

test("settings that make no sense are refused by name", async () => {
  const { model } = multiKnapsack(1, 5);
  await expect(kernelSearch(model, { bucketSize: 0 })).rejects.toThrow(/bucketSize/);
  await expect(relaxAndFix(model, { stages: 1.5 })).rejects.toThrow(/stages/);
  await expect(proximitySearch(model, { improvement: -1 })).rejects.toThrow(/improvement/);
});
