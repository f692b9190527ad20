import { describe, expect, test } from "vitest";
import { createInstance, readInstance } from "../../../../src/problems/instance.js";
import { constructions } from "../../../../src/problems/location/p-median/papers/construction.js";
import { ElitePool } from "../../../../src/problems/location/p-median/papers/elite-pool.js";
import {
  initialMembers,
  mergeAndDrop,
  populationSize,
} from "../../../../src/problems/location/p-median/papers/genetic.js";
import { Costs } from "../../../../src/problems/location/shared/uncapacitated/costs.js";
import type { SitingInstance } from "../../../../src/problems/location/shared/uncapacitated/instance.js";
import { NearestTwo } from "../../../../src/problems/location/shared/uncapacitated/swap/nearest-two.js";
import { Random } from "../../../../src/runtime/random.js";
import { list } from "../../../support/cases.js";
import { agrees, costOf, solveFully, subsets, tinyCase } from "../shared/uncapacitated/tiny.js";

const example = await readInstance("p-median", "instances/alp-12.csv", { p: 3 });
const graph = await readInstance("p-median", "instances/graph-100.txt");
const methods = ["auto", "exact", "swap", "hybrid", "genetic", "beam", "alcma", "lloyd"];

test.each(methods)("%s takes identical points, p = 1 and p = n", async (method) => {
  const points = list(6, (k) => (k < 4 ? [2, 2] : [2, 2 + k]));
  for (const [p, optimum] of [
    [1, 9],
    [5, 0],
    [6, 0],
  ]) {
    const { objective, solution } = await solveFully(await createInstance("p-median", { points, p }), {
      method,
    });
    expect(objective).toBe(optimum);
    expect(solution!.medians.map((site) => solution!.assignment[site])).toEqual(solution!.medians);
  }
  const same = await createInstance("p-median", { points: list(5, () => [1, 1]), p: 2 });
  expect((await solveFully(same, { method })).objective).toBe(0);
});

test.each(methods)("%s repeats itself, and never does worse than its start", async (method) => {
  const options = { method, iterations: 2, seed: 9 };
  expect((await solveFully(example, options)).solution).toEqual(
    (await solveFully(example, options)).solution,
  );
  const start = (await solveFully(example)).solution!;
  expect((await solveFully(example, { ...options, start })).objective).toBeCloseTo(236.0727, 4);
});

test.each([
  ...constructions.map((construction) => ["hybrid", { construction, starts: 8 }] as const),
  ["beam", { width: 200 }],
  ["genetic", { population: 60, patience: 100 }],
  ["alcma", { patience: 10, alpha: 0.1 }],
] as const)("%s %j finds tiny optima under every option", async (method, parameters) => {
  for (let seed = 1; seed <= 40; seed++) {
    const { instance, optimum } = await tinyCase("p-median", seed);
    const { objective } = await solveFully(instance, { method, parameters });
    expect(optimum === Infinity ? objective === null : agrees(objective, optimum), `seed ${seed}`).toBe(true);
  }
});

describe("the worked example of Alp, Erkut and Drezner", () => {
  const costs = new Costs(example.data as SitingInstance);

  test("population sizes are the paper's", () => {
    expect([populationSize(12, 3), populationSize(100, 10), populationSize(300, 100)]).toEqual([8, 40, 564]);
  });

  test("the first population has the costs of Table 2", () => {
    const members = initialMembers(12, 3, new Random(1));
    expect(list(8, () => Math.round(costs.total(members.next().value)))).toEqual([
      352, 316, 348, 257, 358, 365, 391, 271,
    ]);
  });

  test.each([
    [[1, 2, 3], [10, 11, 12], [3, 10, 11], 241],
    [[8, 10, 12], [4, 5, 6], [5, 8, 10], 266],
    [[1, 2, 3], [4, 5, 6], [1, 3, 6], 282],
    [[3, 7, 9], [8, 10, 12], [3, 9, 10], 236],
  ])("%j and %j have the child of Table 3", (mother, father, child, cost) => {
    const fromZero = (sites: number[]) => sites.map((site) => site - 1);
    const found = mergeAndDrop(new NearestTwo(costs), fromZero(mother), fromZero(father));
    expect([found.sites, Math.round(found.cost)]).toEqual([fromZero(child), cost]);
  });
});

