import type { CpmpSolution } from "./instance.js";

/** A site with the clients that it serves: a column of the set-partitioning model. */
export interface Cluster {
  readonly site: number;
  /** In rising order. */
  readonly clients: Int32Array;
  /** With the site's opening cost. */
  readonly cost: number;
}

/** A cluster with its value in a solution of the master. */
export interface Share {
  readonly cluster: Cluster;
  readonly value: number;
}

/** How far each of the sites in use is open. */
export function siteShares(shares: readonly Share[]): Map<number, number> {
  const open = new Map<number, number>();
  for (const { cluster, value } of shares) open.set(cluster.site, value + (open.get(cluster.site) ?? 0));
  return open;
}

/** Scatters an index over 32 bits. Sums of these make hashes of sets. */
export function scatter(index: number): number {
  let bits = Math.imul(index + 1, 0x9e3779b1);
  bits = Math.imul(bits ^ (bits >>> 15), 0x85ebca6b);
  return bits ^ (bits >>> 13);
}

const mostInterned = 200_000;

/** A set of clusters that tells them apart by content. */
export class ClusterSet {
  private readonly buckets = new Map<number, Cluster>();

  constructor(clusters: readonly Cluster[] = []) {
    for (const cluster of clusters) this.add(cluster);
  }

  has(cluster: Cluster): boolean {
    return this.buckets.has(this.bucketOf(cluster));
  }

  /** The set's own copy of a cluster, so that the nodes of a tree share one. A full set starts afresh. */
  intern(cluster: Cluster): Cluster {
    if (this.buckets.size >= mostInterned) this.buckets.clear();
    const bucket = this.bucketOf(cluster);
    const held = this.buckets.get(bucket) ?? cluster;
    this.buckets.set(bucket, held);
    return held;
  }

  /** Returns whether the cluster is new. */
  add(cluster: Cluster): boolean {
    const { size } = this.buckets;
    return this.buckets.set(this.bucketOf(cluster), cluster).size > size;
  }

  /** The bucket that holds the cluster, or else the free one where it belongs. */
  private bucketOf({ site, clients }: Cluster): number {
    let hash = scatter(~site - 1);
    for (let k = 0; k < clients.length; k++) hash = (hash + scatter(clients[k])) | 0;
    for (hash >>= 2; ; hash++) {
      const held = this.buckets.get(hash);
      if (!held) return hash;
      const alike = held.site === site && held.clients.length === clients.length;
      if (alike && held.clients.every((client, k) => client === clients[k])) return hash;
    }
  }
}

/** The solution that these clusters make up. They must partition the clients. */
export function toSolution(clusters: readonly Cluster[], clientCount: number): CpmpSolution {
  const assignment = new Array<number>(clientCount).fill(-1);
  for (const { site, clients } of clusters) for (const client of clients) assignment[client] = site;
  return { medians: clusters.map(({ site }) => site).sort((a, b) => a - b), assignment };
}
