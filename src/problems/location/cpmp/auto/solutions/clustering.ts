import { total } from "../../../../../collections/arrays.js";
import { loadTolerance } from "../../../../../runtime/tolerances.js";
import { type CpmpInstance, loadLimits } from "../../instance.js";
import { AssignmentCosts } from "./costs.js";
import type { Solution } from "./solution.js";

/** A solution under change. Every change since `begin` can be taken back. */
export class Clustering {
  readonly instance: CpmpInstance;
  readonly costs: AssignmentCosts;
  readonly demands: Float64Array;
  readonly meanDemand: number;
  /** The greatest load by site. */
  readonly limits: Float64Array;
  readonly leastLoad: number;
  /** 1 for the sites that must stay open. */
  readonly required: Uint8Array;

  readonly medians: Int32Array;
  /** −1 for a client that is taken out. */
  readonly clusters: Int32Array;
  /** By site; −1 where it is closed. */
  readonly clusterAt: Int32Array;
  /** What each client costs where it is. */
  readonly paid: Float64Array;
  /** By cluster, its load less its limit. */
  readonly excess: Float64Array;
  readonly sizes: Int32Array;
  /** Cluster c has `sizes[c]` members from `c * stride` on. Both may be replaced whenever a client is inserted. */
  members: Int32Array;
  stride: number;
  /** Assignment and opening costs. */
  total = 0;

  /** The clusters changed since `begin`, with their excess and site at that moment. */
  readonly touched: Int32Array;
  touchedCount = 0;
  readonly excessBefore: Float64Array;
  readonly medianBefore: Int32Array;
  /** The clients changed since `begin`, with their cluster at that moment. */
  readonly moved: Int32Array;
  movedCount = 0;
  readonly clusterBefore: Int32Array;
  totalBefore = 0;

  private readonly paidBefore: Float64Array;
  private readonly positions: Int32Array;
  private readonly isTouched: Uint8Array;
  private readonly isMoved: Uint8Array;

  constructor(instance: CpmpInstance, costs = new AssignmentCosts(instance)) {
    const { p, demands } = instance;
    const { clientCount, siteCount } = instance.space;
    this.instance = instance;
    this.costs = costs;
    this.demands = demands;
    // Loads are updated move by move, so half the tolerance is kept back for their rounding errors.
    const totalDemand = total(demands);
    this.meanDemand = totalDemand / clientCount || 1;
    this.limits = loadLimits(instance, loadTolerance / 2).map((limit) => Math.min(limit, 2 * totalDemand));
    this.leastLoad = instance.minLoad > 0 ? instance.minLoad * (1 - loadTolerance / 2) : -Infinity;
    this.required = new Uint8Array(siteCount);
    for (const site of instance.mustOpen) this.required[site] = 1;
    this.medians = new Int32Array(p);
    this.clusters = new Int32Array(clientCount);
    this.clusterAt = new Int32Array(siteCount);
    this.paid = new Float64Array(clientCount);
    this.excess = new Float64Array(p);
    this.sizes = new Int32Array(p);
    this.stride = Math.min(clientCount, 2 * Math.ceil(clientCount / p) + 6);
    this.members = new Int32Array(p * this.stride);
    this.touched = new Int32Array(p);
    this.excessBefore = new Float64Array(p);
    this.medianBefore = new Int32Array(p);
    this.moved = new Int32Array(clientCount);
    this.clusterBefore = new Int32Array(clientCount);
    this.paidBefore = new Float64Array(clientCount);
    this.positions = new Int32Array(clientCount);
    this.isTouched = new Uint8Array(p);
    this.isMoved = new Uint8Array(clientCount);
  }

  /** Takes on a solution. Clients in cluster −1 are left out. */
  load({ medians, clusters }: Solution): void {
    this.begin();
    this.medians.set(medians);
    this.clusterAt.fill(-1);
    this.sizes.fill(0);
    this.total = 0;
    for (let cluster = 0; cluster < medians.length; cluster++) {
      this.clusterAt[medians[cluster]] = cluster;
      this.excess[cluster] = -this.limits[medians[cluster]];
      this.total += this.instance.openingCosts[medians[cluster]];
    }
    for (let client = 0; client < clusters.length; client++) {
      const cluster = clusters[client];
      this.clusters[client] = cluster;
      if (cluster >= 0) this.insert(client, cluster, this.costs.of(client, medians[cluster]));
    }
    this.begin();
  }

  snapshot(): Solution {
    return { medians: this.medians.slice(), clusters: this.clusters.slice() };
  }

  /** By how much a cluster with this excess at this site is too full or too empty. */
  violation(excess: number, site: number): number {
    if (excess > 0) return excess;
    return Math.max(0, this.leastLoad - excess - this.limits[site]);
  }

  isViolated(cluster: number): boolean {
    return this.violation(this.excess[cluster], this.medians[cluster]) > 0;
  }

