import { expect, test } from "vitest";
import { checkSolution, createInstance, readInstance } from "../../../../src/problems/instance.js";
import {
  shareByProgramming,
  shareGreedily,
} from "../../../../src/problems/location/pq-median/papers/districts.js";
import type { TradeOffPoint } from "../../../../src/problems/location/pq-median/trade-off.js";
import { list, sum } from "../../../support/cases.js";
import { boundInline } from "../../../support/solve.js";
import { agrees, solveFully, subsets, tinyInput } from "../shared/uncapacitated/tiny.js";

/** The optimum over all sites, upper sites and links between them. */
async function tinyCase(seed: number, plain = false) {
  const { random, sites, costs, input } = tinyInput(seed, 8, 4, 6);
  if (plain) Object.assign(input, { mustOpen: [], openingCosts: list(sites, () => 0) });
  const [p, q, weight] = [random.integer(1, 2), random.integer(1, 2), [0, 0.3, 0.5, 0.9, 1][random.below(5)]];
  const route = (row: number[], j: number, k: number) =>
    row[j] + row[k] === Infinity ? Infinity : weight * row[j] + (1 - weight) * row[k];
  let optimum = Infinity;
  for (const open of subsets(sites, p + q).filter((set) =>
    input.mustOpen.every((site) => set.includes(site)),
  )) {
    for (const upper of subsets(p + q, q)) {
      for (let code = 0; code < q ** (p + q); code++) {
        const link = (slot: number) => open[upper[Math.floor(code / q ** slot) % q]];
        const travel = costs.map((row) => Math.min(...open.map((j, slot) => route(row, j, link(slot)))));
        optimum = Math.min(optimum, sum(travel) + sum(open.map((j) => input.openingCosts[j])));
      }
    }
  }
  return { instance: await createInstance("pq-median", { ...input, p, q, weight }), optimum };
}

test.each([
  ["auto", undefined],
  ["mip", "coherent"],
  ["mip", "routes"],
])("%s %s proves tiny optima under every option", async (method, formulation) => {
  for (let seed = 1; seed <= 16; seed++) {
    const { instance, optimum } = await tinyCase(seed);
    const { status, objective } = await solveFully(instance, { method, formulation });
    expect(status, `seed ${seed}`).toBe(optimum === Infinity ? "infeasible" : "optimal");
    expect(optimum === Infinity || agrees(objective, optimum), `seed ${seed}`).toBe(true);
  }
});

test("the formulation without coherence gives a bound", async () => {
  for (let seed = 1; seed <= 12; seed++) {
    const { instance, optimum } = await tinyCase(seed);
    const { bound } = await boundInline(instance, { method: "lp", formulation: "nested" });
    expect(bound ?? Infinity, `seed ${seed}`).toBeLessThanOrEqual(optimum * (1 + 1e-6));
  }
});

test.each([1, 2, 3, 4])("SAPHIER %i gives checked solutions, most of them optimal", async (variant) => {
  let optimal = 0;
  for (let seed = 1; seed <= 30; seed++) {
    const { instance, optimum } = await tinyCase(seed, true);
    const { objective } = await solveFully(instance, { method: "saphier", parameters: { variant } });
    expect(objective ?? Infinity, `seed ${seed}`).toBeGreaterThanOrEqual(optimum * (1 - 1e-9));
    if (agrees(objective, optimum)) optimal++;
  }
  expect(optimal).toBeGreaterThan(15);
});

test("the dynamic programme sees past a small first saving, where the greedy rule does not", () => {
  const tables = [
    [100, 99, 10],
    [100, 90, 85],
  ].map((costs) => costs.map((cost) => ({ sites: [], cost })));
  expect([shareByProgramming(tables, 4), shareGreedily(tables, 4)]).toEqual([
    [3, 1],
    [1, 3],
  ]);
});

test("the curve runs from the best lower level to the best upper one, with no dominated point", async () => {
  const file = "instances/towns-25.csv";
  const instance = await readInstance("pq-median", file, { p: 4, q: 2 });
  const { details } = await solveFully(instance, { parameters: { curve: 5 }, iterations: 1, gap: 0.5 });
  const curve = details!.tradeOff as TradeOffPoint[];
  const median = async (p: number) =>
    (await solveFully(await readInstance("p-median", file, { p }))).objective!;
  expect(curve[0].lower).toBeCloseTo(await median(6), 3);
  expect(curve.at(-1)!.upper).toBeCloseTo(await median(2), 3);
  expect(curve.length).toBeGreaterThan(1);
  for (let k = 1; k < curve.length; k++) {
    expect(curve[k].lower > curve[k - 1].lower && curve[k].upper < curve[k - 1].upper).toBe(true);
  }
});

const line = { points: list(4, (k) => [k, 0]), p: 1, q: 2 };
const sound = {
  medians: [0, 1, 3],
  upperMedians: [0, 3],
  assignment: [0, 1, 1, 3],
  upperAssignment: [0, 0, 0, 3],
};

test("the checker weighs the two levels", async () => {
  const instance = await createInstance("pq-median", { ...line, weight: 0.25 });
  expect(await checkSolution(instance, sound)).toEqual({ objective: 0.25 * 1 + 0.75 * 3, violations: [] });
});

test.each([
  [{ upperAssignment: [0, 0, 3, 3] }, "not coherent: client 1 and client 2 share site 1"],
  [{ upperMedians: [0, 2], upperAssignment: [0, 0, 0, 2] }, "site 2 is not among the medians"],
  [{ upperMedians: [0], upperAssignment: [0, 0, 0, 0] }, "1 upper medians, but q is 2"],
  [{ upperAssignment: [0, 1, 1, 3] }, "Upper level: The solution sends client 1 to site 1"],
])("the checker finds the fault in %j", async (change, message) => {
  const { violations } = await checkSolution(await createInstance("pq-median", line), {
    ...sound,
    ...change,
  });
  expect(violations.join()).toContain(message);
});

test("what cannot be honoured is named", async () => {
  await expect(createInstance("pq-median", { ...line, p: 3 })).rejects.toThrow(
    "p + q is 5, but there are only 4 sites",
  );
  await expect(createInstance("pq-median", { ...line, q: undefined })).rejects.toThrow(
    "upper sites is missing",
  );
  const forced = await createInstance("pq-median", { ...line, mustOpen: [2] });
  await expect(solveFully(forced, { method: "saphier" })).rejects.toThrow("cannot keep sites open");
});
