import { now } from "../../../../runtime/limits.js";
import type { Run } from "../../../../runtime/run.js";
import type { Solver } from "../../../../solvers/solver.js";
import type { CpmpInstance } from "../instance.js";
import { Agenda } from "./agenda.js";
import type { Guidance } from "./ascent.js";
import { Costs } from "./costs.js";
import { withTotal } from "./crossover.js";
import type { Found } from "./layout.js";
import { Market } from "./market.js";
import { operators } from "./operators.js";
import { paste, Regions } from "./region.js";
import { clusterSize } from "./size.js";

/** Improves a solution one region at a time. */
export class Improver {
  private readonly agenda: Agenda;
  private readonly instance: CpmpInstance;
  private readonly run: Run<unknown>;
  private readonly solver: Solver;
  private readonly regions: Regions;
  private market: Market | undefined;
  /** The solution as the last step left it. */
  private last: Found | undefined;

  constructor(instance: CpmpInstance, costs: Costs, run: Run<unknown>, solver: Solver) {
    this.instance = instance;
    this.run = run;
    this.solver = solver;
    this.regions = new Regions(instance, costs);
    const suited = operators.filter((operator) => operator.suits(clusterSize(instance), instance));
    this.agenda = new Agenda(suited, instance.space.clientCount, run.random);
  }

  /** Lets the next operator work on one region. Returns the solution after it, which is never worse. */
  async step(whole: Found, guidance: Guidance): Promise<Found> {
    const { instance, agenda, regions, solver } = this;
    const { limits, random, objectiveStep } = this.run;
    const began = now();
    this.market ??= new Market(guidance.medianPrice);
    this.reopenChanges(whole);
    const track = agenda.next();
    const seed = agenda.seed(track);
    const wanted = track.operator.clusters(clusterSize(instance), track.effort) * random.uniform(0.8, 1.2);
    const region = regions.cut(whole, regions.around(whole, seed, Math.round(wanted)));
    const costs = new Costs(region.instance);
    const current = withTotal(region.layout, costs);
    const found = await track.operator.improve({
      region,
      costs,
      current,
      guidance: {
        ...guidance,
        multipliers: Float64Array.from(region.clients, (client) => guidance.multipliers[client]),
        openShares: Float64Array.from(region.sites, (site) => guidance.openShares[site]),
      },
      effort: track.effort,
      market: this.market,
      ...{ objectiveStep, limits, random, solver },
    });
    let next = found === current ? whole : paste(whole, region, found, found.total - current.total);
    next = this.market.settle(next) ?? next;
    agenda.book(track, region, whole.total - next.total, limits.repeatable ? 1 : now() - began);
    return next;
  }

  /** Wherever the solution has changed, by any hand, every operator should look again. */
  private reopenChanges(whole: Found): void {
    const { last } = this;
    this.last = whole;
    if (!last || last === whole) return;
    for (let client = 0; client < whole.clusters.length; client++) {
      if (whole.medians[whole.clusters[client]] !== last.medians[last.clusters[client]])
        this.agenda.reopen(client);
    }
  }
}
