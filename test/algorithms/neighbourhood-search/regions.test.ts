import { expect, test } from "vitest";
import {
  fixAndOptimize,
  optimizeRegions,
  type RegionSearch,
} from "../../../src/algorithms/neighbourhood-search/regions.js";
import { Model } from "../../../src/model/model.js";
import { multiKnapsack } from "./multi-knapsack.js";

const inversions = (list: number[]) => list.flatMap((a, k) => list.slice(k).filter((b) => b < a)).length;

/** Sorts a list by sorting windows of three, until a whole round of windows changes nothing. */
const sorting = (list: number[]): RegionSearch<number[], number> => ({
  start: { solution: list, objective: inversions(list) },
  *regions(state) {
    for (let k = 0; state.failures < list.length; k++) yield k % list.length;
  },
  solve(at, { solution }) {
    const next = solution.toSpliced(at, 3, ...solution.slice(at, at + 3).sort());
    return { solution: next, objective: inversions(next) };
  },
});

test("a rule sees its failures, and the loop claims no bound", async () => {
  const result = await optimizeRegions(sorting([5, 2, 7, 1, 6, 4, 3]));
  expect(result).toMatchObject({ solution: [1, 2, 3, 4, 5, 6, 7], status: "feasible", bound: null });
});

test("an iteration is a region, and a worse solution is not kept", async () => {
  const worse = { ...sorting([2, 1, 3]), solve: () => ({ solution: [3, 2, 1], objective: 3 }) };
  const result = await optimizeRegions(worse, { iterations: 2 });
  expect(result).toMatchObject({ solution: [2, 1, 3], stoppedBy: "iterations", details: { regions: 2 } });
});

test("an abort ends an endless rule", async () => {
  const endless = {
    ...sorting([2, 1]),
    *regions() {
      for (;;) yield 0;
    },
  };
  const result = await optimizeRegions(endless, { signal: AbortSignal.timeout(10) });
  expect(result).toMatchObject({ solution: [1, 2], stoppedBy: "interrupted" });
});

test("integers outside the region keep their values, and the bound is the whole model's", async () => {
  const { model, take, optimum } = multiKnapsack(1, 10);
  const start = new Float64Array(11);
  const result = await fixAndOptimize(model, { start, regions: () => [[take(2), take(7)]] });
  expect([...take.within(result.solution!.columns)]).toEqual([0, 0, 1, 0, 0, 0, 0, 1, 0, 0]);
  expect(result.status).toBe("feasible");
  expect(result.bound).toBeGreaterThanOrEqual(optimum);
});

test("a region of everything proves the optimum", async () => {
  const { model, take, optimum } = multiKnapsack(2, 10, "minimize");
  const result = await fixAndOptimize(model, { regions: () => [[take(0)], take] });
  expect(result.status).toBe("optimal");
  expect(result.objective).toBeCloseTo(optimum, 5);
});

test("a variable of another model is refused", async () => {
  const other = multiKnapsack(1, 3).take;
  const options = { start: new Float64Array(9), regions: () => [other] };
  await expect(fixAndOptimize(multiKnapsack(1, 8).model, options)).rejects.toThrow(/model/);
});

test("the binaries behind a semi-continuous variable are never held", async () => {
  const model = new Model();
  const crews = model.integer("crews", { upper: 2 });
  const output = model.variable("output", { lower: 4, upper: 9, semiContinuous: true });
  model.constrain("staffed", output.le(crews.times(3)));
  model.maximize(output.minus(crews));
  const result = await fixAndOptimize(model, { start: { crews: 0 }, regions: () => [[crews]] });
  expect(result).toMatchObject({ status: "optimal", objective: 4 });
});

test("a misspelt sense is refused", async () => {
  const search = { sense: "max", start: { solution: 0, objective: 0 }, regions: () => [], solve() {} };
  await expect(optimizeRegions(search as never)).rejects.toThrow(/"max" is not a sense/);
});
