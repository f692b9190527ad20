import { nearestSites } from "../../../geometry/neighbours.js";
import { transpose } from "../../../geometry/space.js";
import type { Clustering } from "./clustering.js";

/** Who is near whom, for the moves of a search. Short rows end in −1. */
export class Vicinity {
  /** By client, from `client * siteWidth`: its cheapest sites in order, and what they cost. */
  readonly siteWidth: number;
  readonly sites: Int32Array;
  readonly siteCosts: Float64Array;
  /** By site, from `site * clientWidth`: its nearest clients in order. */
  readonly clientWidth: number;
  readonly clients: Int32Array;

  constructor({ instance, costs }: Clustering, width: number) {
    const { space } = instance;
    const lists = nearestSites(space, width);
    const symmetric = space.kind === "points" && space.clients === space.sites;
    const reverse = symmetric
      ? lists
      : nearestSites(transpose(space), Math.ceil(width * Math.max(1, space.clientCount / space.siteCount)));
    this.siteWidth = lists.width;
    this.sites = lists.sites;
    this.siteCosts = lists.distances.map((_, at) =>
      lists.sites[at] < 0 ? Infinity : costs.of(Math.floor(at / lists.width), lists.sites[at]),
    );
    this.clientWidth = reverse.width;
    this.clients = reverse.sites;
  }
}
