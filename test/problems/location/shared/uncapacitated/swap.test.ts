import { expect, test } from "vitest";
import { createInstance } from "../../../../../src/problems/instance.js";
import { randomSites } from "../../../../../src/problems/location/shared/site-sets.js";
import { CoreState } from "../../../../../src/problems/location/shared/uncapacitated/auto/core-state.js";
import { crossover } from "../../../../../src/problems/location/shared/uncapacitated/auto/crossover.js";
import { roundShares } from "../../../../../src/problems/location/shared/uncapacitated/auto/rounding.js";
import { buildCore } from "../../../../../src/problems/location/shared/uncapacitated/core.js";
import { Costs } from "../../../../../src/problems/location/shared/uncapacitated/costs.js";
import type { SitingInstance } from "../../../../../src/problems/location/shared/uncapacitated/instance.js";
import { IncrementalSearch } from "../../../../../src/problems/location/shared/uncapacitated/swap/incremental-search.js";
import {
  FastInterchange,
  type SwapSearch,
} from "../../../../../src/problems/location/shared/uncapacitated/swap/swap-search.js";
import { Random } from "../../../../../src/runtime/random.js";
import { list } from "../../../../support/cases.js";
import { costOf, subsets, tinyCase } from "./tiny.js";

function movesOf(search: SwapSearch, start: ArrayLike<number>) {
  const moves = [];
  search.load(start);
  for (let move = search.step(); move; move = search.step()) moves.push([move.opening, move.closing]);
  return moves;
}

const costsOf = ({ data }: { data: unknown }) => new Costs(data as SitingInstance);

test.each([
  ["euclidean", 60],
  ["floor", 25],
  ["manhattan", 3],
  ["euclidean", undefined],
] as const)("the incremental search makes Whitaker's moves: %s, p = %s", async (metric, p) => {
  const random = new Random(3);
  const input = { points: list(300, () => [random.below(60), random.below(60)]), metric };
  const costs = costsOf(
    p
      ? await createInstance("p-median", { ...input, p })
      : await createInstance("uflp", { ...input, openingCosts: 40.5 }),
  );
  const start = randomSites(costs.required, p ?? 10, random);
  const moves = movesOf(new FastInterchange(costs), start);
  expect(moves.length).toBeGreaterThanOrEqual(p ? p / 2 : 20);
  expect(movesOf(new IncrementalSearch(costs, start.length), start)).toEqual(moves);
});

test.each(["p-median", "uflp"] as const)(
  "both searches of %s end where no single move helps",
  async (problem) => {
    for (let seed = 1; seed <= 120; seed++) {
      const tiny = await tinyCase(problem, seed);
      const costs = new Costs(tiny.data);
      const start = randomSites(costs.required, costs.fewest, tiny.random);
      const search = new IncrementalSearch(costs);
      expect(movesOf(search, start), `seed ${seed}`).toEqual(movesOf(new FastInterchange(costs), start));
      const { sites } = search.state;
      const outside = (some: number[], others: number[]) =>
        some.filter((site) => !others.includes(site)).length;
      const neighbours = subsets(tiny.sites, tiny.p).filter(
        (set) => outside(set, sites) < 2 && outside(sites, set) < 2,
      );
      const best = Math.min(...neighbours.map((set) => costOf(tiny, set)));
      expect(costOf(tiny, sites), `seed ${seed}`).toBeLessThanOrEqual(best * (1 + 1e-9));
    }
  },
);

/** Pairs of points, far from each other. In each pair the second point weighs more, and is the better median. */
async function pairs(count: number, p: number) {
  const points = list(2 * count, (k) => [1000 * (k >> 1), k % 2]);
  const demands = list(2 * count, (k) => (k % 2 ? 10 + k : 1 + k));
  const costs = costsOf(await createInstance("p-median", { points, demands, p }));
  return { costs, core: buildCore(costs, Int32Array.from(points.keys()), costs.unserved) };
}

test("the crossover takes the better parent in each patch, and trades a site between two patches", async () => {
  const { costs, core } = await pairs(4, 5);
  const child = crossover(
    new CoreState(costs, core),
    Int32Array.of(0, 1, 3, 4, 7),
    Int32Array.of(1, 2, 5, 6, 7),
    true,
  );
  expect(child).toEqual([1, 3, 5, 6, 7]);
});

test("rounding keeps the shares' sum in each area, and opens a site as often as its share says", async () => {
  const { core } = await pairs(100, 100);
  const open = roundShares(
    core,
    Float64Array.from(core.sites, (site) => (site % 2 ? 0.8 : 0.2)),
    new Random(1),
  );
  expect(open.map((site) => site >> 1)).toEqual(list(100, (k) => k));
  expect(Math.abs(open.filter((site) => site % 2).length - 80)).toBeLessThan(12);
});
