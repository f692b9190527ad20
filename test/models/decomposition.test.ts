import { readFileSync } from "node:fs";
import { dantzigWolfeBound, readInstance, solve, solveByBranchAndPrice } from "matheur";
import { expect, test } from "vitest";
import { assignJobs } from "../../models/assignment-by-decomposition.js";
import bins, { binPacking } from "../../models/bin-packing.js";
import warehouses from "../../models/warehouses.js";
import { matheur } from "../cli/support.js";
import { sourceOf } from "../support/files.js";

test("seven items of which a bin holds two need 3.5 bins by patterns, and 4 in truth", async () => {
  const model = binPacking({ capacity: 100, sizes: [34, 35, 36, 37, 38, 39, 40] });
  expect((await solve(model, { relax: true })).objective).toBeCloseTo(2.59, 6);
  expect((await dantzigWolfeBound(model)).bound).toBeCloseTo(3.5, 5);
  expect(await solveByBranchAndPrice(model)).toMatchObject({ status: "optimal", objective: 4 });
});

test("the command line packs the bundled file", async () => {
  const [, capacity, ...sizes] = readFileSync("instances/bins.txt", "utf8").trim().split("\n").map(Number);
  const { json } = await matheur(
    "solve models/bin-packing.ts instances/bins.txt --method branch-and-price --json",
  );
  const loads = new Map<string, number>();
  for (const [name, value] of Object.entries(json.solution.values)) {
    const [, item, bin] = /^put\[(\d+),(\d+)\]$/.exec(name) ?? [];
    if (bin && value === 1) loads.set(bin, (loads.get(bin) ?? 0) + sizes[Number(item)]);
  }
  expect(json).toMatchObject({
    status: "optimal",
    objective: loads.size,
    details: { blocks: 30, linkingRows: 30 },
  });
  expect(Math.max(...loads.values())).toBeLessThanOrEqual(capacity);
  expect([...loads.values()].reduce((a, b) => a + b)).toBe(sizes.reduce((a, b) => a + b));
});

test("one line of decomposition finds the best assignment", async () => {
  const costs = [
    [8, 3, 2, 9, 4, 6],
    [1, 7, 5, 2, 8, 3],
    [6, 4, 9, 5, 1, 7],
  ];
  const weights = costs.map((row) => row.map((cost) => 10 - cost));
  const capacities = [9, 12, 10];
  let least = Infinity;
  for (let code = 0; code < 3 ** 6; code++) {
    const agents = costs[0].map((_, job) => Math.floor(code / 3 ** job) % 3);
    const load = (agent: number) =>
      agents.reduce((sum, a, job) => sum + (a === agent ? weights[a][job] : 0), 0);
    if (capacities.some((capacity, agent) => load(agent) > capacity)) continue;
    least = Math.min(
      least,
      agents.reduce((sum, a, job) => sum + costs[a][job], 0),
    );
  }
  const result = await assignJobs({ costs, weights, capacities });
  expect(result).toMatchObject({ status: "optimal", objective: least });
  expect(result.structure.description).toBe(
    "The named rows leave 3 blocks (knapsack) and 6 linking rows: done.",
  );
});

test("the readers refuse numbers that the header leaves over", async () => {
  // A cutting-stock file has a quantity after each size.
  await expect(readInstance(bins, sourceOf("2\n100\n40 3\n30 5\n"))).rejects.toThrow(
    "line 4: Expected the end",
  );
  await expect(readInstance(warehouses, sourceOf("1 1\n9 5\n2 3\n4 1\n"))).rejects.toThrow(
    "line 4: Expected the end",
  );
});
