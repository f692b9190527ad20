import { indices, total } from "../../../../collections/arrays.js";
import { intrinsicDimension } from "../../../../geometry/intrinsic-dimension.js";
import { nearestSites, SiteIndex, scansPoints } from "../../../../geometry/neighbours.js";
import {
  type Distance,
  distanceFunction,
  longestDistances,
  mayForbidPairs,
  type Space,
} from "../../../../geometry/space.js";
import { zeroTolerance } from "../../../../runtime/tolerances.js";
import { penaltyAbove } from "../penalty.js";
import { flags } from "../site-sets.js";

/** A turn may look at every site, so this many take a few milliseconds at the most. */
const clockInterval = 64;

/** Where a query looks at every site, estimates are made on about this many. */
const sampledSites = 4000;

/** Beyond this intrinsic dimension the distances from a point to its neighbours crowd together. */
const mostSpatialDimensions = 5;

/** Choose sites so that their opening costs, plus each client's weighted distance to the nearest, are least. */
export interface Siting {
  readonly space: Space;
  /** By client. */
  readonly weights: Float64Array;
  /** By site. */
  readonly openingCosts: Float64Array;
  readonly mustOpen: readonly number[];
  /** How many sites open. Without it, any number from one up. */
  readonly p?: number;
}

/** The sites nearest to each client among some, at `client * width`, and what they cost it. Site −1 is none. */
export interface Ranking {
  readonly sites: Int32Array;
  readonly costs: Float64Array;
}

/**
 * An instance as the methods see it: every set of sites has a finite cost, because a client that reaches none of them
 * pays a penalty that no feasible solution comes near.
 */
export class Costs {
  readonly siting: Siting;
  readonly clientCount: number;
  readonly siteCount: number;
  /** The range of the number of open sites. */
  readonly fewest: number;
  readonly most: number;
  /** 1 for a site that must open. */
  readonly required: Uint8Array;
  /** By client, no less than its cost at any site that it may use. */
  readonly dearest: Float64Array;
  /** By client, what it pays without a site. */
  readonly unserved: Float64Array;
  /** A set of sites is feasible exactly if it costs less than this. */
  readonly feasibleBelow: number;
  readonly distance: Distance;
  /** Whether the run's time is up, so that a long pass over the clients may be left unfinished. */
  readonly expired: () => boolean;
  private readonly weights: Float64Array;
  private index: SiteIndex | undefined;
  private sampleOfSites: Costs["sample"] | undefined;
  private isConcentrated: boolean | undefined;
  private cheapestOfAll: Ranking | undefined;

  constructor(siting: Siting, expired = (): boolean => false) {
    const { space, weights, openingCosts } = siting;
    this.expired = expired;
    this.siting = siting;
    this.weights = weights;
    this.clientCount = space.clientCount;
    this.siteCount = space.siteCount;
    this.fewest = siting.p ?? Math.max(1, siting.mustOpen.length);
    this.most = siting.p ?? space.siteCount;
    this.required = flags(space.siteCount, siting.mustOpen);
    this.distance = distanceFunction(space);
    this.dearest = longestDistances(space).map((longest, client) => longest * weights[client]);
    if (mayForbidPairs(space)) {
      const { penalty, feasibleBelow } = penaltyAbove(total(this.dearest) + total(openingCosts));
      this.unserved = new Float64Array(this.clientCount).fill(penalty);
      this.feasibleBelow = feasibleBelow;
    } else {
      // A client is then unserved only where a search lists none of its sites, and need only pay more than at any.
      this.unserved = this.dearest.map((cost) => 2 * cost);
      this.feasibleBelow = Infinity;
    }
  }

  of(client: number, site: number): number {
    const distance = this.distance(client, site);
    return distance < Infinity ? this.weights[client] * distance : this.unserved[client];
  }

  /** A fraction of a pair's cost. The penalty of a forbidden pair stays whole. */
  share(client: number, site: number, fraction: number): number {
    const cost = this.of(client, site);
    return cost < this.feasibleBelow ? fraction * cost : cost;
  }

