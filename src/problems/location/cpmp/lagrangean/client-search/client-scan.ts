import { indices } from "../../../../../collections/arrays.js";
import { embeddedReach } from "../../../../../geometry/metrics.js";
import { QuantisedScan } from "../../../../../geometry/simd/quantised-scan.js";
import type { Distance } from "../../../../../geometry/space.js";
import { type CpmpInstance, costFunction } from "../../instance.js";
import { type Candidates, type ClientSearch, marginScaleOf } from "./candidates.js";

/** Tries every client: in a matrix, or in so many dimensions that no tree helps. There a SIMD scan rules most out. */
export class ClientScan implements ClientSearch {
  readonly siteOrder: Int32Array;
  readonly marginScale: number;
  private readonly instance: CpmpInstance;
  private readonly cost: Distance;
  private readonly scan: QuantisedScan | undefined;
  /** By client, the scan's key beyond which it gains from no site whose price is 0 or more. */
  private readonly largestKeys: Int32Array;
  private multipliers: Float64Array = new Float64Array(0);
  private discount = 1;

  constructor(instance: CpmpInstance) {
    const { space } = instance;
    this.instance = instance;
    this.siteOrder = indices(space.siteCount);
    this.marginScale = marginScaleOf(space);
    this.cost = costFunction(instance);
    if (space.kind === "points")
      this.scan = QuantisedScan.of(
        { ...space, clients: space.sites, sites: space.clients },
        indices(space.clientCount),
      );
    this.largestKeys = new Int32Array(this.scan ? space.clientCount : 0);
  }

  prepare(multipliers: Float64Array, discount = 1): void {
    const { space, weighted, demands } = this.instance;
    this.multipliers = multipliers;
    this.discount = discount;
    if (!this.scan || space.kind !== "points") return;
    for (let client = 0; client < multipliers.length; client++) {
      const radius = multipliers[client] / (discount * (weighted ? demands[client] : 1));
      this.largestKeys[client] = radius > 0 ? this.scan.largestKey(embeddedReach(space.metric, radius)) : -1;
    }
  }

  gather(site: number, price: number, found: Candidates): void {
    const { multipliers, discount } = this;
    const { demands } = this.instance;
    const scan = price >= 0 ? this.scan : undefined;
    const tried = scan?.withinEach(site, this.largestKeys) ?? demands.length;
    let count = 0;
    for (let k = 0; k < tried; k++) {
      const client = scan ? scan.passed[k] : k;
      const cost = this.cost(client, site);
      found.clients[count] = client;
      found.profits[count] = multipliers[client] - cost;
      found.demands[count] = demands[client];
      count += Number(multipliers[client] - price * demands[client] > discount * cost);
    }
    found.count = count;
  }
}
