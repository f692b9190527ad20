import { indices, total } from "../../../collections/arrays.js";
import { penaltyAbove } from "../shared/penalty.js";
import { fastestPaths, type UpgradesInstance } from "./instance.js";

/** The fastest path from every node to every other. Tables are at `median * nodeCount + node`. */
export class Routes {
  readonly instance: UpgradesInstance;
  readonly nodeCount: number;
  /** The last arc of the path, or −1. */
  readonly lastArcs: Int32Array;
  /** The path's cost before upgrades. */
  readonly costs: Float64Array;
  /** The median's place in the node's order of choice: by time, cost and number. `nodeCount` where there is no path. */
  readonly ranks: Uint16Array;
  /** The nodes that a median reaches, each after the node before it on its path, and then −1. */
  readonly visits: Int16Array;
  /** What a node without a median adds to the objective. */
  readonly penalty: number;
  private readonly feasibleBelow: number;

  constructor(instance: UpgradesInstance) {
    const nodeCount = instance.demands.length;
    const paths = fastestPaths(instance);
    const [times, tolls] = [new Float64Array(nodeCount ** 2), new Float64Array(nodeCount ** 2)];
    this.instance = instance;
    this.nodeCount = nodeCount;
    this.lastArcs = new Int32Array(nodeCount ** 2);
    this.costs = new Float64Array(nodeCount ** 2);
    this.ranks = new Uint16Array(nodeCount ** 2).fill(nodeCount);
    this.visits = new Int16Array(nodeCount ** 2).fill(-1);
    for (let median = 0; median < nodeCount; median++) {
      const row = median * nodeCount;
      const { distances, lastArcs, settled } = paths.from(median);
      this.lastArcs.set(lastArcs, row);
      this.visits.set(settled, row);
      for (const node of settled) {
        const arc = lastArcs[node];
        if (arc >= 0) this.costs[row + node] = this.costs[row + instance.tails[arc]] + instance.costs[arc];
      }
      for (let node = 0; node < nodeCount; node++) {
        times[node * nodeCount + median] = distances[node];
        tolls[node * nodeCount + median] = paths.tolls[node];
      }
    }
    for (let node = 0; node < nodeCount; node++) {
      const row = node * nodeCount;
      indices(nodeCount)
        .filter((median) => times[row + median] < Infinity)
        .sort((a, b) => times[row + a] - times[row + b] || tolls[row + a] - tolls[row + b] || a - b)
        .forEach((median, rank) => {
          this.ranks[median * nodeCount + node] = rank;
        });
    }
    const dearestPath = this.costs.reduce((most, cost) => Math.max(most, cost));
    const { penalty, feasibleBelow } = penaltyAbove(total(instance.demands) * dearestPath);
    this.penalty = penalty;
    this.feasibleBelow = feasibleBelow;
  }

  isFeasible(objective: number): boolean {
    return objective < this.feasibleBelow;
  }

  /** The arcs from a median to a node. */
  path(median: number, node: number): number[] {
    const arcs: number[] = [];
    const row = median * this.nodeCount;
    for (let arc = this.lastArcs[row + node]; arc >= 0; arc = this.lastArcs[row + this.instance.tails[arc]])
      arcs.push(arc);
    return arcs;
  }
}
