import type { Random } from "../../../run/random.js";
import type { Clustering } from "./clustering.js";
import { tune } from "./tune.js";
import type { Vicinity } from "./vicinity.js";

const RUIN = tune.ruin ?? 10;
const RELOC = tune.reloc ?? 0.5;
const FAR = tune.far ?? 0.3;
const FIXED = tune.fixed ?? 0.1;
const ALLOW = tune.allow ?? 1.5;
const SWAP = tune.swap ?? 0.1;
const SKIP = tune.skip ?? 0.2;
const BLINK = tune.blink ?? 0;
const REPAIR = tune.repair ?? 1;
const LIKED = tune.liked ?? 0.5;

/** The moves of the search over small clusters. Capacities are soft: each cluster pays its own rate for a violation. */
export class RuinRecreate {
  /** By cluster, the penalty for each unit of violation. */
  readonly rates: Float64Array;
  /** Sites to relocate medians to, each as often as the relaxation likes it. */
  likedSites: Int32Array = new Int32Array(0);
  /** A typical cost of one client. */
  unitCost = 1;

  private readonly state: Clustering;
  private readonly vicinity: Vicinity;
  private readonly random: Random;
  /** Any violation counts as this much more than it is, or the search would settle just beyond the limits. */
  private readonly surcharge: number;
  private readonly removed: Int32Array;
  private removedCount = 0;
  private readonly keys: Float64Array;
  private readonly changed: Uint8Array;
  private readonly hasLeastLoad: boolean;

  constructor(state: Clustering, vicinity: Vicinity, random: Random) {
    const { demands } = state;
    this.state = state;
    this.vicinity = vicinity;
    this.random = random;
    this.rates = new Float64Array(state.medians.length);
    this.surcharge = (FIXED * demands.reduce((sum, demand) => sum + demand, 0)) / demands.length;
    this.removed = new Int32Array(demands.length);
    this.keys = new Float64Array(demands.length);
    this.changed = new Uint8Array(state.medians.length);
    this.hasLeastLoad = state.leastLoad > 0;
  }

  /** Makes a random move if it costs less than `threshold`, penalties included. The caller then calls `begin`. */
  attempt(threshold: number): boolean {
    const { state, random } = this;
    this.removedCount = 0;
    const draw = random.next();
    if (draw < SWAP) {
      if (!this.exchange(threshold)) return false;
    } else {
      if (draw < SWAP + (1 - SWAP) * RELOC) {
        if (!this.relocate()) return false;
      } else this.ruinAround(random.below(state.clusterAt.length), 2 + random.below(RUIN));
      this.recreate();
      if (REPAIR) this.relieve();
    }
    if (
      this.change() < threshold + ALLOW * this.unitCost &&
      this.recentreChanged() &&
      this.change() < threshold
    )
      return true;
    state.undo();
    return false;
  }

  /** Puts a client that is out into the cluster where it costs least. */
  place(client: number): void {
    const { state } = this;
    const { clusterAt, medians, costs } = state;
    const { sites, siteCosts, siteWidth } = this.vicinity;
    const demand = state.demands[client];
    let best = -1;
    let bestCost = 0;
    let bestScore = Infinity;
    let at = client * siteWidth;
    const end = at + siteWidth;
    if (!this.hasLeastLoad) {
      for (; at < end && siteCosts[at] < bestScore; at++) {
        const cluster = clusterAt[sites[at]];
        if (cluster < 0) continue;
        if (BLINK && this.random.next() < BLINK) continue;
        const score = siteCosts[at] + this.penaltyChange(cluster, demand);
        if (score < bestScore) {
          best = cluster;
          bestCost = siteCosts[at];
          bestScore = score;
        }
      }
    }
    if (best < 0 || at === end) {
      for (let cluster = 0; cluster < medians.length; cluster++) {
        const cost = costs.of(client, medians[cluster]);
        if (cost >= bestScore && !this.hasLeastLoad) continue;
        const score = cost + this.penaltyChange(cluster, demand);
        if (score < bestScore) {
          best = cluster;
          bestCost = cost;
          bestScore = score;
        }
      }
    }
    state.insert(client, best, bestCost);
  }

  private penalty(cluster: number, excess: number, site: number): number {
    const violation = this.hasLeastLoad ? this.state.violation(excess, site) : excess;
    return violation > 0 ? this.rates[cluster] * (violation + this.surcharge) : 0;
  }

