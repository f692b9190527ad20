import { now } from "../../../../runtime/limits.js";
import type { Run } from "../../../../runtime/run.js";
import type { Solver } from "../../../../solvers/solver.js";
import type { CpmpInstance } from "../instance.js";
import type { DualInformation } from "../lagrangean/ascent.js";
import { clusterSize } from "../size.js";
import { AssignmentCosts } from "./costs.js";
import { withTotal } from "./crossover.js";
import { MedianTransfers } from "./median-transfers.js";
import { OperatorSelection } from "./operator-selection.js";
import { operators } from "./operators.js";
import { paste, Regions } from "./region.js";
import type { FeasibleSolution } from "./solution.js";

/** Improves a solution one region at a time. */
export class RegionImprover {
  private readonly selection: OperatorSelection;
  private readonly instance: CpmpInstance;
  private readonly run: Run<unknown>;
  private readonly solver: Solver;
  private readonly regions: Regions;
  private transfers: MedianTransfers | undefined;
  /** The solution as the last step left it. */
  private last: FeasibleSolution | undefined;

  constructor(instance: CpmpInstance, costs: AssignmentCosts, run: Run<unknown>, solver: Solver) {
    this.instance = instance;
    this.run = run;
    this.solver = solver;
    this.regions = new Regions(instance, costs);
    const suited = operators.filter((operator) => operator.suits(clusterSize(instance), instance));
    this.selection = new OperatorSelection(suited, instance.space.clientCount, run.random);
  }

  /** Lets the next operator work on one region. Returns the solution after it, which is never worse. */
  async step(whole: FeasibleSolution, dualInfo: DualInformation): Promise<FeasibleSolution> {
    const { instance, selection, regions, solver } = this;
    const { limits, random, objectiveStep } = this.run;
    const began = now();
    this.transfers ??= new MedianTransfers(dualInfo.medianPrice);
    this.reopenChanges(whole);
    const statistics = selection.next();
    const seed = selection.seed(statistics);
    const wanted =
      statistics.operator.clusters(clusterSize(instance), statistics.effort) * random.uniform(0.8, 1.2);
    const region = regions.cut(whole, regions.around(whole, seed, Math.round(wanted)));
    const costs = new AssignmentCosts(region.instance);
    const current = withTotal(region.solution, costs);
    const found = await statistics.operator.improve({
      region,
      costs,
      current,
      dualInfo: {
        ...dualInfo,
        multipliers: Float64Array.from(region.clients, (client) => dualInfo.multipliers[client]),
        openShares: Float64Array.from(region.sites, (site) => dualInfo.openShares[site]),
      },
      effort: statistics.effort,
      transfers: this.transfers,
      ...{ objectiveStep, limits, random, solver },
    });
    let next = found === current ? whole : paste(whole, region, found, found.total - current.total);
    next = this.transfers.applyBest(next) ?? next;
    selection.record(statistics, region, whole.total - next.total, limits.repeatable ? 1 : now() - began);
    return next;
  }

  /** Wherever the solution has changed, by any hand, every operator should look again. */
  private reopenChanges(whole: FeasibleSolution): void {
    const { last } = this;
    this.last = whole;
    if (!last || last === whole) return;
    for (let client = 0; client < whole.clusters.length; client++) {
      if (whole.medians[whole.clusters[client]] !== last.medians[last.clusters[client]])
        this.selection.reopen(client);
    }
  }
}
