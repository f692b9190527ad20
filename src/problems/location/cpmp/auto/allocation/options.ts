import { Growing } from "../../../../../collections/growing.js";
import { Candidates, type ClientSearch } from "../../lagrangean/client-search/candidates.js";
import type { Clustering } from "../solutions/clustering.js";

/** A client's options are the clusters that would suit it best if they were nearer by this share, and cheaper by its margin. */
const costMargin = 0.15;

/** By client, the clusters that are nearly its best at the present prices. Most clients have only their own. */
export class ClusterOptions {
  /** Client i has the options from `starts[i]` up to `starts[i + 1]`. */
  readonly starts: Int32Array;
  clusters = new Int32Array(0);
  costs = new Float64Array(0);
  private readonly state: Clustering;
  private readonly search: ClientSearch;
  private readonly found: Candidates;
  private readonly reaches: Float64Array;
  private readonly foundClients = new Growing(Int32Array);
  private readonly foundCosts = new Growing(Float64Array);

  constructor(state: Clustering, search: ClientSearch) {
    const clientCount = state.clusters.length;
    this.state = state;
    this.search = search;
    this.starts = new Int32Array(clientCount + 1);
    this.found = new Candidates(clientCount);
    this.reaches = new Float64Array(clientCount);
  }

  /** `prices` and `margins` are by cluster, for each unit of demand. A median that serves itself has no options. */
  list(prices: Float64Array, margins: Float64Array): void {
    const { state, search, found, reaches, starts, foundClients, foundCosts } = this;
    const { clusters, medians, paid, demands } = state;
    for (let client = 0; client < reaches.length; client++)
      reaches[client] =
        paid[client] + (prices[clusters[client]] + margins[clusters[client]]) * demands[client];
    search.prepare(reaches, 1 - costMargin * search.marginScale);
    foundClients.length = foundCosts.length = 0;
    starts.fill(0);
    const ends = medians.map((site, cluster) => {
      search.gather(site, prices[cluster], found);
      for (let k = 0; k < found.count; k++) {
        const client = found.clients[k];
        if (state.isPinned(client)) continue;
        foundClients.push(client);
        foundCosts.push(reaches[client] - found.profits[k]);
        starts[client]++;
      }
      return foundClients.length;
    });

    // A counting sort by client, which fills each client's part from its end.
    for (let client = 0; client < reaches.length; client++) starts[client + 1] += starts[client];
    this.clusters = new Int32Array(foundClients.length);
    this.costs = new Float64Array(foundClients.length);
    for (let cluster = 0, k = 0; cluster < ends.length; cluster++) {
      for (; k < ends[cluster]; k++) {
        const at = --starts[foundClients.data[k]];
        this.clusters[at] = cluster;
        this.costs[at] = foundCosts.data[k];
      }
    }
  }
}