  private penaltyChange(cluster: number, demand: number): number {
    const excess = this.state.excess[cluster];
    const site = this.state.medians[cluster];
    return this.penalty(cluster, excess + demand, site) - this.penalty(cluster, excess, site);
  }

  /** The change in cost and penalties since the move began. */
  private change(): number {
    const { state } = this;
    let change = state.total - state.totalBefore;
    for (let k = 0; k < state.touchedCount; k++) {
      const cluster = state.touched[k];
      change += this.penalty(cluster, state.excess[cluster], state.medians[cluster]);
      change -= this.penalty(cluster, state.excessBefore[cluster], state.medianBefore[cluster]);
    }
    return change;
  }

  private takeOut(client: number): void {
    this.state.remove(client);
    this.removed[this.removedCount++] = client;
  }

  private ruinAround(site: number, count: number): void {
    const { state, random } = this;
    const { clients, clientWidth } = this.vicinity;
    const skip = SKIP * 2 * random.next();
    for (let at = site * clientWidth, end = at + clientWidth, left = count; at < end && left > 0; at++) {
      const client = clients[at];
      if (client < 0) return;
      if (state.clusters[client] < 0 || state.isPinned(client) || random.next() < skip) continue;
      this.takeOut(client);
      left--;
    }
  }

  /** Sends a client to another cluster nearby, and makes room there. */
  private exchange(threshold: number): boolean {
    const { state, random } = this;
    const { sites, siteCosts, siteWidth } = this.vicinity;
    const client = random.below(state.clusters.length);
    if (state.isPinned(client)) return false;
    const home = state.clusters[client];
    const reach = state.paid[client] + threshold + 2 * this.unitCost;
    for (let at = client * siteWidth, end = at + siteWidth; at < end && siteCosts[at] < reach; at++) {
      const cluster = state.clusterAt[sites[at]];
      if (cluster < 0 || cluster === home || random.next() < 0.3) continue;
      state.remove(client);
      state.insert(client, cluster, siteCosts[at]);
      let target = cluster;
      for (let depth = 0, last = client; depth < 4 && state.excess[target] > 0; depth++) {
        last = this.eject(target, last);
        if (last < 0) break;
        target = state.clusters[last];
      }
      return true;
    }
    return false;
  }

  /** Moves out the member, other than `kept`, whose leaving costs least. Returns it, or −1 if staying is cheaper. */
  private eject(cluster: number, kept: number): number {
    const { state } = this;
    const { members, clusterAt, demands, paid } = state;
    const { sites, siteCosts, siteWidth } = this.vicinity;
    let bestChange = 0;
    let bestClient = -1;
    let bestArc = 0;
    for (let slot = cluster * state.stride, last = slot + state.sizes[cluster]; slot < last; slot++) {
      const client = members[slot];
      if (client === kept || state.isPinned(client)) continue;
      const base = this.penaltyChange(cluster, -demands[client]) - paid[client];
      for (
        let at = client * siteWidth, end = at + siteWidth;
        at < end && base + siteCosts[at] < bestChange;
        at++
      ) {
        const other = clusterAt[sites[at]];
        if (other < 0 || other === cluster) continue;
        const change = base + siteCosts[at] + this.penaltyChange(other, demands[client]);
        if (change < bestChange) {
          bestChange = change;
          bestClient = client;
          bestArc = at;
        }
      }
    }
    if (bestClient >= 0) {
      state.remove(bestClient);
      state.insert(bestClient, clusterAt[sites[bestArc]], siteCosts[bestArc]);
    }
    return bestClient;
  }

  /** Tries an ejection from each cluster that the move made fuller than it may be. */
  private relieve(): void {
    const { state } = this;
    for (let k = 0; k < state.touchedCount; k++) {
      const cluster = state.touched[k];
      if (state.excess[cluster] > 0 && state.excess[cluster] > state.excessBefore[cluster])
        this.eject(cluster, -1);
    }
  }

