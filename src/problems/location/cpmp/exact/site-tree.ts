import type { Subproblem } from "../../../../algorithms/tree-search/tree-search.js";
import type { Distance } from "../../../../geometry/space.js";
import { optimalityTolerance } from "../../../../runtime/tolerances.js";
import { buildAssignment } from "../formulations/assignment.js";
import { allowedPairs } from "../formulations/compact.js";
import type { CpmpInstance } from "../instance.js";
import { costFunction, leastImprovement } from "../instance.js";
import { ascend } from "../lagrangean/ascent.js";
import { CpmpRelaxation, closed, opened, undecided } from "../lagrangean/relaxation.js";
import { fixSites } from "../lagrangean/site-fixing.js";
import type { TimeBudget } from "./time-budget.js";
import { TrivialUpperBound } from "./trivial-upper-bound.js";

/** A node begins from its parent's multipliers, so its steps are short. */
const steps = { factor: 0.004, patience: 4, leastFactor: 2e-4 };
/** The site that is open by nearest this much is branched on. It is above a half since opening decides more than closing. */
const mostUndecided = 0.6;

/** A leaf that ran out of time gets twice as long, and this many seconds more in case that was nothing. */
const retrySeconds = 0.01;

export interface SiteNode {
  readonly siteStates: Uint8Array;
  readonly multipliers: Float64Array;
  /** For a leaf whose assignment ran out of time: the seconds that the next attempt gets. */
  readonly seconds?: number;
}

/**
 * Branch and bound on the sites, with Lagrangean bounds, and HiGHS for the assignments at the leaves. It suits a few
 * large clusters, where columns converge slowly and the sites decide nearly everything.
 */
export class SiteTree {
  readonly root: SiteNode;
  private readonly instance: CpmpInstance;
  private readonly budget: TimeBudget;
  private readonly relaxation: CpmpRelaxation;
  private readonly upperBound: TrivialUpperBound;
  private readonly cost: Distance;

  constructor(instance: CpmpInstance, budget: TimeBudget, multipliers: Float64Array) {
    this.instance = instance;
    this.budget = budget;
    this.relaxation = new CpmpRelaxation(instance);
    this.cost = costFunction(instance);
    this.upperBound = new TrivialUpperBound(instance, multipliers);
    this.root = { siteStates: this.relaxation.siteStates.slice(), multipliers };
  }

  async expand(node: SiteNode): Promise<Subproblem<SiteNode>[]> {
    const { relaxation, budget } = this;
    const { run } = budget;
    const { p } = this.instance;
    const states = relaxation.siteStates;
    states.set(node.siteStates);
    const lift = (bound: number): number => (run.best ? bound : this.upperBound.lift(bound));
    const { objective } = run;
    const ascent = ascend(relaxation, node.multipliers, {
      ...steps,
      stop({ value, trialValue }): boolean {
        if (Number.isFinite(trialValue))
          fixSites(relaxation, objective - (trialValue + leastImprovement(run)));
        return run.prunes(lift(value)) || budget.paused;
      },
    });
    const { multipliers, value: bound, average } = ascent;
    if (run.prunes(lift(bound))) return [];

    const sites = [...states.keys()];
    const free = sites.filter((site) => states[site] === undecided);
    const medians = sites.filter((site) => states[site] === opened);
    if (medians.length + free.length <= p) medians.push(...free);
    if (medians.length === p) return this.assign(medians, { node, bound });
    const doubt = (site: number): number => Math.abs(average[site] - mostUndecided);
    const site = free.reduce((a, b) => (doubt(b) < doubt(a) ? b : a));
    return [opened, closed].map((state) => ({
      node: { siteStates: states.with(site, state), multipliers },
      bound,
    }));
  }

  /** Finds the best assignment to a leaf's medians, or returns the leaf. */
  private async assign(
    medians: number[],
    { node, bound }: Subproblem<SiteNode>,
  ): Promise<Subproblem<SiteNode>[]> {
    const { budget } = this;
    const { run } = budget;
    if (run.stopped) return [{ node, bound }];
    // Pairs that cost more than a whole solution, such as a user's stand-ins for "forbidden", spoil the solver's scale.
    const { instance, cost } = this;
    const isOwn = (client: number, site: number): boolean => instance.selfService && client === site;
    const isUseful = ([client, site]: readonly [number, number]): boolean =>
      cost(client, site) <= run.objective || isOwn(client, site);
    const pairs = allowedPairs(instance, medians).filter(isUseful);
    const { model, decode } = buildAssignment(instance, medians, pairs);
    const least = Math.max(run.objectiveStep, optimalityTolerance * run.objective) / 2;
    const cutoff = run.best && run.objective - least;
    const limits = budget.limits(node.seconds);
    const session = (await run.loadSolver()).open(model.compile());
    try {
      const outcome = session.solve({ ...limits, cutoff, tuning: { heuristics: false } });
      if (outcome.values) run.offerIfFeasible(decode(outcome.values));
      if (!pairs.every(isUseful)) return [{ node, bound }];
      if (outcome.status === "infeasible" || run.prunes(outcome.bound)) return [];
      budget.fail(outcome);
      const seconds = 2 * (limits.timeLimit ?? 0) + retrySeconds;
      return [{ node: { ...node, seconds }, bound: Math.max(bound, outcome.bound) }];
    } finally {
      session.dispose();
    }
  }
}
