import { sortByKey } from "../../../geometry/select.js";
import type { UpgradesSolution } from "./instance.js";
import type { Routes } from "./routes.js";

/** In comparisons of two ranks, about what an evaluation takes for each node, and for each arc that it sorts. */
const workPerItem = 10;

/**
 * The objective of a set of medians, F(S) in Salazar et al. (2026). The paths in use form a forest, a unit of budget
 * saves as much as the demand that crosses its arc, and so the busiest arcs are upgraded first: a fractional knapsack.
 */
export class Evaluator {
  /** How many nodes and arcs were looked at, as a measure of time that does not depend on the clock. */
  work = 0;
  /** The demand on the last arc that the latest evaluation upgraded, or 0 if some budget was left. */
  marginalLoad = 0;
  private readonly routes: Routes;
  /** By node, its median among those held or −1, and that median's rank. */
  private readonly heldServers: Int32Array;
  private readonly heldRanks: Uint16Array;
  private readonly servers: Int32Array;
  /** By node, minus the demand on the arc into it. */
  private readonly keys: Float64Array;
  private readonly arcs: Int32Array;
  private arcCount = 0;

  constructor(routes: Routes) {
    this.routes = routes;
    this.heldServers = new Int32Array(routes.nodeCount);
    this.heldRanks = new Uint16Array(routes.nodeCount);
    this.servers = new Int32Array(routes.nodeCount);
    this.keys = new Float64Array(routes.nodeCount);
    this.arcs = new Int32Array(routes.nodeCount);
  }

  /** Sets the medians to which `valueWith` adds one. */
  hold(medians: readonly number[]): this {
    const { nodeCount, ranks } = this.routes;
    const { heldServers, heldRanks } = this;
    heldServers.fill(-1);
    heldRanks.fill(nodeCount);
    for (const median of medians) {
      for (let node = 0, at = median * nodeCount; node < nodeCount; node++, at++) {
        if (ranks[at] >= heldRanks[node]) continue;
        heldRanks[node] = ranks[at];
        heldServers[node] = median;
      }
    }
    this.work += medians.length * nodeCount;
    return this;
  }

  value(medians: readonly number[]): number {
    return this.hold(medians).valueWith(medians[0]);
  }

  /** The objective of the held medians and one more, or Infinity if a quick bound shows it to be `cutoff` or more. */
  valueWith(median: number, cutoff = Infinity): number {
    const { nodeCount, ranks, costs, lastArcs, penalty, instance } = this.routes;
    const { demands, tails, limits, budget } = instance;
    const { servers, keys, arcs, heldServers, heldRanks } = this;
    let value = 0;
    for (let node = 0, at = median * nodeCount; node < nodeCount; node++, at++) {
      const server = ranks[at] < heldRanks[node] ? median : heldServers[node];
      servers[node] = server;
      value += server < 0 ? penalty : demands[node] * costs[server * nodeCount + node];
    }
    keys.fill(0);
    for (let node = 0; node < nodeCount; node++) {
      const server = servers[node];
      if (server < 0) continue;
      for (let at = node; at !== server; at = tails[lastArcs[server * nodeCount + at]])
        keys[at] -= demands[node];
    }
    let count = 0;
    let heaviest = 0;
    for (let node = 0; node < nodeCount; node++) {
      if (keys[node] === 0) continue;
      if (keys[node] < heaviest) heaviest = keys[node];
      arcs[count] = lastArcs[servers[node] * nodeCount + node];
      keys[count++] = keys[node];
    }
    this.work += workPerItem * nodeCount;
    if (value + budget * heaviest >= cutoff) return Infinity;

    sortByKey(keys, arcs, 0, count);
    this.work += workPerItem * count;
    this.arcCount = count;
    this.marginalLoad = 0;
    for (let k = 0, left = budget; k < count; left -= limits[arcs[k++]]) {
      value += keys[k] * Math.min(left, limits[arcs[k]]);
      if (left > limits[arcs[k]]) continue;
      this.marginalLoad = -keys[k];
      break;
    }
    return value;
  }

  /** The medians with their assignment and best upgrades. A node that none of them reaches goes to −1. */
  solution(medians: readonly number[]): UpgradesSolution {
    const { limits, budget } = this.routes.instance;
    this.value(medians);
    const upgrades = [];
    let left = budget;
    for (const arc of this.arcs.subarray(0, this.arcCount)) {
      const amount = Math.min(left, limits[arc]);
      if (amount > 0) upgrades.push({ arc, amount });
      left -= amount;
    }
    return { medians: medians.toSorted((a, b) => a - b), assignment: Array.from(this.servers), upgrades };
  }
}
