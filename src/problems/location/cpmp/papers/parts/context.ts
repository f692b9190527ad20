import type { Scored } from "../../../../../algorithms/neighbourhood-search/regions.js";
import { indices } from "../../../../../collections/arrays.js";
import type { MethodRun } from "../../../../../framework/method-run.js";
import { nearestSites } from "../../../../../geometry/neighbours.js";
import type { Distance } from "../../../../../geometry/space.js";
import { siteLoads } from "../../check.js";
import { type CpmpInstance, type CpmpSolution, costFunction, loadLimits } from "../../instance.js";

export type Plan = Scored<CpmpSolution>;

/** An instance with what every classic heuristic derives from it, and the best solution that they have found. */
export class HeuristicContext {
  readonly instance: CpmpInstance;
  readonly run: MethodRun<unknown>;
  readonly clientCount: number;
  readonly cost: Distance;
  readonly limits: Float64Array;
  /** The site that stands for each client when a cluster looks for a new median: itself, or the nearest. */
  readonly homes: Int32Array;
  readonly required: ReadonlySet<number>;
  best: Plan | undefined;
  private readonly onBetter: (solution: CpmpSolution) => void;

  constructor(instance: CpmpInstance, run: MethodRun<unknown>, onBetter: (solution: CpmpSolution) => void) {
    this.instance = instance;
    this.run = run;
    this.onBetter = onBetter;
    this.clientCount = instance.space.clientCount;
    this.cost = costFunction(instance);
    this.limits = loadLimits(instance);
    this.homes = instance.sameSites ? indices(this.clientCount) : nearestSites(instance.space, 1).sites;
    this.required = new Set(instance.mustOpen);
  }

  /** Infinity while there is no solution. */
  get objective(): number {
    return this.best?.objective ?? Infinity;
  }

  canOpen(site: number): boolean {
    const { selfService, demands } = this.instance;
    return !selfService || (demands[site] <= this.limits[site] && this.cost(site, site) < Infinity);
  }

  score(solution: CpmpSolution): Plan {
    const { medians, assignment } = solution;
    let objective = 0;
    for (const site of medians) objective += this.instance.openingCosts[site];
    for (let client = 0; client < assignment.length; client++)
      objective += this.cost(client, assignment[client]);
    return { solution, objective };
  }

  /** Scores a solution that a solver gave, unless it leans on the solver's tolerance for the capacities. */
  scoreIfFits(solution: CpmpSolution): Plan | undefined {
    const loads = siteLoads(this.instance, solution);
    return solution.medians.every((site) => loads[site] <= this.limits[site])
      ? this.score(solution)
      : undefined;
  }

  /** Passes a feasible solution on if it is the best so far. */
  keep(plan: Plan | undefined): void {
    if (!plan || (this.best && this.best.objective <= plan.objective)) return;
    this.best = plan;
    this.onBetter(plan.solution);
  }
}

/** The share by which two sums of the same distances, taken in different orders, may differ. */
const summationNoise = 1e-11;

/** Whether a solution is better than another, if there is one, by more than rounding noise. */
export function beats(plan: Plan | undefined, other: Plan | undefined): plan is Plan {
  return plan !== undefined && (!other || plan.objective < other.objective * (1 - summationNoise));
}

/** The clients of each median, in the order of the medians. */
export function clustersOf({ medians, assignment }: CpmpSolution): Map<number, number[]> {
  const clusters = new Map(medians.map((site): [number, number[]] => [site, []]));
  for (let client = 0; client < assignment.length; client++) clusters.get(assignment[client])?.push(client);
  return clusters;
}
