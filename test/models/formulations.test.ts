import { solve, solveLagrangeanDual } from "matheur";
import { expect, test } from "vitest";
import pCenterExample, { data as coverage } from "../../models/capacitated-p-center.js";
import { generalizedAssignment } from "../../models/generalized-assignment.js";
import { indexTracking, market } from "../../models/index-tracking.js";
import { data as clustering, linkedClusters } from "../../models/linked-clusters.js";
import pMedianExample from "../../models/p-median.js";
import { grid } from "../solvers/random-models.js";
import { sum } from "../support/cases.js";

/** Every way to give each of `items` one of `groups`. */
const assignments = (items: number, groups: number) => [
  ...grid(Array(items).fill(0), Array(items).fill(groups - 1)),
];

test("p-median opens the middle house of each village", async () => {
  const { objective, solution } = await solve(pMedianExample());
  expect(objective).toBe(14);
  expect(solution!.values).toMatchObject({ "assign[1,1]": 1, "assign[4,4]": 1, "assign[7,7]": 1 });
});

test("linked clusters cost what the best allowed partition costs, which is more than without links", async () => {
  const names = Object.keys(clustering.stores);
  const stores = Object.values(clustering.stores);
  const costs = assignments(names.length, 2).flatMap((side) => {
    const same = ([a, b]: readonly string[]) => side[names.indexOf(a)] === side[names.indexOf(b)];
    const clusters = [0, 1].map((k) => stores.filter((_, i) => side[i] === k));
    const fit = clusters.every((cluster) => sum(cluster.map(({ demand }) => demand)) <= clustering.capacity);
    if (!fit || !clustering.together.every(same) || clustering.apart.some(same)) return [];
    const cost = (k: number, depot: (typeof stores)[0]) =>
      sum(clusters[k].map(({ x, y }) => Math.hypot(x - depot.x, y - depot.y)));
    return stores.flatMap((a) => stores.filter((b) => b !== a).map((b) => cost(0, a) + cost(1, b)));
  });
  const { objective } = await solve(linkedClusters(clustering).model);
  expect(objective).toBeCloseTo(Math.min(...costs), 6);
  expect(
    (await solve(linkedClusters({ ...clustering, together: [], apart: [] }).model)).objective,
  ).toBeLessThan(objective! - 1);
});

test("capacitated p-center has the radius that enumeration finds", async () => {
  const { distances, demands, capacities, p } = coverage;
  const radii = assignments(demands.length, capacities.length)
    .filter((sites) => new Set(sites).size <= p)
    .filter((sites) =>
      capacities.every((capacity, j) => sum(demands.filter((_, i) => sites[i] === j)) <= capacity),
    )
    .map((sites) => Math.max(...sites.map((j, i) => distances[i][j])));
  expect((await solve(pCenterExample())).objective).toBe(Math.min(...radii));
});

test("index tracking recovers the three stocks of the index", async () => {
  const { model, weight } = indexTracking(market, 3);
  const { status, objective, solution } = await solve(model);
  expect(status).toBe("optimal");
  expect(objective! / 0.001 ** 2).toBeCloseTo(1, 6);
  expect([1, 4, 9].map((i) => solution!.value(weight(i)).toFixed(6))).toEqual([
    "0.500000",
    "0.300000",
    "0.200000",
  ]);
});

test("the Lagrangean dual proves the optimum of a generalised assignment", async () => {
  const costs = [
    [17, 21, 22, 18, 24, 15, 20],
    [23, 16, 21, 16, 17, 16, 19],
    [16, 20, 16, 25, 24, 16, 17],
  ];
  const weights = [
    [8, 15, 14, 23, 8, 16, 8],
    [15, 7, 23, 22, 11, 11, 12],
    [21, 20, 6, 22, 24, 10, 24],
  ];
  const capacities = [30, 32, 29];
  const optimum = Math.min(
    ...assignments(7, 3)
      .filter((agents) =>
        capacities.every((capacity, i) => sum(weights[i].filter((_, j) => agents[j] === i)) <= capacity),
      )
      .map((agents) => sum(agents.map((i, j) => costs[i][j]))),
  );
  const result = await solveLagrangeanDual(generalizedAssignment({ costs, weights, capacities }), {
    iterations: 500,
  });
  expect(result).toMatchObject({ status: "optimal", objective: optimum, bound: optimum });
});
