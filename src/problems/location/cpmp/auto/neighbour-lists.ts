import { nearestSites } from "../../../../geometry/neighbours.js";
import { transpose } from "../../../../geometry/space.js";
import type { Clustering } from "./clustering.js";

const shortestList = 32;
const longestList = 256;
/** A list that is meant to reach the medians around a client passes this many of them on average. */
const mediansPerList = 6;

/** Who is near whom, for the moves of a search. Short rows end in −1. */
export class NeighbourLists {
  /** By client, from `client * siteWidth`: its cheapest sites in order, and what they cost. */
  readonly siteWidth: number;
  readonly sites: Int32Array;
  readonly siteCosts: Float64Array;
  /** By site, from `site * clientWidth`: its nearest clients in order. */
  readonly clientWidth: number;
  readonly clients: Int32Array;
  /** False where clusters are so large and so few that trying each is quicker than a list long enough to find them. */
  readonly reachesMedians: boolean;

  constructor({ instance, costs }: Clustering) {
    const { space, p } = instance;
    const spacing = Math.ceil(space.siteCount / p);
    this.reachesMedians = mediansPerList * spacing <= longestList && spacing <= Math.max(12, 1.5 * p);
    const width = Math.max(shortestList, this.reachesMedians ? mediansPerList * spacing : 0);
    const lists = nearestSites(space, width);
    const symmetric = space.kind === "points" && space.clients === space.sites;
    const reverseWidth = Math.min(
      longestList,
      Math.max(shortestList, Math.ceil((width * space.clientCount) / space.siteCount)),
    );
    const reverse = symmetric ? lists : nearestSites(transpose(space), reverseWidth);
    this.siteWidth = lists.width;
    this.sites = lists.sites;
    this.siteCosts = lists.distances;
    if (instance.weighted) {
      for (const [at, site] of lists.sites.entries()) {
        if (site >= 0) this.siteCosts[at] = costs.of(Math.floor(at / lists.width), site);
      }
    }
    this.clientWidth = reverse.width;
    this.clients = reverse.sites;
  }
}
