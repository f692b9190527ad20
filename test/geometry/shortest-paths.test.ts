import { expect, test } from "vitest";
import { graphSpace, ShortestPaths } from "../../src/geometry/shortest-paths.js";
import { Random } from "../../src/runtime/random.js";

test("all pairs agree with Floyd and Warshall, with loops, repeated arcs, zero lengths and unreachable nodes", () => {
  for (let seed = 1; seed <= 40; seed++) {
    const random = new Random(seed);
    const n = random.integer(1, 25);
    const draw = (count: number) => Array.from({ length: 3 * n }, () => random.below(count));
    const [tails, heads, lengths] = [draw(n), draw(n), draw(9)];
    const truth = Array.from({ length: n * n }, (_, k): number => (k % (n + 1) === 0 ? 0 : Infinity));
    for (const [arc, length] of lengths.entries()) {
      truth[tails[arc] * n + heads[arc]] = Math.min(truth[tails[arc] * n + heads[arc]], length);
    }
    for (let via = 0; via < n; via++) {
      for (let k = 0; k < n * n; k++)
        truth[k] = Math.min(truth[k], truth[k - (k % n) + via] + truth[via * n + (k % n)]);
    }
    expect([...graphSpace({ nodeCount: n, tails, heads, lengths }).values]).toEqual(truth);
  }
});

test("of two equally short paths, that with the lower tolls is taken", () => {
  const graph = { nodeCount: 4, tails: [0, 0, 1], heads: [2, 1, 2], lengths: [2, 1, 1], tolls: [5, 1, 3] };
  const { lastArcs, tolls, settled } = new ShortestPaths(graph).from(0);
  expect([[...lastArcs], tolls[2], settled]).toEqual([[-1, 1, 2, -1], 4, [0, 1, 2]]);
});
