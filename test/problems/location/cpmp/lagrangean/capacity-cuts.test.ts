import { expect, test } from "vitest";
import { createInstance } from "../../../../../src/problems/instance.js";
import { costFunction } from "../../../../../src/problems/location/cpmp/instance.js";
import { Random } from "../../../../../src/runtime/random.js";
import { solveInline } from "../../../../support/solve.js";
import { never, smoothedBound } from "./smoothed-bound.js";

/** The bounds without cuts and with them, the latter as the best of all on the way. */
function bounds(data) {
  const { bound: plain, ascent } = smoothedBound(data, 10);
  let withCuts = -Infinity;
  ascent.reheat(0.01);
  for (let round = 0; round < 14; round++) {
    ascent.round(never, round < 8 ? 0.9 : 0.6);
    if (round < 8) ascent.addCuts();
    withCuts = Math.max(withCuts, ascent.price("all", never)!);
  }
  return { plain, withCuts };
}

/** By dynamic programming over the subsets of the clients. Each median serves itself. */
function optimumOf(data): number {
  const cost = costFunction(data);
  const clients = [...data.demands.keys()];
  const single = Array.from({ length: 2 ** clients.length }, (_, set) => {
    const members = clients.filter((client) => (set >> client) & 1);
    const load = members.reduce((sum, client) => sum + data.demands[client], 0);
    const sites = members.filter((site) => load <= data.capacities[site] && load >= data.minLoad);
    return Math.min(...sites.map((site) => members.reduce((sum, client) => sum + cost(client, site), 0)));
  });
  let best = single;
  for (let medians = 2; medians <= data.p; medians++) {
    best = best.map((_, set, fewer) => {
      let least = Infinity;
      for (let part = set; part > 0; part = (part - 1) & set)
        least = Math.min(least, single[part] + fewer[set ^ part]);
      return least;
    });
  }
  return best[best.length - 1];
}

test("the bound with cuts never passes the optimum, and closes a good part of the gap among towns", async () => {
  const sums = { plain: 0, withCuts: 0, optimum: 0 };
  for (let seed = 1; seed <= 36; seed++) {
    const random = new Random(seed);
    // Two towns have to share three medians.
    const points = Array.from({ length: 12 }, (_, k) => [30 * (k % 2) + random.below(9), random.below(9)]);
    const demands = points.map(() => (seed % 2 ? 1 : random.below(8) / 2));
    const usual = Math.ceil(demands.reduce((sum, demand) => sum + demand) / 3 / 0.85);
    const capacity = points.map(() => usual - (seed % 3 === 0 ? random.below(2) : 0));
    const { data } = await createInstance("cpmp", {
      points,
      demands,
      capacity,
      p: 3,
      minLoad: seed % 5 === 0 ? usual / 2 : 0,
      weighted: seed % 4 === 0,
    });
    const optimum = optimumOf(data);
    const { plain, withCuts } = bounds(data);
    expect(withCuts, `seed ${seed}`).toBeLessThanOrEqual(optimum + 1e-9);
    sums.plain += plain;
    sums.withCuts += withCuts;
    sums.optimum += optimum;
  }
  expect(sums.optimum - sums.withCuts).toBeLessThan(0.7 * (sums.optimum - sums.plain));
});

test("method auto turns to the cuts among towns of repeated points", async () => {
  const random = new Random(2);
  const towns = Array.from({ length: 24 }, () => [random.below(1000), random.below(1000)]);
  const points = Array.from({ length: 520 }, () =>
    towns[Math.floor(24 * random.next() ** 1.5)].map((at) => at + 30 * random.below(2)),
  );
  const instance = await createInstance("cpmp", { points, p: 30, capacity: 20 });
  const parameters = {
    anneal: false,
    dive: false,
    exact: false,
    transfer: false,
    restart: false,
    proof: false,
  };
  const { objective, bound } = await solveInline(instance, { iterations: 1, parameters });
  const { bound: plain } = smoothedBound(instance.data, 12);
  expect(objective).toBeGreaterThanOrEqual(bound!);
  expect(objective! - bound!).toBeLessThan(0.5 * (objective! - plain));
});
