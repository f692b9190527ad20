import { expect, test } from "vitest";
import {
  acceptanceThreshold,
  geometricCooling,
  OverloadPenalties,
  partitionCrossover,
} from "../../../src/algorithms/local-search/index.js";
import { indexList, total } from "../../../src/collections/arrays.js";
import { Random } from "../../../src/runtime/random.js";

test("cooling falls by equal factors from the first temperature to the last", () => {
  expect([0, 0.5, 1].map(geometricCooling(8, 2))).toEqual([8, 4, 2]);
  expect([0, 0.5, 1].map(geometricCooling(0, 0))).toEqual([0, 0, 0]);
  expect(() => geometricCooling(NaN, 1)).toThrow("Temperatures must be zero or more");
});

test("the threshold accepts a worse move with the Metropolis probability", () => {
  const random = new Random(1);
  const accepted = indexList(20_000).filter(() => 3 < acceptanceThreshold(2, random));
  expect(accepted.length / 20_000).toBeCloseTo(Math.exp(-3 / 2), 2);
});

test("penalty weights follow the overloads, within their limits", () => {
  const penalties = new OverloadPenalties([4, 4], { minimum: 1, maximum: 10 });
  penalties.update((capacity) => capacity === 0, 2, 0.5);
  expect([penalties.cost(0, 3), penalties.cost(1, 3), penalties.cost(0, -3)]).toEqual([24, 6, 0]);
  for (let round = 0; round < 2; round++) penalties.update((capacity) => capacity === 0, 2, 0.5);
  expect([...penalties.weights]).toEqual([10, 1]);
});

test("a weight settles where its capacity is overloaded for the share asked", () => {
  const random = new Random(1);
  const penalties = new OverloadPenalties([1]);
  // Overloaded with probability 1 / weight, which is a quarter at 4.
  const isOverloaded = () => random.next() < 1 / penalties.weights[0];
  for (let round = 0; round < 50_000; round++) penalties.adapt(isOverloaded, 0.25, 0.001);
  expect(penalties.weights[0]).toBeCloseTo(4, 0);
});

test("crossover finds the cheapest partition of the parents' clusters that keeps their common owners", () => {
  const [items, p] = [9, 5];
  let improved = 0;
  for (let seed = 0; seed < 150; seed++) {
    const random = new Random(seed);
    const parent = () => {
      const starts = [...random.sample(items - 1, p - 1)];
      return {
        clusters: indexList(items).map((item) => starts.filter((start) => start < item).length),
        costs: indexList(p).map(() => random.integer(1, 20)),
        owners: random.sample(25, p),
      };
    };
    const [first, second] = [parent(), parent()];
    const columns = [first, second].flatMap(({ clusters, costs, owners }) =>
      costs.map((cost, k) => ({
        cost,
        owner: owners[k],
        members: indexList(items).filter((i) => clusters[i] === k),
      })),
    );
    const feasible = indexList(2 ** (2 * p))
      .map((mask) => columns.filter((_, k) => (mask >> k) & 1))
      .filter((chosen) => chosen.length === p && new Set(chosen.map(({ owner }) => owner)).size === p)
      .filter((chosen) => `${chosen.flatMap(({ members }) => members).sort()}` === `${indexList(items)}`);
    const shared = [...first.owners].filter((owner) => second.owners.includes(owner));
    const children = feasible.filter((chosen) =>
      shared.every((k) => chosen.some(({ owner }) => owner === k)),
    );
    const least = Math.min(...children.map((chosen) => total(chosen.map(({ cost }) => cost))));

    const child = partitionCrossover(first, second);
    expect(total(first.costs) + (child?.change ?? 0)).toBe(least);
    if (!child) continue;
    improved++;
    const kept = Array.from(child.inherited, (other, k) => columns[other < 0 ? k : p + other]);
    expect(total(kept.map(({ cost }) => cost))).toBe(least);
    expect(kept.map(({ members }) => members)).toEqual(
      indexList(p).map((k) => indexList(items).filter((item) => child.clusters[item] === k)),
    );
  }
  expect(improved).toBeGreaterThan(50);
});
