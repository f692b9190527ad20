import { expect, test } from "vitest";
import { createInstance, readInstance } from "../../../../../src/problems/instance.js";
import { ClusterMaster } from "../../../../../src/problems/location/cpmp/papers/columns/cluster-master.js";
import {
  assignClients,
  repairRelaxation,
} from "../../../../../src/problems/location/cpmp/papers/columns/primal-heuristic.js";
import { Allocation } from "../../../../../src/problems/location/cpmp/papers/parts/allocation.js";
import { dataFile, noData } from "../../../../support/data.js";
import { boundInline, solveInline } from "../../../../support/solve.js";
import { tinyCase } from "../tiny.js";
import { contextFor } from "./cases.js";

test.each([
  { branching: "assignments" },
  { branching: "assignments", starts: 0, subgradientSteps: 0, smoothing: 0.5 },
  { branching: "variables", starts: 0, multiplePricing: "exchanges" },
])("branch-and-price with %o agrees with enumeration", async (parameters) => {
  let branched = 0;
  for (let seed = 1; seed <= 70; seed++) {
    const { instance, input, optimum } = await tinyCase(seed);
    const solving = solveInline(instance, { method: "branch-and-price", parameters });
    if (input.minLoad) {
      await expect(solving).rejects.toThrow("minimum load");
      continue;
    }
    const { status, objective, details } = await solving;
    expect(status, `seed ${seed}`).toBe(optimum === Infinity ? "infeasible" : "optimal");
    expect(objective ?? Infinity, `seed ${seed}`).toBeCloseTo(optimum, 6);
    if (Number(details?.nodes) > 1) branched++;
  }
  expect(branched).toBeGreaterThan(0);
});

test("every variant of column generation ends at a valid bound that meets its master", async () => {
  const variants = [{}, { surrogate: false }, { start: "lagrangean" }];
  let tight = 0;
  for (let seed = 1; seed <= 40; seed++) {
    const { instance, optimum } = await tinyCase(seed);
    for (const variant of variants) {
      const parameters = { startColumns: 5, ...variant };
      const { status, bound, details } = await boundInline(instance, {
        method: "column-generation",
        parameters,
      });
      if (status === "infeasible") {
        expect(optimum, `seed ${seed}`).toBe(Infinity);
        continue;
      }
      expect(bound, `seed ${seed}`).toBeLessThanOrEqual(optimum + 1e-6);
      if (optimum === Infinity) continue;
      expect(bound, `seed ${seed}`).toBeGreaterThanOrEqual(Number(details?.master) * (1 - 2e-6) - 1e-9);
      if (bound! > optimum - 1e-4) tight++;
    }
  }
  expect(tight).toBeGreaterThan(40);
});

test("column generation stays below the optimum where the Lagrangean knows more than its master", async () => {
  // Seed 118 has a site whose greedy top-up is not its best cluster. In seed 635 the master opens a site twice.
  for (const seed of [26, 77, 84, 99, 118, 635]) {
    const { input, optimumOf } = await tinyCase(seed);
    const meanLoad = input.demands.reduce((sum, demand) => sum + demand) / input.p;
    for (const minLoad of [0, 0.85 * meanLoad]) {
      const instance = await createInstance("cpmp", { ...input, minLoad });
      const parameters = { startColumns: 20 };
      const { bound } = await boundInline(instance, { method: "column-generation", parameters });
      expect(bound, `seed ${seed}`).toBeLessThanOrEqual(optimumOf({ minLoad }) + 1e-6);
      expect(bound, `seed ${seed}`).toBeGreaterThan(0.5 * optimumOf({ minLoad }));
    }
  }
});

test.skipIf(noData).each([
  ["p550-3", 749, 751],
  ["p1650-1", 296, 298],
  ["p2050-7", 357, 358],
])("branch-and-price on %s has the paper's root bound and optimum", async (name, root, optimum) => {
  const instance = await readInstance("cpmp", dataFile(`ceselli/${name}.txt`));
  const result = await solveInline(instance, { method: "branch-and-price", timeLimit: 100 });
  expect(result).toMatchObject({ status: "optimal", objective: optimum });
  expect(Math.ceil(Number(result.details?.rootBound) - 1e-6)).toBe(root);
});

const twoSites = (points: number[], demands: number[], capacity: number) =>
  contextFor({ points: points.map((x) => [x]), sites: [[0], [10]], demands, capacity, p: 2 });

test("multiple pricing by exchanges lists those that fit and lose little", () => {
  const { instance } = twoSites([1, 2, 3, 4, 9], [2, 2, 2, 4, 2], 5);
  const master = new ClusterMaster(instance, true);
  const multipliers = new Float64Array(5).fill(10);
  const within = (margin: number) =>
    master
      .exchanges(master.column(0, [0, 1]).data, multipliers, margin)
      .map(({ data }) => data.clients.join());
  expect(within(1)).toEqual(["0,2"]);
  expect(within(3)).toEqual(["1,2", "0,2"]);
});

test("the primal heuristic follows the desirabilities, and ejects a lighter client for one that fits nowhere", () => {
  const contrary = assignClients(new Allocation(twoSites([1, 9], [1, 1], 1), [0, 1]), (_i, _j, cost) => cost);
  expect([...contrary.clusterOf]).toEqual([1, 0]);
  // The first two go to their own sites by regret, which leaves no room for the third.
  const ejected = assignClients(new Allocation(twoSites([0, 10, 5], [2, 3, 4], 5), [0, 1]));
  expect([...ejected.clusterOf]).toEqual([1, 1, 0]);
});

test("the Lagrangean heuristic keeps the clients that the relaxation serves once", () => {
  // Regret alone gives site 0 to client 0, and no single shift or swap leads on from there.
  const context = twoSites([0, 1, 1], [2, 1, 1], 2);
  repairRelaxation(context, [
    { site: 0, clients: Int32Array.of(1, 2), cost: 2 },
    { site: 1, clients: Int32Array.of(), cost: 0 },
  ]);
  expect(context.objective).toBe(12);
});
