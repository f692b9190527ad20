import { expect, test } from "vitest";
import { Pricing } from "../../../../../src/problems/location/cpmp/exact/pricing.js";
import {
  type Pair,
  Restrictions,
  respects,
} from "../../../../../src/problems/location/cpmp/exact/restrictions.js";
import {
  atLeast,
  atMost,
  type Cut,
  createCut,
  height,
} from "../../../../../src/problems/location/cpmp/exact/rows.js";
import { type CpmpInstance, costFunction } from "../../../../../src/problems/location/cpmp/instance.js";
import { Random } from "../../../../../src/runtime/random.js";
import { tinyCase } from "../tiny.js";

function randomCut({ demands, capacities }: CpmpInstance, random: Random): Cut | undefined {
  const clients = random.sample(demands.length, random.integer(1, demands.length));
  const isArea = random.next() < 0.5;
  const divisor = isArea ? capacities[random.below(capacities.length)] : random.integer(2, 3);
  const weights = Float64Array.from(
    clients,
    (i) => (isArea ? demands[i] : random.integer(1, divisor - 1)) / divisor,
  );
  const cut = createCut(clients, weights, isArea);
  return cut.remainder > 0.01 && cut.remainder < 0.99 ? cut : undefined;
}

const coefficient = (cut: Cut, clients: ArrayLike<number>) =>
  height(
    cut,
    cut.weights.reduce(
      (sum, weight, k) => sum + (Array.from(clients).includes(cut.clients[k]) ? weight : 0),
      0,
    ),
  );

test("a cut holds for every partition of the clients", async () => {
  const random = new Random(1);
  let tight = 0;
  for (let seed = 1; seed <= 200; seed++) {
    const instance = (await tinyCase(seed)).instance.data as CpmpInstance;
    const cut = randomCut(instance, random);
    for (let trial = 0; cut && trial < 10; trial++) {
      const parts = [[], [], [], []].slice(random.below(4)) as number[][];
      for (const client of instance.demands.keys()) parts[random.below(parts.length)].push(client);
      const slack = parts.reduce((sum, part) => sum + coefficient(cut, part), -cut.least);
      expect(slack).toBeGreaterThan(-1e-9);
      if (slack < 1e-9) tight++;
    }
  }
  expect(tight).toBeGreaterThan(100);
});

test("pricing finds each site's best cluster under any duals, cuts and pairs", async () => {
  for (let seed = 1; seed <= 250; seed++) {
    const random = new Random(seed, 1);
    const instance = (await tinyCase(seed)).instance.data as CpmpInstance;
    const { demands, capacities, openingCosts, minLoad, selfService, p } = instance;
    const { clientCount, siteCount } = instance.space;
    const cost = costFunction(instance);
    const cuts = Array.from({ length: 5 }, () => randomCut(instance, random) ?? []).flat();
    const rows = [...cuts, atLeast(random.sample(siteCount, 2), 1), atMost(random.sample(siteCount, 2), 1)];
    const duals = Float64Array.from({ length: clientCount + 1 + rows.length }, (_, row) =>
      row <= clientCount ? random.uniform(-10, 40) : random.uniform(0, 25),
    );
    const order = random.sample(clientCount, clientCount);
    const pairs: Pair[] = [];
    for (let k = 1; k < clientCount; k++) {
      if (random.next() < 0.3)
        pairs.push({ first: order[k - 1], second: order[k], together: random.next() < 0.5 });
    }
    const restrictions = new Restrictions(clientCount, new Uint8Array(siteCount), pairs);

    const reducedCost = (site: number, clients: Int32Array) =>
      clients.reduce((sum, i) => sum + cost(i, site) - duals[i], openingCosts[site] - duals[clientCount]) -
      rows.reduce((sum, row, k) => {
        const value =
          row.kind === "cut" ? coefficient(row, clients) : row.sign * Number(row.sites.includes(site));
        return sum + duals[clientCount + 1 + k] * value;
      }, 0);
    const least = Array.from({ length: siteCount }, (_, site) => {
      let best = Infinity;
      for (let mask = 0; mask < 2 ** clientCount; mask++) {
        const clients = Int32Array.from(demands.keys()).filter((i) => (mask >> i) & 1);
        const cluster = { site, clients, cost: 0 };
        const allowed = pairs.every((pair) => respects(cluster, pair));
        if (site === 0 && restrictions.allows(cluster) !== allowed)
          expect.fail(`seed ${seed}, clients ${clients}`);
        const load = clients.reduce((sum, i) => sum + demands[i], 0);
        if (!allowed || load > capacities[site] + 1e-9 || load < minLoad - 1e-9) continue;
        if (!selfService || clients.includes(site)) best = Math.min(best, reducedCost(site, clients));
      }
      return best;
    });

    const pricing = new Pricing(instance, () => false);
    const request = { duals, rows, restrictions, cutoff: Infinity, perSite: 1, most: siteCount };
    const { clusters, bound } = pricing.price({ ...request, effort: Infinity });
    const found = least.map(() => Infinity);
    for (const { site, clients } of clusters) found[site] = reducedCost(site, clients);
    for (const [site, value] of least.entries()) expect(found[site], `seed ${seed}`).toBeCloseTo(value, 7);

    const sides = [...demands.map(() => 1), p, ...rows.map((row) => row.least)];
    const terms = [
      ...sides.map((side, row) => side * duals[row]),
      ...least.toSorted((a, b) => a - b).slice(0, p),
    ];
    expect(bound, `seed ${seed}`).toBeCloseTo(
      terms.reduce((sum, term) => sum + term),
      6,
    );
    expect(pricing.price({ ...request, effort: 1 }).bound, `seed ${seed}`).toBeLessThanOrEqual(bound + 1e-6);
  }
});
