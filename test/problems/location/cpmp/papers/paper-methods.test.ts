import { describe, expect, test } from "vitest";
import { createInstance, readInstance } from "../../../../../src/problems/instance.js";
import { selectClusters } from "../../../../../src/problems/location/cpmp/papers/gnagi-baumann/local-phase.js";
import { capclust } from "../../../../../src/problems/location/cpmp/papers/parts/alternation.js";
import { InterchangeState } from "../../../../../src/problems/location/cpmp/papers/parts/interchange.js";
import { dataFile, noData } from "../../../../support/data.js";
import { boundInline, solveInline } from "../../../../support/solve.js";
import { tinyCase } from "../tiny.js";
import { contextFor, scattered, stores } from "./cases.js";

const methods = [
  "irma",
  "gnagi-baumann",
  "local-branching",
  "lorena-senne",
  "mulvey-beck",
  "osman-christofides",
];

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
      if (optimum < Infinity) expect(bound, `seed ${seed}`).toBeLessThanOrEqual(optimum + 1e-6);
    }
    expect((await boundInline(await createInstance("cpmp", stores), { method })).bound).toBeGreaterThan(228);
  },
);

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
  expect(result.solution?.assignment[0]).toBe(result.solution?.assignment[2] ?? NaN);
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

test.skipIf(noData)("the construction of Osman and Christofides gives values of their Table 1", async () => {
  const parameters = { variant: "construction" };
  for (const [number, value] of Object.entries({
    1: 786,
    2: 816,
    3: 972,
    4: 891,
    7: 968,
    8: 945,
    9: 752,
    10: 1017,
  })) {
    const instance = await readInstance("cpmp", dataFile("orlib-pmedcap/pmedcap1.txt"), {
      instance: Number(number),
    });
    expect((await solveInline(instance, { method: "osman-christofides", parameters })).objective).toBe(value);
  }
});

test("a scan of interchanges that begins after a move goes round once, and ends with it", () => {
  const context = contextFor(stores);
  const state = new InterchangeState(context, capclust(context, [0, 1, 4, 7])!);
  const positions = (after?: number) => {
    const seen: number[] = [];
    state.scan([0, 1, 2, 3], 1, ({ position }) => seen.push(position) > 0, after);
    return seen;
  };
  const all = positions();
  const middle = all[all.length >> 1];
  expect(positions(middle)).toEqual([
    ...all.filter((at) => at > middle),
    ...all.filter((at) => at <= middle),
  ]);
  expect(middle).toBeLessThan(all.at(-1)!);
});

test("the annealing cools faster with γ = 0, and still finds the optimum of the example", async () => {
  const instance = await createInstance("cpmp", stores);
  const solve = (gamma: number) =>
    solveInline(instance, { method: "osman-christofides", parameters: { gamma, runs: 3 }, iterations: 600 });
  expect(await solve(0)).toMatchObject({ stoppedBy: "finished", objective: expect.closeTo(229.3668, 3) });
  expect((await solve(1e6)).stoppedBy).toBe("iterations");
});

test("Gnägi and Baumann's regions begin at the emptiest cluster or any, and grow as a ball or a queue", () => {
  const places = [0, 10, 13, 17, 5];
  const demands = [5, 1, 5, 5, 5];
  const context = contextFor({
    points: places.map((x) => [x]),
    demands,
    capacity: 9,
    p: 5,
    selfService: true,
  });
  const everyone = [0, 1, 2, 3, 4];
  const select = (firstCluster, shape, marked: number[] = []) =>
    selectClusters(
      context,
      { medians: everyone, assignment: everyone },
      { firstCluster, shape, clusters: 3, marked: new Set(marked) },
    );
  expect(select("unused-capacity", "ball")).toEqual([1, 2, 4]);
  expect(select("unused-capacity", "queue")).toEqual([1, 2, 3]);
  const firsts = Array.from({ length: 40 }, () => select("random", "ball", [1, 2])[0]);
  expect(new Set(firsts)).toEqual(new Set([0, 3, 4]));
});
