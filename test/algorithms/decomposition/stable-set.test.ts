import { expect, test } from "vitest";
import { heaviestStableSet } from "../../../src/algorithms/decomposition/blocks/stable-set-search.js";
import { findStructure, Model, solveByBranchAndPrice, sum } from "../../../src/index.js";
import { Random } from "../../../src/runtime/random.js";

function randomGraph(seed: number, size: number) {
  const random = new Random(seed);
  const neighbours = Array.from({ length: size }, (): number[] => []);
  for (let a = 0; a < size; a++) {
    for (let b = 0; b < a; b++) {
      if (random.next() < 0.4) continue;
      neighbours[a].push(b);
      neighbours[b].push(a);
    }
  }
  return { neighbours, weights: Float64Array.from(neighbours, () => random.integer(-2, 20)) };
}

test("the heaviest stable set is that of enumeration, and a search that gives up keeps a valid bound", () => {
  let gaveUp = 0;
  for (let seed = 1; seed <= 20; seed++) {
    const graph = randomGraph(seed, 4 * seed);
    const { neighbours, weights } = graph;
    const heaviest = (free: number[]): number =>
      Math.max(
        0,
        ...free.map(
          (v, k) => weights[v] + heaviest(free.slice(k + 1).filter((u) => !neighbours[v].includes(u))),
        ),
      );
    const optimum = heaviest([...weights.keys()]);
    for (const visits of [Infinity, 10]) {
      const { chosen, bound } = heaviestStableSet(graph, visits);
      const weight = chosen.reduce((total, v) => total + weights[v], 0);
      expect(chosen.filter((v) => neighbours[v].some((u) => chosen.includes(u)))).toEqual([]);
      expect(bound).toBeGreaterThanOrEqual(optimum);
      if (visits === Infinity) expect([weight, bound]).toEqual([optimum, optimum]);
      else if (bound > weight) gaveUp++;
    }
  }
  expect(gaveUp).toBeGreaterThan(0);
});

test("Grötzsch's graph has the fractional chromatic number 2.9, and needs 4 colours", async () => {
  const edges = [0, 1, 2, 3, 4].flatMap((v) => [
    [v, (v + 1) % 5],
    [v + 5, (v + 1) % 5],
    [v + 5, (v + 4) % 5],
    [v + 5, 10],
  ]);
  const model = new Model("colouring");
  const used = model.binaries("used", [6]);
  const has = model.binaries("has", [11, 6]);
  model.minimize(sum(6, used));
  model.constrain("coloured", [11], (v) => sum(6, (c) => has(v, c)).eq(1));
  model.constrain("edge", [edges.length, 6], (e, c) =>
    has(edges[e][0], c).plus(has(edges[e][1], c)).le(used(c)),
  );
  expect((await findStructure(model)).description).toContain(
    "6 identical blocks (stable set with an opening variable)",
  );
  expect(await solveByBranchAndPrice(model)).toMatchObject({
    status: "optimal",
    objective: 4,
    details: { rootBound: expect.closeTo(2.9, 5) },
  });
});