  /** Dissolves a cluster and opens it again at another site, mostly nearby. */
  private relocate(): boolean {
    const { state, random, likedSites } = this;
    const { clusterAt, costs, paid } = state;
    const { clients, clientWidth } = this.vicinity;
    const liked = likedSites.length > 0 && random.next() < LIKED;
    const site = liked ? likedSites[random.below(likedSites.length)] : random.below(clusterAt.length);
    if (clusterAt[site] >= 0) return false;
    const span = Math.min(clientWidth, (4 * state.clusters.length) / state.medians.length);
    const neighbour = clients[site * clientWidth + Math.floor(span * random.next() ** 3)];
    const cluster =
      neighbour < 0 || random.next() < FAR * 0.3
        ? random.below(state.medians.length)
        : state.clusters[neighbour];
    if (state.required[state.medians[cluster]]) return false;

    const { selfService } = state.instance;
    while (state.sizes[cluster] > 0) {
      const client = state.members[cluster * state.stride];
      if (selfService && client === site) state.remove(client);
      else this.takeOut(client);
    }
    state.moveMedian(cluster, site);
    if (selfService) {
      if (state.clusters[site] >= 0) state.remove(site);
      state.insert(site, cluster, costs.of(site, site));
    }
    const slack = 1 + 0.5 * random.next();
    for (let at = site * clientWidth, end = at + Math.ceil(0.6 * span); at < end; at++) {
      const client = clients[at];
      if (client < 0) break;
      if (state.clusters[client] < 0 || state.isPinned(client)) continue;
      if (costs.of(client, site) < slack * paid[client]) this.takeOut(client);
    }
    return true;
  }

  /** Puts the removed clients back: in random order, or the heavy ones first. */
  private recreate(): void {
    const { removed, removedCount, random, keys } = this;
    const { demands } = this.state;
    const byDemand = random.next() < (tune.bydemand ?? 0.5);
    for (let k = 0; k < removedCount; k++) {
      const client = removed[k];
      const key = byDemand ? demands[client] * (0.5 + random.next()) : random.next();
      let slot = k;
      for (; slot > 0 && keys[slot - 1] < key; slot--) {
        keys[slot] = keys[slot - 1];
        removed[slot] = removed[slot - 1];
      }
      keys[slot] = key;
      removed[slot] = client;
    }
    for (let k = 0; k < removedCount; k++) this.place(removed[k]);
  }

  /** Re-centres the clusters that the move changed. Returns false if it changed nothing. */
  private recentreChanged(): boolean {
    const { state, changed } = this;
    for (let k = 0; k < state.movedCount; k++) {
      const client = state.moved[k];
      if (state.clusters[client] === state.clusterBefore[client]) continue;
      changed[state.clusters[client]] = 1;
      changed[state.clusterBefore[client]] = 1;
    }
    let any = false;
    for (let k = 0; k < state.touchedCount; k++) {
      const cluster = state.touched[k];
      any ||= changed[cluster] === 1 || state.medians[cluster] !== state.medianBefore[cluster];
      if (changed[cluster]) this.recentre(cluster);
      changed[cluster] = 0;
    }
    return any;
  }

  /** Moves a median to the best of its members, if they are few, or else of the sites around it. */
  recentre(cluster: number): void {
    const { state } = this;
    const { members, costs, paid, clusterAt, limits } = state;
    const { selfService, openingCosts } = state.instance;
    const median = state.medians[cluster];
    const first = cluster * state.stride;
    const end = first + state.sizes[cluster];
    if (state.required[median] || end === first) return;
    let best = median;
    let bestCost = openingCosts[median] + this.penalty(cluster, state.excess[cluster], median);
    let central = members[first];
    for (let at = first; at < end; at++) {
      bestCost += paid[members[at]];
      if (paid[members[at]] < paid[central]) central = members[at];
    }
    const amongMembers = selfService && end - first <= 8;
    const candidates = amongMembers ? members : this.vicinity.sites;
    const from = amongMembers ? first : central * this.vicinity.siteWidth;
    const to = amongMembers ? end : from + Math.min(8, this.vicinity.siteWidth);
    for (let k = from; k < to; k++) {
      const site = candidates[k];
      if (site < 0 || clusterAt[site] >= 0 || (selfService && state.clusters[site] !== cluster)) continue;
      let cost =
        openingCosts[site] +
        this.penalty(cluster, state.excess[cluster] + limits[median] - limits[site], site);
      for (let at = first; at < end; at++) cost += costs.of(members[at], site);
      if (cost < bestCost) {
        best = site;
        bestCost = cost;
      }
    }
    if (best !== median) state.moveMedian(cluster, best);
  }
}
