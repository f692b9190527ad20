import type { Random } from "../../../../runtime/random.js";
import type { CpmpInstance } from "../instance.js";
import type { Guidance } from "./ascent.js";
import { bisect } from "./bisect.js";
import { centralMember, membersOf, siteFinder } from "./construct.js";
import type { Costs } from "./costs.js";
import type { Layout } from "./layout.js";
import { subInstance } from "./region.js";

/** A smaller likeness of an instance, in which each client stands for a group of equally many neighbours. */
export class Coarse {
  readonly instance: CpmpInstance;
  private readonly fine: CpmpInstance;
  private readonly sites: Int32Array;
  private readonly groupOf: Int32Array;
  private readonly groupSize: number;

  constructor(fine: CpmpInstance, costs: Costs, groupCount: number, random: Random) {
    const { clientCount, siteCount } = fine.space;
    const siteOf = siteFinder(fine);
    const groups = bisect(costs, new Float64Array(clientCount).fill(1), groupCount, siteOf, random);
    this.fine = fine;
    this.groupSize = clientCount / groupCount;
    this.groupOf = new Int32Array(clientCount);
    const demands = new Float64Array(groupCount);
    const delegates = new Int32Array(groupCount).map((_, group) => {
      const members = membersOf(groups, group);
      for (const client of members) {
        this.groupOf[client] = group;
        demands[group] += fine.demands[client];
      }
      return centralMember(members, costs, siteOf);
    });
    const sites = new Set([...fine.mustOpen, ...delegates.map((client) => siteOf(client))]);
    if (siteCount <= 2 * groupCount || sites.size < 2 * fine.p)
      for (let site = 0; site < siteCount; site++) sites.add(site);
    this.sites = Int32Array.from(sites);
    const sample = subInstance(fine, delegates, this.sites, fine.p);
    // Unless costs are weighted by demand, a group pays for one client only, so opening must be as much cheaper.
    const openingCosts = sample.openingCosts.map((cost) => (fine.weighted ? cost : cost / this.groupSize));
    this.instance = { ...sample, demands, openingCosts, selfService: false };
  }

  /** Every client goes where its group went. */
  liftLayout(layout: Layout): Layout {
    const medians = layout.medians.map((site) => this.sites[site]);
    const clusters = this.groupOf.map((group) => layout.clusters[group]);
    if (this.fine.selfService) for (const [cluster, site] of medians.entries()) clusters[site] = cluster;
    return { medians, clusters };
  }

  /** A client's multiplier is its group's, corrected for its own demand at the price of capacity there. */
  liftGuidance(coarse: Guidance, priceOf: (client: number) => number): Guidance {
    const { demands, weighted, space } = this.fine;
    const multipliers = Float64Array.from(this.groupOf, (group, client) => {
      const groupDemand = this.instance.demands[group];
      if (weighted) return (coarse.multipliers[group] * demands[client]) / (groupDemand || 1);
      return coarse.multipliers[group] + priceOf(client) * (demands[client] - groupDemand / this.groupSize);
    });
    const openShares = new Float64Array(space.siteCount);
    for (const [k, site] of this.sites.entries()) openShares[site] = coarse.openShares[k];
    return {
      multipliers,
      openShares,
      medianPrice: coarse.medianPrice * (weighted ? 1 : this.groupSize),
      exact: false,
    };
  }
}
