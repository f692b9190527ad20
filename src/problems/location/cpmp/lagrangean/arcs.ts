import { indices } from "../../../../collections/arrays.js";
import { SiteIndex } from "../../../../geometry/neighbours.js";
import type { Distance } from "../../../../geometry/space.js";
import { type CpmpInstance, costFunction } from "../instance.js";

/** A client's arcs reach this much further than its multiplier, so that small rises need no new search. */
const headroom = 1.1;
/** More than the share by which a cost is rounded down, so that a search misses no pair whose stored cost is in reach. */
const singlePrecision = 1e-6;
/** At 8 bytes each, and room to grow, this many stay under a gigabyte. */
export const mostArcs = 45_000_000;
/** A site's room is for so many more arcs than it has: a share of them when it moves or all are laid out, and some more. */
const spareRoom = { moved: 0.5, repacked: 0.25, arcs: 8 };
/** New arrays hold this multiple of the arcs, and so many for each site. What the rooms leave is for the sites that move. */
const arrayLength = { perArc: 1.6, perSite: 2 * spareRoom.arcs };

/**
 * For each site, the clients that might gain from it: every pair whose cost is below the client's reach. The reach
 * follows the multipliers, so a relaxation over these arcs is exact without ever holding all pairs.
 * Under self-service a site's arc to itself is left out.
 */
export class Arcs {
  readonly cost: Distance;
  /** The cost of each site serving itself, under self-service. */
  readonly ownCosts: Float64Array;
  /** Site j has the arcs from `starts[j]` up to `ends[j]`. */
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  clients = new Int32Array(0);
  /** Rounded down to single precision, which halves the memory and keeps bounds valid. */
  costs = new Float32Array(0);
  /** The highest multiplier that each client may have. Finite only once memory is short. */
  readonly upperBounds: Float64Array;
  count = 0;
  /** Under a minimum load, arcs reach this much further for each unit of their client's demand. */
  loadPrice = 0;

  private readonly selfService: boolean;
  private readonly limit: number;
  private readonly index: SiteIndex;
  private readonly reach: Float64Array;
  private readonly demands: Float64Array;
  private readonly weighted: boolean;
  /** Where the space set aside for each site ends. */
  private readonly roomEnds: Int32Array;
  private used = 0;
  private readonly nearSites: Int32Array;
  private readonly nearDistances: Float64Array;

  /** With `sites`, only those get arcs. Nor does a site that would have to serve itself and may not. */
  constructor(instance: CpmpInstance, limit = mostArcs, sites?: Int32Array) {
    const { clientCount, siteCount } = instance.space;
    this.cost = costFunction(instance);
    this.selfService = instance.selfService;
    this.ownCosts = new Float64Array(this.selfService ? siteCount : 0).map((_, site) =>
      this.cost(site, site),
    );
    this.limit = limit;
    const usable = (sites ?? indices(siteCount)).filter((site) => this.ownCosts[site] !== Infinity);
    this.index = new SiteIndex(instance.space, usable);
    this.starts = new Int32Array(siteCount);
    this.ends = new Int32Array(siteCount);
    this.roomEnds = new Int32Array(siteCount);
    this.upperBounds = new Float64Array(clientCount).fill(Infinity);
    this.reach = new Float64Array(clientCount);
    this.demands = instance.demands;
    this.weighted = instance.weighted;
    this.nearSites = new Int32Array(siteCount);
    this.nearDistances = new Float64Array(siteCount);
  }

  /** Adds the arcs that these multipliers need. Where memory does not allow that, lowers the multiplier instead. */
  cover(multipliers: Float64Array): void {
    for (let client = 0; client < multipliers.length; client++) {
      const extra = this.loadPrice * this.demands[client];
      if (multipliers[client] + extra <= this.reach[client]) continue;
      if (this.count < this.limit) this.extend(client, (multipliers[client] + extra) * headroom);
      else multipliers[client] = this.upperBounds[client] = this.reach[client] - extra;
    }
  }

  /** Drops the arcs that are far beyond these multipliers, which makes later passes faster. */
  trim(multipliers: Float64Array): void {
    const { starts, ends, clients, costs, reach } = this;
    for (let client = 0; client < reach.length; client++) {
      const needed = multipliers[client] + this.loadPrice * this.demands[client];
      reach[client] = Math.min(reach[client], Math.max(0, needed) * headroom);
    }
    this.upperBounds.fill(Infinity);
    for (let site = 0; site < starts.length; site++) {
      let kept = starts[site];
      for (let arc = kept; arc < ends[site]; arc++) {
        if (costs[arc] < reach[clients[arc]]) {
          clients[kept] = clients[arc];
          costs[kept++] = costs[arc];
        }
      }
      this.count -= ends[site] - kept;
      ends[site] = kept;
    }
  }

  private extend(client: number, reach: number): void {
    const { nearSites, nearDistances } = this;
    const weight = this.weighted ? this.demands[client] : 1;
    const found = this.index.withinInto(
      client,
      (reach / weight) * (1 + singlePrecision),
      nearSites,
      nearDistances,
    );
    for (let k = 0; k < found; k++) {
      const site = nearSites[k];
      const cost = roundDown(weight * nearDistances[k]);
      const isNew = cost >= this.reach[client] && cost < reach;
      if (isNew && !(this.selfService && site === client)) this.append(site, client, cost);
    }
    this.reach[client] = reach;
  }

  private append(site: number, client: number, cost: number): void {
    if (this.ends[site] === this.roomEnds[site]) this.relocate(site);
    this.clients[this.ends[site]] = client;
    this.costs[this.ends[site]++] = cost;
    this.count++;
  }

  /** Moves a full site's arcs to a larger space at the end of the arrays. */
  private relocate(site: number): void {
    const size = this.ends[site] - this.starts[site];
    const room = size + Math.floor(spareRoom.moved * size) + spareRoom.arcs;
    if (this.used + room > this.clients.length) {
      this.repack();
      return;
    }
    this.clients.copyWithin(this.used, this.starts[site], this.ends[site]);
    this.costs.copyWithin(this.used, this.starts[site], this.ends[site]);
    this.place(site, size, room);
  }

  /** Lays all sites out afresh, each with a little room to grow. */
  private repack(): void {
    const { clients, costs, starts, ends } = this;
    const length = Math.ceil(arrayLength.perArc * this.count) + arrayLength.perSite * starts.length;
    this.clients = new Int32Array(length);
    this.costs = new Float32Array(length);
    this.used = 0;
    for (let site = 0; site < starts.length; site++) {
      const size = ends[site] - starts[site];
      this.clients.set(clients.subarray(starts[site], ends[site]), this.used);
      this.costs.set(costs.subarray(starts[site], ends[site]), this.used);
      this.place(site, size, size + Math.floor(spareRoom.repacked * size) + spareRoom.arcs);
    }
  }

  private place(site: number, size: number, room: number): void {
    this.starts[site] = this.used;
    this.ends[site] = this.used + size;
    this.used += room;
    this.roomEnds[site] = this.used;
  }
}

/** A single-precision number that is at most `value`, which is not negative. */
function roundDown(value: number): number {
  const nearest = Math.fround(value);
  return nearest <= value ? nearest : Math.fround(value * (1 - 2 ** -24));
}
