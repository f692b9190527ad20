import { describe, expect, test } from "vitest";
import { MethodRun } from "../../../../../src/framework/method-run.js";
import { createInstance, readInstance } from "../../../../../src/problems/instance.js";
import { checkService } from "../../../../../src/problems/location/shared/check.js";
import { BranchAndBound } from "../../../../../src/problems/location/shared/uncapacitated/auto/branch-and-bound.js";
import { Dual } from "../../../../../src/problems/location/shared/uncapacitated/auto/dual.js";
import { SitingIncumbent } from "../../../../../src/problems/location/shared/uncapacitated/incumbent.js";
import type {
  SitingInstance,
  SitingSolution,
} from "../../../../../src/problems/location/shared/uncapacitated/instance.js";
import { solveInstance } from "../../../../../src/problems/solve.js";
import { Random } from "../../../../../src/runtime/random.js";
import { alone } from "../../../../../src/runtime/team.js";
import { list } from "../../../../support/cases.js";
import { dataFile, noData } from "../../../../support/data.js";
import { boundInline } from "../../../../support/solve.js";
import { agrees, solveFully, tinyCase } from "./tiny.js";

const runOn = (data: SitingInstance) =>
  new MethodRun<SitingSolution>(
    {},
    { team: alone, check: (solution) => checkService(data, solution), report() {} },
  );

describe.each(["p-median", "uflp"] as const)("%s against enumeration", (problem) => {
  test("auto proves the optimum, or that there is no solution", async () => {
    let infeasible = 0;
    for (let seed = 1; seed <= 100; seed++) {
      const { instance, optimum } = await tinyCase(problem, seed);
      const { status, objective } = await solveFully(instance, { iterations: 200 });
      expect(status, `seed ${seed}`).toBe(optimum === Infinity ? "infeasible" : "optimal");
      if (optimum === Infinity) infeasible++;
      else expect(agrees(objective, optimum), `seed ${seed}`).toBe(true);
    }
    expect(infeasible > 0).toBe(problem === "p-median");
  });

  test("the tree reaches the optimum by itself from random sites", async () => {
    for (let seed = 201; seed <= 320; seed++) {
      const { data, optimum } = await tinyCase(problem, seed);
      const run = runOn(data);
      const incumbent = new SitingIncumbent(data, run);
      incumbent.ensure();
      const dual = new Dual(incumbent);
      if (seed % 2 && !run.stopped) dual.advance();
      if (!run.stopped) await new BranchAndBound(incumbent, dual).search(() => true);
      const { status, objective } = run.result();
      expect(
        optimum === Infinity ? status === "infeasible" : agrees(objective, optimum),
        `seed ${seed}`,
      ).toBe(true);
    }
  });

  test("every formulation has the same optimum", async () => {
    const names = problem === "uflp" ? ["strong", "weak", "radius"] : ["revelle-swain", "radius"];
    for (let seed = 1; seed <= 15; seed++) {
      const { instance, optimum } = await tinyCase(problem, seed);
      for (const formulation of names) {
        const { status, objective } = await solveFully(instance, { method: "mip", formulation });
        const right = optimum === Infinity ? status === "infeasible" : agrees(objective, optimum);
        expect(right, `${formulation}, seed ${seed}`).toBe(true);
      }
    }
  });
});

const randomMatrix = (size: number, random = new Random(5)) =>
  list(size, () => list(size, () => random.integer(1, 100)));

test("the Lagrangean bound comes within 0.5% of the linear relaxation, and stays below it", async () => {
  const distances = randomMatrix(40).map((row) => row.map((distance) => distance + 0.5));
  const instance = await createInstance("p-median", { distances, p: 4 });
  const [linear, radius, lagrangean] = await Promise.all([
    boundInline(instance, { method: "lp" }),
    boundInline(instance, { method: "lp", formulation: "radius" }),
    boundInline(instance, { method: "lagrangean" }),
  ]);
  expect(radius.bound).toBeCloseTo(linear.bound!, 5);
  expect(lagrangean.status).toBe("feasible");
  expect(lagrangean.bound).toBeLessThanOrEqual(linear.bound! + 1e-6);
  expect(lagrangean.bound).toBeGreaterThan(0.995 * linear.bound!);
});

