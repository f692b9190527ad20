import { createInstance } from "../../../../../src/problems/instance.js";
import type { SitingInstance } from "../../../../../src/problems/location/shared/uncapacitated/instance.js";
import { Random } from "../../../../../src/runtime/random.js";
import { list, sum } from "../../../../support/cases.js";
import { solveInline } from "../../../../support/solve.js";

/** Every subset of 0 to count − 1 that is not empty, or those of one size. */
export function subsets(count: number, size?: number): number[][] {
  return list(2 ** count, (mask) => list(count, (k) => k).filter((k) => mask & (1 << k))).filter((set) =>
    size === undefined ? set.length > 0 : set.length === size,
  );
}

/** A seeded input that draws on every option, with the cost of each pair worked out apart from the library. */
export function tinyInput(seed: number, mostClients = 12, fewestSites = 1, mostSites = 9) {
  const random = new Random(seed);
  const chance = (probability: number) => random.next() < probability;
  const sites = random.integer(fewestSites, mostSites);
  const separate = chance(0.5);
  const clients = separate ? random.integer(1, mostClients) : sites;
  const unit = [1, 1, 0.37, 1e-9, 1e7][random.below(5)];
  const point = () => list(2, () => unit * random.below(8));
  const points = list(clients, point);
  const sitePoints = separate ? list(sites, point) : points;
  const forbidden = [0, 0.2, 0.6][random.below(3)];
  const row = (kept: number) =>
    list(sites, (j) => (j !== kept && chance(forbidden) ? Infinity : unit * random.below(30)));
  const matrix = chance(0.6) && list(clients, () => row(random.below(sites)));
  const rules = {
    demands: chance(0.5) ? list(clients, () => random.below(6)) : undefined,
    openingCosts: chance(0.5) ? list(sites, () => unit * random.below(25)) : list(sites, () => 0),
    mustOpen: chance(0.3) ? [random.below(sites)] : [],
  };
  const distances = matrix || points.map(([x, y]) => sitePoints.map(([u, v]) => Math.hypot(x - u, y - v)));
  return {
    random,
    sites,
    input: matrix ? { ...rules, distances } : { ...rules, points, sites: separate ? sitePoints : undefined },
    costs: distances.map((each, i) => each.map((d) => (d === Infinity ? d : d * (rules.demands?.[i] ?? 1)))),
  };
}

/** The cost of a set of sites, straight from the definition. */
export function costOf({ input, costs }: ReturnType<typeof tinyInput>, open: readonly number[]) {
  if (!input.mustOpen.every((site) => open.includes(site))) return Infinity;
  return (
    sum(open.map((j) => input.openingCosts[j])) +
    sum(costs.map((row) => Math.min(...open.map((j) => row[j]))))
  );
}

/** A tiny instance with its optimum by enumeration, which is Infinity if it is infeasible. */
export async function tinyCase(problem: "p-median" | "uflp", seed: number) {
  const tiny = tinyInput(seed);
  const p = problem === "p-median" ? tiny.random.integer(1, Math.min(tiny.sites, 4)) : undefined;
  const instance = await createInstance(problem, p ? { ...tiny.input, p } : tiny.input);
  const optimum = Math.min(...subsets(tiny.sites, p).map((open) => costOf(tiny, open)));
  return { ...tiny, p, instance, data: instance.data as SitingInstance, optimum };
}

/** Whether two values agree to the tolerance of a proof. */
export const agrees = (value: number | null, truth: number) =>
  value !== null && Math.abs(value - truth) <= 1e-6 * truth;

/** Solves with time to spare, so that a busy machine cannot cut a test's run short. */
export const solveFully: typeof solveInline = (instance, options) =>
  solveInline(instance, { timeLimit: 100, ...options });
