import type { MethodRun } from "../../../../framework/method-run.js";
import {
  AssignmentCosts,
  ascend,
  CpmpIncumbent,
  CpmpRelaxation,
  type DualInformation,
  dualInformationOf,
  fromCpmpSolution,
  InnerRun,
  Regions,
  toCpmpSolution,
} from "../../cpmp/index.js";
import type { CflpInstance, CflpSolution } from "../instance.js";
import { SiteSearch } from "./site-search.js";

const tuning = {
  /** A region has this many clusters, or as many as hold so many clients if that is more. */
  clusters: 10,
  clients: 200,
  /** An instance is searched whole unless it has this many regions and clients. A region cannot use the slack of others. */
  fewestRegions: 6,
  fewestClients: 1200,
  /** The whole instance's multipliers are nearly right for a region, so the steps are short. */
  steps: { factor: 0.005, patience: 4, leastFactor: 3e-4 },
};

function regionSize({ space, p }: CflpInstance): number {
  return Math.ceil(Math.max(tuning.clusters, (tuning.clients * p) / space.clientCount));
}

export function needsRegions(instance: CflpInstance): boolean {
  const { fewestRegions, fewestClients } = tuning;
  return instance.space.clientCount >= fewestClients && instance.p >= fewestRegions * regionSize(instance);
}

/** The search over sites for a large instance, on one region of the best solution at a time. */
export class RegionalSearch {
  private readonly instance: CflpInstance;
  private readonly run: MethodRun<CflpSolution>;
  private readonly incumbent: CpmpIncumbent;
  private readonly multipliers: Float64Array;
  private readonly regions: Regions;

  constructor(
    instance: CflpInstance,
    run: MethodRun<CflpSolution>,
    incumbent: CpmpIncumbent,
    dualInfo: DualInformation,
  ) {
    this.instance = instance;
    this.run = run;
    this.incumbent = incumbent;
    this.multipliers = dualInfo.multipliers;
    this.regions = new Regions(instance, incumbent.costs);
  }

  step(): void {
    const { instance, run, regions, incumbent } = this;
    const whole = incumbent.best;
    if (!whole) return;
    const centre = run.random.below(instance.space.clientCount);
    const {
      clusters,
      clients,
      sites,
      solution,
      instance: cut,
    } = regions.cut(whole, regions.around(whole, centre, regionSize(instance)));
    if (clients.length === 0) return;
    const outside = whole.medians.length - clusters.length;
    const { fewest, most } = instance.openRange;
    const part = {
      ...cut,
      openRange: { fewest: Math.max(1, fewest - outside), most: Math.min(sites.length, most - outside) },
    };
    const inner = new InnerRun(part, run, { ...run.limits.nested(), seed: run.random.below(2 ** 30) });
    const current = toCpmpSolution(solution);
    if (!inner.offerIfFeasible(current)) return;
    improve(
      part,
      inner,
      Float64Array.from(clients, (client) => this.multipliers[client]),
    );
    if (!inner.best || inner.best === current) return;

    const released = new Set(clusters);
    const kept = whole.medians.filter((_, cluster) => !released.has(cluster));
    const pasted = [...toCpmpSolution(whole).assignment];
    for (const [k, site] of inner.best.assignment.entries()) pasted[clients[k]] = sites[site];
    incumbent.consider(
      fromCpmpSolution({
        medians: [...kept, ...inner.best.medians.map((site) => sites[site])],
        assignment: pasted,
      }),
    );
  }
}

function improve(part: CflpInstance, run: MethodRun<CflpSolution>, multipliers: Float64Array): void {
  const relaxation = new CpmpRelaxation(part);
  const ascent = ascend(relaxation, multipliers, {
    ...tuning.steps,
    stop: ({ value }) => run.prunes(value) || run.stopped,
  });
  if (run.prunes(ascent.value)) return;
  const incumbent = new CpmpIncumbent(run, new AssignmentCosts(part));
  const search = new SiteSearch(part, run, incumbent, dualInformationOf(relaxation, ascent));
  search.start(() => run.stopped);
  search.step();
}
