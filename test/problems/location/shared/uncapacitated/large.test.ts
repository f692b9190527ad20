import { expect, test } from "vitest";
import { indices } from "../../../../../src/collections/arrays.js";
import { MethodRun } from "../../../../../src/framework/method-run.js";
import { createInstance } from "../../../../../src/problems/instance.js";
import { checkService } from "../../../../../src/problems/location/shared/check.js";
import { condensed } from "../../../../../src/problems/location/shared/uncapacitated/arrangement.js";
import { aggregated } from "../../../../../src/problems/location/shared/uncapacitated/auto/aggregation.js";
import { Dual } from "../../../../../src/problems/location/shared/uncapacitated/auto/dual.js";
import { buildCore } from "../../../../../src/problems/location/shared/uncapacitated/core.js";
import { Costs } from "../../../../../src/problems/location/shared/uncapacitated/costs.js";
import { SitingIncumbent } from "../../../../../src/problems/location/shared/uncapacitated/incumbent.js";
import type {
  SitingInstance,
  SitingSolution,
} from "../../../../../src/problems/location/shared/uncapacitated/instance.js";
import { Random } from "../../../../../src/runtime/random.js";
import { alone } from "../../../../../src/runtime/team.js";
import { list, sum } from "../../../../support/cases.js";
import { agrees, solveFully } from "./tiny.js";

const normalPoints = (count: number, dimension: number, random = new Random(count)) =>
  list(count, () => list(dimension, () => random.normal()));
const euclidean = (a: number[], b: number[]) => Math.sqrt(a.reduce((all, x, k) => all + (x - b[k]) ** 2, 0));
const manhattan = (a: number[], b: number[]) => a.reduce((all, x, k) => all + Math.abs(x - b[k]), 0);
const dataOf = async (points: number[][], p: number) =>
  (await createInstance("p-median", { points, p })).data as SitingInstance;

test.each([
  ["euclidean", euclidean],
  ["manhattan", manhattan],
] as const)(
  "with 30 features and %s distances, exact proves the best pair of all",
  async (metric, distance) => {
    const distinct = normalPoints(130, 30);
    const points = [...distinct, ...distinct.slice(0, 20)];
    const demands = list(150, (k) => k % 4);
    const columns = distinct.map((site) => points.map((point, k) => demands[k] * distance(point, site)));
    const optimum = Math.min(
      ...columns.flatMap((a, j) =>
        columns.slice(0, j).map((b) => sum(a.map((cost, k) => Math.min(cost, b[k])))),
      ),
    );
    const instance = await createInstance("p-median", { points, demands, metric, p: 2 });
    expect(new Costs(instance.data as SitingInstance).concentrated).toBe(true);
    const { status, objective } = await solveFully(instance, { method: "exact" });
    expect([status, agrees(objective, optimum)]).toEqual(["optimal", true]);
  },
);

test("a dual that is interrupted at any moment has a valid bound", async () => {
  const points = normalPoints(600, 20);
  const optimum = Math.min(...points.map((site) => sum(points.map((point) => euclidean(point, site)))));
  const data = await dataOf(points, 1);
  const bounds = [2, 5, 8, 12, 40].map((allowed) => {
    let looks = 0;
    const signal = {
      get aborted() {
        return ++looks > allowed;
      },
    };
    const check = (solution: SitingSolution) => checkService(data, solution);
    const run = new MethodRun<SitingSolution>({ signal }, { team: alone, check, report() {} });
    const incumbent = new SitingIncumbent(data, run);
    incumbent.ensure();
    const dual = new Dual(incumbent);
    while (!run.stopped) dual.advance();
    return run.bound / optimum;
  });
  expect(Math.max(...bounds)).toBeLessThanOrEqual(1 + 1e-12);
  expect(bounds.some((bound) => bound > 0.1 && bound < 0.9)).toBe(true);
});

test("a core that reuses an earlier one's lists equals one that is built afresh", async () => {
  const costs = new Costs(await dataOf(normalPoints(100, 10), 3));
  const reach = (shift: number) => new Float64Array(100).map((_, client) => 3 + ((client + shift) % 3) / 2);
  const sites = indices(100).filter((site) => site % 3 > 0);
  const lists = ({ starts, members, costs }: ReturnType<typeof buildCore>) => [
    starts,
    members.slice(0, starts[100]),
    costs.slice(0, starts[100]),
  ];
  const earlier = buildCore(costs, indices(100), reach(0));
  expect(lists(buildCore(costs, sites, reach(1), earlier))).toEqual(lists(buildCore(costs, sites, reach(1))));
});

test("repeated points become one, while p sites and those that must open remain", async () => {
  const points = list(40, (k) => [k % 4, 0]);
  const { siting } = condensed(await dataOf(points, 2));
  expect([siting.space.siteCount, [...siting.weights]]).toEqual([4, [10, 10, 10, 10]]);

  const crowded = await solveFully(await createInstance("p-median", { points, p: 7, mustOpen: [38, 2] }));
  expect(crowded).toMatchObject({ status: "optimal", objective: 0 });
  const start = { medians: [0, 4], assignment: list(40, (k) => (k === 4 ? 4 : 0)) };
  const started = await solveFully(await createInstance("p-median", { points, p: 2 }), { start });
  expect(started).toMatchObject({ status: "optimal", objective: 20 });
});

test("a second cheap site at one point still makes up p", async () => {
  const input = {
    points: [
      [0, 0],
      [0, 0],
      [1, 0],
    ],
    openingCosts: [1, 1, 50],
    p: 2,
  };
  expect(await solveFully(await createInstance("p-median", input))).toMatchObject({ objective: 3 });
});

test("aggregated clients keep the total weight, and price a set of sites within 2%", async () => {
  const costs = new Costs(await dataOf(normalPoints(5000, 2), 3));
  const coarse = aggregated(costs, new Random(1))!;
  expect([coarse.space.clientCount, sum([...coarse.weights])]).toEqual([800, 5000]);
  expect(Math.abs(new Costs(coarse).total([5, 6, 7]) / costs.total([5, 6, 7]) - 1)).toBeLessThan(0.02);
});

test("with many sites, where the annealing strays from p, auto reaches the solver's optimum", async () => {
  const random = new Random(3);
  const points = list(140, () => [random.next(), random.next()]);
  const instance = await createInstance("p-median", { points, p: 52, mustOpen: [0, 1], maxDistance: 0.2 });
  const { objective } = await solveFully(instance, { iterations: 6 });
  expect(agrees(objective, (await solveFully(instance, { method: "mip" })).objective!)).toBe(true);
});
