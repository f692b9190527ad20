import type { InputOf } from "../../../../src/framework/problem-types.js";
import { createInstance } from "../../../../src/problems/instance.js";
import { Random } from "../../../../src/runtime/random.js";
import { list } from "../../../support/cases.js";

/** A seeded instance of a few clients that draws on every option, with its optimum (Infinity if none) by enumeration. */
export async function tinyCase(seed: number) {
  const random = new Random(seed);
  const chance = (probability: number) => random.next() < probability;

  const clients = random.integer(1, 8);
  const separate = chance(0.3);
  const sites = separate ? random.integer(1, 6) : clients;
  const p = random.integer(1, Math.min(sites, 4));
  const dimension = random.integer(1, 3);
  const point = () => list(dimension, () => random.below(12));
  const points = list(clients, point);
  const sitePoints = separate ? list(sites, point) : points;
  const metric = (["euclidean", "floor", "round", "squared", "manhattan"] as const)[random.below(5)];
  const matrix =
    chance(0.3) && list(clients, () => list(sites, () => (chance(0.1) ? Infinity : random.below(30))));
  const unit = chance(0.3) ? 0.1 : 1;
  const demands = list(clients, () => random.below(9) * unit);
  const share = demands.reduce((sum, demand) => sum + demand, 0) / p;
  const roomy = () => Math.ceil((share * random.uniform(0.95, 1.7)) / unit) * unit;
  const capacity = chance(0.4) ? list(sites, roomy) : new Array<number>(sites).fill(roomy());
  const rules = {
    p,
    demands,
    capacity,
    weighted: chance(0.3),
    selfService: !separate && chance(0.6),
    openingCosts: chance(0.2) ? list(sites, () => random.below(15)) : list(sites, () => 0),
    mustOpen: chance(0.2) ? [random.below(sites)] : [],
    minLoad: chance(0.2) ? Math.floor((share * random.uniform(0.3, 0.9)) / unit) * unit : 0,
  };
  const input: InputOf<"cpmp"> = matrix
    ? { ...rules, distances: matrix }
    : { ...rules, points, metric, sites: separate ? sitePoints : undefined };
  const distances = matrix || points.map((from) => sitePoints.map((to) => length(from, to, metric)));
  const optimumOf = (changes: object) => enumerate({ ...rules, ...changes }, distances);
  return {
    input,
    instance: await createInstance("cpmp", input),
    optimum: enumerate(rules, distances),
    distances,
    optimumOf,
  };
}

function length(from: number[], to: number[], metric: string) {
  const differences = from.map((value, axis) => Math.abs(value - to[axis]));
  if (metric === "manhattan") return differences.reduce((sum, value) => sum + value, 0);
  const squared = differences.reduce((sum, value) => sum + value * value, 0);
  if (metric === "squared") return squared;
  return metric === "euclidean" ? Math.sqrt(squared) : Math[metric](Math.sqrt(squared));
}

function enumerate(rules, distances: number[][]) {
  const { p, demands, capacity, weighted, selfService, openingCosts, mustOpen, minLoad } = rules;
  const sites = capacity.map((_, site) => site);
  const loads = sites.map(() => 0);
  let best = Infinity;
  const assign = (open: number[], client: number, cost: number) => {
    if (cost >= best) return;
    if (client === demands.length) {
      if (open.every((site) => loads[site] >= minLoad - 1e-9)) best = cost;
      return;
    }
    for (const site of selfService && open.includes(client) ? [client] : open) {
      if (distances[client][site] === Infinity || loads[site] + demands[client] > capacity[site] + 1e-9)
        continue;
      loads[site] += demands[client];
      assign(open, client + 1, cost + distances[client][site] * (weighted ? demands[client] : 1));
      loads[site] -= demands[client];
    }
  };
  for (let subset = 0; subset < 1 << sites.length; subset++) {
    const open = sites.filter((site) => (subset >> site) & 1);
    if (open.length !== p || !mustOpen.every((site) => open.includes(site))) continue;
    assign(
      open,
      0,
      open.reduce((sum, site) => sum + openingCosts[site], 0),
    );
  }
  return best;
}