  /** The objective of a set of sites. */
  total(sites: ArrayLike<number>): number {
    return this.opening(sites) + total(this.rank(1, sites).costs);
  }

  opening(sites: ArrayLike<number>): number {
    let sum = 0;
    for (let k = 0; k < sites.length; k++) sum += this.siting.openingCosts[sites[k]];
    return sum;
  }

  /** Each client's cheapest site of all. If the time runs out, the clients that are left get site −1 at cost 0, which keeps bounds valid. */
  get cheapest(): Ranking {
    this.cheapestOfAll ??= this.findCheapest();
    return this.cheapestOfAll;
  }

  /** Whether distances concentrate, as they do among points with many independent features. */
  get concentrated(): boolean {
    const { space } = this.siting;
    this.isConcentrated ??=
      space.kind === "points" &&
      space.dimension > mostSpatialDimensions &&
      intrinsicDimension(space) > mostSpatialDimensions;
    return this.isConcentrated;
  }

  /** An index for estimates, which has one site in `stride`. */
  get sample(): { readonly index: SiteIndex; readonly stride: number } {
    const { space } = this.siting;
    const stride = scansPoints(space) ? Math.ceil(this.siteCount / sampledSites) : 1;
    this.sampleOfSites ??= {
      index:
        stride === 1
          ? this.allSites
          : new SiteIndex(
              space,
              indices(this.siteCount).filter((site) => site % stride === 0),
            ),
      stride,
    };
    return this.sampleOfSites;
  }

  private findCheapest(): Ranking {
    const { space } = this.siting;
    const costs = new Float64Array(this.clientCount);
    if (space.kind === "points" && space.clients === space.sites)
      return { sites: indices(this.siteCount), costs };
    const sites = new Int32Array(this.clientCount).fill(-1);
    const [site, distance] = [new Int32Array(1), new Float64Array(1)];
    for (let client = 0; client < this.clientCount && !this.expiredAt(client); client++) {
      const isServed = this.allSites.nearestInto(client, 1, site, distance) > 0;
      if (isServed) sites[client] = site[0];
      costs[client] = isServed ? this.weights[client] * distance[0] : this.unserved[client];
    }
    return { sites, costs };
  }

  private get allSites(): SiteIndex {
    this.index ??= new SiteIndex(this.siting.space);
    return this.index;
  }

  /** Each client's `width` cheapest sites among some, by default all. */
  rank(width: number, among?: ArrayLike<number>): Ranking {
    const lists = nearestSites(this.siting.space, width, among);
    const sites = new Int32Array(this.clientCount * width).fill(-1);
    const costs = new Float64Array(sites.length);
    for (let client = 0; client < this.clientCount; client++) {
      for (let k = 0; k < width; k++) {
        const from = client * lists.width + k;
        const listed = k < lists.width && lists.sites[from] >= 0;
        if (listed) sites[client * width + k] = lists.sites[from];
        costs[client * width + k] = listed
          ? this.weights[client] * lists.distances[from]
          : this.unserved[client];
      }
    }
    return { sites, costs };
  }

  /** Whether the time is up, for a loop's every turn. Only one turn in `clockInterval` reads the clock. */
  expiredAt(turn: number): boolean {
    return turn % clockInterval === clockInterval - 1 && this.expired();
  }

  /** Lists the sites (of `index`, by default all) that cost a client less than `limit`, unsorted. Returns how many. */
  cheaperInto(client: number, limit: number, out: Ranking, index?: SiteIndex): number {
    if (limit <= 0) return 0;
    const weight = this.weights[client];
    // The radius is generous, so that rounding in the division loses no site.
    const radius = (limit / weight) * (1 + zeroTolerance);
    const found = (index ?? this.allSites).withinInto(client, radius, out.sites, out.costs);
    let kept = 0;
    for (let k = 0; k < found; k++) {
      out.sites[kept] = out.sites[k];
      out.costs[kept] = weight * out.costs[k];
      if (out.costs[kept] < limit) kept++;
    }
    return kept;
  }

  /** Room for `cheaperInto` to write to. */
  buffer(): Ranking {
    return { sites: new Int32Array(this.siteCount), costs: new Float64Array(this.siteCount) };
  }
}