test("the pool turns away a worse twin, and lets a better one replace its twin", () => {
  const pool = new ElitePool(2);
  const member = (from: number, cost: number) => ({ sites: list(5, (k) => from + k), cost });
  const costsAfter = (from: number, cost: number) => {
    pool.add(member(from, cost));
    return pool.members.map((each) => each.cost);
  };
  expect([
    costsAfter(0, 50),
    costsAfter(3, 60),
    costsAfter(1, 40),
    costsAfter(10, 70),
    costsAfter(20, 80),
    costsAfter(20, 45),
  ]).toEqual([[50], [50], [40], [40, 70], [40, 70], [40, 45]]);
});

test("path-relinking improves on the same starts without it", async () => {
  const random = new Random(2);
  const instance = await createInstance("p-median", {
    points: list(400, () => [random.next(), random.next()]),
    p: 60,
  });
  const [plain, relinked] = await Promise.all(
    [0, 5].map((elites) => solveFully(instance, { method: "hybrid", parameters: { starts: 6, elites } })),
  );
  expect(relinked.objective).toBeLessThan(plain.objective!);
  expect(relinked.objective).toBeLessThan(1.001 * (await solveFully(instance, { gap: 1e-3 })).objective!);
});

test("a beam that holds every set lists exactly those within the margin, with the sites' frequencies", async () => {
  const costs = new Costs(example.data as SitingInstance);
  const near = subsets(12, 3).filter((set) => costs.total(set) <= 1.05 * 236.0727);
  const { details } = await solveFully(example, {
    method: "beam",
    parameters: { width: 220, within: 0.05 },
  });
  expect((details!.alternatives as { medians: number[] }[]).map(({ medians }) => medians).sort()).toEqual(
    near.sort(),
  );
  const share = near.filter((set) => set.includes(2)).length / near.length;
  expect(details!.frequencies).toContainEqual({ site: 2, id: "3", share });
});

test("a beam of width 1 is greedy addition", async () => {
  const costs = new Costs(graph.data as SitingInstance);
  const sites: number[] = [];
  while (sites.length < 10) {
    const values = list(100, (site) => costs.total([...sites, site]));
    sites.push(values.indexOf(Math.min(...values)));
  }
  expect((await solveFully(graph, { method: "beam", parameters: { width: 1 } })).objective).toBe(
    costs.total(sites),
  );
});

test.each(["alc", "lc"])("what limit crossing (%s) fixes holds for every optimum", async (variant) => {
  let fixed = 0;
  for (let seed = 1; seed <= 50; seed++) {
    const tiny = await tinyCase("p-median", seed);
    if (tiny.optimum === Infinity) continue;
    const { details } = await solveFully(tiny.instance, {
      method: "alcma",
      parameters: { variant, patience: 3 },
    });
    const { backbone, fat } = details as { backbone: number[]; fat: number };
    const optima = subsets(tiny.sites, tiny.p).filter(
      (set) => costOf(tiny, set) <= tiny.optimum * (1 + 1e-12),
    );
    for (const set of optima) expect(set, `seed ${seed}`).toEqual(expect.arrayContaining(backbone));
    expect(fat, `seed ${seed}`).toBeLessThanOrEqual(tiny.sites - new Set(optima.flat()).size);
    fixed += backbone.length + fat;
  }
  expect(fixed).toBeGreaterThan(60);
});

describe("lloyd", () => {
  const random = new Random(4);
  const points = list(120, (k) => [10 * (k % 4) + random.normal(), random.normal()]);

  test.each(["dla", "dla-fp", "dla-bp", "vs"])(
    "%s finds four clear groups from the greedy start and the multistart",
    async (variant) => {
      const instance = await createInstance("p-median", { points, p: 4, metric: "squared" });
      const optimum = (await solveFully(instance)).objective!;
      for (const start of ["greedy", "multi"]) {
        expect(
          (await solveFully(instance, { method: "lloyd", parameters: { variant, start } })).objective,
        ).toBeCloseTo(optimum, 6);
      }
    },
  );

  test("keeps a site that must open, and refuses a matrix", async () => {
    const instance = await createInstance("p-median", { points, p: 4, mustOpen: [7] });
    const { solution } = await solveFully(instance, { method: "lloyd", parameters: { start: "greedy" } });
    expect(solution!.medians).toContain(7);
    await expect(solveFully(graph, { method: "lloyd" })).rejects.toThrow("Centroids need coordinates");
  });
});