test("where the dual works on a sample of the sites, its bound still holds for all of them", async () => {
  const random = new Random(8);
  const points = list(2000, () => [random.next(), random.next()]);
  const demands = list(2000, (k) => 1 + 9 * points[k][0]);
  const data = (await createInstance("p-median", { points, demands, p: 1 })).data as SitingInstance;
  const costAt = ([u, v]: number[]) =>
    points.reduce((sum, [x, y], k) => sum + demands[k] * Math.sqrt((x - u) ** 2 + (y - v) ** 2), 0);
  const optimum = Math.min(...points.map(costAt));
  const incumbent = new SitingIncumbent(data, runOn(data));
  incumbent.ensure();
  const dual = new Dual(incumbent);
  for (let stage = 0; stage < 3; stage++) dual.advance();
  expect(dual.bound).toBeLessThanOrEqual(optimum * (1 + 1e-12));
  expect(dual.bound).toBeGreaterThan(0.98 * optimum);
});

test("exact branches to the solver's optimum where the relaxation leaves a gap", async () => {
  const instance = await createInstance("uflp", { distances: randomMatrix(24), openingCosts: 150 });
  const exact = await solveFully(instance, { method: "exact" });
  expect(exact.details?.nodes).toBeGreaterThan(1);
  expect(exact).toMatchObject({
    status: "optimal",
    objective: (await solveFully(instance, { method: "mip" })).objective,
  });
});

test("two threads repeat a run under an iteration limit", async () => {
  const instance = await createInstance("p-median", { distances: randomMatrix(120), p: 12 });
  const options = { threads: 2, iterations: 3, seed: 4 };
  const [first, second] = [await solveInstance(instance, options), await solveInstance(instance, options)];
  expect(first.stoppedBy).toBe("iterations");
  expect([second.solution, second.bound]).toEqual([first.solution, first.bound]);
});

test.skipIf(noData).each([
  ["p-median", "orlib-pmed/pmed1.txt", 5819],
  ["p-median", "orlib-pmed/pmed6.txt", 7824],
  ["p-median", "orlib-pmed/pmed15.txt", 1729],
  ["uflp", "orlib-uncap/cap71.txt", 932615.75],
  ["uflp", "orlib-uncap/cap133.txt", 893076.712],
  ["uflp", "ufllib-m/MO1", 1305.95141],
] as const)("exact proves the published optimum of %s %s", async (problem, file, optimum) => {
  const result = await solveFully(await readInstance(problem, dataFile(file)), {
    method: "exact",
    iterations: 500,
  });
  expect(result.status).toBe("optimal");
  expect(result.objective).toBeCloseTo(optimum, 2);
});

test("a proof holds where huge costs stand for forbidden pairs", async () => {
  for (let seed = 1; seed <= 12; seed++) {
    const random = new Random(seed);
    const isNear = list(7, (client) => list(8, (site) => site === client || random.next() < 0.3));
    const distances = isNear.map((row) => row.map((near) => (near ? 0 : 1e15 * random.uniform(0.5, 1))));
    const openingCosts = list(8, () => random.uniform(0.001, 0.01));
    const costs = list(256, (set) => {
      const isOpen = (site: number) => (set >> site) & 1;
      const covers = isNear.every((row) => row.some((near, site) => near && isOpen(site)));
      return covers ? openingCosts.reduce((total, cost, site) => total + cost * isOpen(site), 0) : Infinity;
    });
    const instance = await createInstance("uflp", { distances, openingCosts });
    const { bound } = await solveFully(instance, { method: "exact", iterations: 10, seed });
    expect(bound, `seed ${seed}`).toBeLessThanOrEqual(Math.min(...costs) * (1 + 1e-6));
  }
});
