import { describe, expect, test } from "vitest";
import { createInstance } from "../../../../../src/problems/instance.js";
import { solveInline } from "../../../../support/solve.js";
import { tinyCase } from "../tiny.js";
import { scattered, stores } from "./cases.js";

const subsolvers = ["mip", "screening", "exact"];

test.each([
  { alpha: 0.8 },
  { alpha: 1, r1: "client", r2: true, beta: 2 },
  { alpha: 1, r1: "site", r2: true, beta: 1 },
])("every subsolver finds the same optimum of IRMA's model under %o", async (reduction) => {
  let cutOff = 0;
  for (const [count, selfService] of [
    [13, true],
    [12, false],
  ] as const) {
    const instance = await scattered(count, 4, 0.85, selfService);
    const parameters = { ...reduction, rounds: 1, phases: 2 };
    const objectiveOf = async (options: object) =>
      (await solveInline(instance, { ...options, timeLimit: 100 })).objective!;
    const objectives: number[] = [];
    for (const subsolver of subsolvers)
      objectives.push(await objectiveOf({ method: "irma", parameters: { ...parameters, subsolver } }));
    expect(objectives).toEqual(subsolvers.map(() => expect.closeTo(objectives[0], 5)));
    if (objectives[0] > (await objectiveOf({ method: "exact" })) + 1e-3) cutOff++;
  }
  // Otherwise a subsolver could ignore the reductions, and pass.
  expect(cutOff).toBeGreaterThan(0);
});

describe.each(["irma", "gnagi-baumann", "local-branching"])("%s", (method) => {
  test.each(subsolvers)("names the subsolver %s, and its phases' gains add up", async (subsolver) => {
    const parameters = { irma: { rounds: 1 }, "gnagi-baumann": { starts: 1, nTarget: 7 } }[method];
    const instance = await createInstance("cpmp", stores);
    const { status, objective, details } = await solveInline(instance, {
      method,
      parameters: { ...parameters, subsolver },
    });
    expect(objective).toBeCloseTo(229.3668, 3);
    expect(details?.subsolver).toBe(subsolver);
    const [first, ...later] = Object.values<Record<string, number>>(details?.phases as never);
    if (status !== "optimal") expect(later.length).toBeGreaterThan(0);
    expect(later.reduce((left, { gain }) => left - gain, first.objective)).toBeCloseTo(objective!, 6);
    for (const { gain, heuristicGain = 0 } of later)
      expect(heuristicGain).toBeLessThanOrEqual(subsolver === "mip" ? 0 : gain + 1e-9);
  });

  test("repeats itself with the exact subsolver under an iteration limit", async () => {
    const instance = await scattered(40, 8, 0.9);
    const parameters = {
      irma: { rounds: 2, r2: true, beta: 2 },
      "gnagi-baumann": { starts: 1, nTarget: 15, mipGap: 0.1 },
    }[method];
    const once = () =>
      solveInline(instance, { method, parameters: { ...parameters, subsolver: "exact" }, iterations: 2 });
    expect((await once()).solution).toEqual((await once()).solution ?? {});
  });
});

test("with the exact subsolver, local branching agrees with enumeration, and the others are sound", async () => {
  const solved = { irma: 0, "gnagi-baumann": 0 };
  for (let seed = 1; seed <= 60; seed++) {
    const { instance, input, optimum } = await tinyCase(seed);
    const solve = (method: string, more: object) =>
      solveInline(instance, { method, parameters: { subsolver: "exact", ...more } });
    const { status, objective } = await solve("local-branching", { radius: 2 });
    expect(status, `seed ${seed}`).toBe(optimum === Infinity ? "infeasible" : "optimal");
    expect(objective ?? Infinity, `seed ${seed}`).toBeCloseTo(optimum, 6);
    if (seed > 30 || input.minLoad || !input.selfService) continue;
    for (const [method, more] of [
      ["irma", { rounds: 2 }],
      ["gnagi-baumann", { l: 1 }],
    ] as const) {
      const found = (await solve(method, more)).objective;
      if (found === null) continue;
      expect(found, `${method}, seed ${seed}`).toBeGreaterThanOrEqual(optimum - 1e-6);
      solved[method]++;
    }
  }
  for (const [method, count] of Object.entries(solved)) expect(count, method).toBeGreaterThan(5);
});

test("an exact neighbourhood holds only the medians within its radius", async () => {
  const instance = await scattered(24, 4, 0.6);
  const start = (await solveInline(instance, { method: "irma", parameters: { rounds: 1, phases: 1 } }))
    .solution!;
  const after = (subsolver: string) =>
    solveInline(instance, {
      method: "local-branching",
      start,
      iterations: 1,
      parameters: { subsolver, radius: 2 },
    });
  const exact = await after("exact");
  expect(exact.solution!.medians.filter((site) => !start.medians.includes(site))).toHaveLength(1);
  expect(exact.objective).toBeCloseTo((await after("mip")).objective!, 5);
});

test.each([
  [{}, "screening", true],
  [{ screening: false }, "mip", true],
  [{ auction: false }, "screening", false],
  [{ subsolver: "mip" }, "mip", false],
])(
  "Gnägi and Baumann with %o take the subsolver %s; the auction is used: %s",
  async (given, subsolver, bids) => {
    const parameters = { ...given, local: false, starts: 1 };
    const { details } = await solveInline(await scattered(30, 3, 0.5), {
      method: "gnagi-baumann",
      parameters,
    });
    expect(details).toMatchObject({ subsolver, assignments: bids ? { bySolver: 0 } : { byAuction: 0 } });
  },
);

test.each([
  ["irma", { parameters: { screening: false, subsolver: "exact" } }, "Leave out screening"],
  ["local-branching", { parameters: { binaries: "all", subsolver: "exact" } }, "Leave out binaries=all"],
  ["local-branching", { formulation: "weak", parameters: { subsolver: "exact" } }, "Leave out --formulation"],
])("%s refuses %j", async (method, options, remedy) => {
  await expect(solveInline(await createInstance("cpmp", stores), { method, ...options })).rejects.toThrow(
    remedy,
  );
});
