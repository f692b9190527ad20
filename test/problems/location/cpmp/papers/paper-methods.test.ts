import { describe, expect, test } from "vitest";
import { createInstance, readInstance } from "../../../../../src/problems/instance.js";
import { Random } from "../../../../../src/runtime/random.js";
import { dataFile, noData } from "../../../../support/data.js";
import { boundInline, solveInline } from "../../../../support/solve.js";
import { tinyCase } from "../tiny.js";

const methods = [
  "irma",
  "gnagi-baumann",
  "local-branching",
  "lorena-senne",
  "mulvey-beck",
  "osman-christofides",
];

/** The fifteen stores of Gnägi and Baumann (2021), Table 2. */
const stores = {
  points: [
    12, 31, 10, 91, 61, 50, 26, 50, 94, 34, 39, 12, 58, 13, 78, 72, 5, 78, 35, 64, 27, 82, 79, 42, 50, 21, 41,
    89, 51, 78,
  ],
  demands: [1, 1, 2, 2, 1, 2, 2, 2, 3, 3, 1, 4, 3, 2, 1],
  capacity: 8,
  p: 4,
  selfService: true,
};

function scattered(count: number, p: number, tightness: number) {
  const random = new Random(count);
  const demands = Array.from({ length: count }, () => random.integer(1, 20));
  const capacity = Math.ceil(demands.reduce((sum, demand) => sum + demand) / p / tightness);
  const points = Array.from({ length: 2 * count }, () => random.below(1000));
  return createInstance("cpmp", { points, demands, capacity, p, selfService: true });
}

describe.each(methods)("%s", (method) => {
  test("solves the worked example of Gnägi and Baumann", async () => {
    const result = await solveInline(await createInstance("cpmp", stores), { method });
    expect(result.objective).toBeCloseTo(229.3668, 3);
  });

  test("is sound under every option, or refuses it by name", async () => {
    let solved = 0;
    for (let seed = 1; seed <= 30; seed++) {
      const { instance, optimum } = await tinyCase(seed);
      const parameters = method === "irma" ? { rounds: 5 } : {};
      const result = await solveInline(instance, { method, parameters, iterations: 30 }).catch((error) => {
        expect(error.message, `seed ${seed}`).toMatch(/cannot take this instance/);
      });
      if (!result) continue;
      expect(result.objective ?? Infinity, `seed ${seed}`).toBeGreaterThanOrEqual(optimum - 1e-6);
      expect(result.bound ?? 0, `seed ${seed}`).toBeLessThanOrEqual(optimum + 1e-6);
      if (result.status === "infeasible") expect(optimum, `seed ${seed}`).toBe(Infinity);
      if (result.solution) solved++;
    }
    expect(solved).toBeGreaterThan(5);
  });

  test("repeats itself under an iteration limit", async () => {
    const instance = await scattered(12, 3, 0.7);
    const parameters = method === "irma" ? { rounds: 5 } : {};
    const once = () => solveInline(instance, { method, parameters, iterations: 2, seed: 3 });
    const [first, second] = [await once(), await once()];
    expect(first.solution).not.toBeNull();
    expect(second.solution).toEqual(first.solution);
  });
});

test.each(["lagrangean", "surrogate"])(
  "the %s bound is valid under every option, and tight on the example",
  async (method) => {
    for (let seed = 1; seed <= 60; seed++) {
      const { instance, optimum } = await tinyCase(seed);
      const { bound } = await boundInline(instance, { method, iterations: 60 });
      expect(bound ?? 0, `seed ${seed}`).toBeLessThanOrEqual(optimum + 1e-6);
    }
    expect((await boundInline(await createInstance("cpmp", stores), { method })).bound).toBeGreaterThan(228);
  },
);

test("screening leaves the optimum of IRMA's reduced model as it is", async () => {
  for (const count of [10, 11, 12]) {
    const instance = await scattered(count, 3, 0.75);
    const solve = (screening: boolean) =>
      solveInline(instance, { method: "irma", parameters: { rounds: 1, phases: 2, screening } });
    expect((await solve(true)).objective).toBeCloseTo((await solve(false)).objective!, 5);
  }
});

test("IRMA's regions improve on its reduced model", async () => {
  const instance = await scattered(60, 10, 0.7);
  const parameters = { rounds: 1, r2: true, beta: 1, omega: 18, leastClusters: 3 };
  const reduced = await solveInline(instance, { method: "irma", parameters: { ...parameters, phases: 2 } });
  const whole = await solveInline(instance, { method: "irma", parameters, iterations: 5 });
  expect(whole.objective).toBeLessThan(0.99 * reduced.objective!);
});

test("IRMA widens a reduction that leaves no solution", async () => {
  // Only 5 + 4 + 3 and 6 + 6 fit together, and no exchange of single points leads there from 6 + 5 and 6 + 4 + 3.
  const input = {
    points: [0, 0, 1, 0, 100, 0, 101, 0, 102, 0],
    demands: [6, 5, 6, 4, 3],
    capacity: 12,
    p: 2,
  };
  const instance = await createInstance("cpmp", { ...input, selfService: true });
  const result = await solveInline(instance, { method: "irma", parameters: { alpha: 0.1, rounds: 0 } });
  expect(result.objective).toBe(201);
  expect(result.details?.widenings).toBeGreaterThan(0);
});

test.each(["kmeans++", "capacity-based"])("lists of one median are widened (%s)", async (init) => {
  const parameters = { init, g: 1, starts: 1, local: false, approximateAbove: 0, mipGap: 0.2 };
  const result = await solveInline(await scattered(300, 6, 0.97), { method: "gnagi-baumann", parameters });
  expect(result.status).toBe("feasible");
});

test("each search of Osman and Christofides does at least as well as the one before", async () => {
  const instance = await scattered(40, 5, 0.9);
  const objectives: number[] = [];
  for (const parameters of [
    { variant: "construction" },
    { variant: "descent" },
    { variant: "descent", lambda: 2 },
  ]) {
    objectives.push((await solveInline(instance, { method: "osman-christofides", parameters })).objective!);
  }
  expect(objectives[1]).toBeLessThan(objectives[0]);
  expect(objectives[2]).toBeLessThanOrEqual(objectives[1]);
  const tabu = await solveInline(instance, { method: "osman-christofides", parameters: { variant: "tabu" } });
  expect(tabu.objective).toBeLessThanOrEqual(objectives[1]);
});

test.skipIf(noData).each(["lorena-senne", "mulvey-beck", "osman-christofides"])(
  "%s finds the optimum of OR-Library's first instance",
  async (method) => {
    const instance = await readInstance("cpmp", dataFile("orlib-pmedcap/pmedcap1.txt"), { instance: 1 });
    expect((await solveInline(instance, { method })).objective).toBe(713);
  },
);