  /** A view, which any change to the cluster makes stale. */
  membersOf(cluster: number): Int32Array {
    return this.members.subarray(cluster * this.stride, cluster * this.stride + this.sizes[cluster]);
  }

  violatedCount(): number {
    return this.medians.reduce((count, _, cluster) => count + Number(this.isViolated(cluster)), 0);
  }

  /** The mean cost of a client, leaving out openings and forbidden pairs. Never 0. */
  typicalCost(): number {
    const allowed = this.paid.filter((cost) => cost < this.costs.forbidden);
    return total(allowed) / allowed.length || this.total / this.paid.length || 1;
  }

  /** Whether a client is a median that has to serve itself. */
  isPinned(client: number): boolean {
    return this.instance.selfService && this.clusterAt[client] >= 0;
  }

  /** Accepts all changes so far. */
  begin(): void {
    for (let k = 0; k < this.touchedCount; k++) this.isTouched[this.touched[k]] = 0;
    for (let k = 0; k < this.movedCount; k++) this.isMoved[this.moved[k]] = 0;
    this.touchedCount = 0;
    this.movedCount = 0;
    this.totalBefore = this.total;
  }

  remove(client: number): void {
    const cluster = this.clusters[client];
    this.noteClient(client);
    this.noteCluster(cluster);
    this.unlink(client, cluster);
    this.clusters[client] = -1;
    this.excess[cluster] -= this.demands[client];
    this.total -= this.paid[client];
  }

  /** Puts back a client that was removed. */
  insert(client: number, cluster: number, cost: number): void {
    this.noteCluster(cluster);
    this.link(client, cluster);
    this.excess[cluster] += this.demands[client];
    this.paid[client] = cost;
    this.total += cost;
  }

  /** Moves a cluster, with its members, to a closed site. */
  moveMedian(cluster: number, site: number): void {
    const { paid, costs, members } = this;
    const { openingCosts } = this.instance;
    const former = this.medians[cluster];
    this.noteCluster(cluster);
    this.clusterAt[former] = -1;
    this.clusterAt[site] = cluster;
    this.medians[cluster] = site;
    this.excess[cluster] += this.limits[former] - this.limits[site];
    let change = openingCosts[site] - openingCosts[former];
    for (let at = cluster * this.stride, end = at + this.sizes[cluster]; at < end; at++) {
      const client = members[at];
      this.noteClient(client);
      const cost = costs.of(client, site);
      change += cost - paid[client];
      paid[client] = cost;
    }
    this.total += change;
  }

  /** Takes back all changes since `begin`. */
  undo(): void {
    const { clusters, medians, clusterAt, touched } = this;
    for (let k = 0; k < this.movedCount; k++) {
      const client = this.moved[k];
      this.paid[client] = this.paidBefore[client];
      if (clusters[client] === this.clusterBefore[client]) continue;
      if (clusters[client] >= 0) this.unlink(client, clusters[client]);
      this.link(client, this.clusterBefore[client]);
    }
    for (let k = 0; k < this.touchedCount; k++) clusterAt[medians[touched[k]]] = -1;
    for (let k = 0; k < this.touchedCount; k++) {
      const cluster = touched[k];
      medians[cluster] = this.medianBefore[cluster];
      clusterAt[medians[cluster]] = cluster;
      this.excess[cluster] = this.excessBefore[cluster];
    }
    this.total = this.totalBefore;
    this.begin();
  }

  private noteClient(client: number): void {
    if (this.isMoved[client]) return;
    this.isMoved[client] = 1;
    this.moved[this.movedCount++] = client;
    this.clusterBefore[client] = this.clusters[client];
    this.paidBefore[client] = this.paid[client];
  }

  private noteCluster(cluster: number): void {
    if (this.isTouched[cluster]) return;
    this.isTouched[cluster] = 1;
    this.touched[this.touchedCount++] = cluster;
    this.excessBefore[cluster] = this.excess[cluster];
    this.medianBefore[cluster] = this.medians[cluster];
  }

  private link(client: number, cluster: number): void {
    if (this.sizes[cluster] === this.stride) this.widen();
    const position = this.sizes[cluster]++;
    this.members[cluster * this.stride + position] = client;
    this.positions[client] = position;
    this.clusters[client] = cluster;
  }

  private unlink(client: number, cluster: number): void {
    const first = cluster * this.stride;
    const last = this.members[first + --this.sizes[cluster]];
    this.members[first + this.positions[client]] = last;
    this.positions[last] = this.positions[client];
  }

  private widen(): void {
    const { members, stride, sizes } = this;
    this.stride = 2 * stride;
    this.members = new Int32Array(sizes.length * this.stride);
    for (let cluster = 0; cluster < sizes.length; cluster++) {
      this.members.set(members.subarray(cluster * stride, (cluster + 1) * stride), cluster * this.stride);
    }
  }
}
