import { mean } from "../../../../collections/arrays.js";
import type { Random } from "../../../../runtime/random.js";
import type { Clusters } from "../clusters.js";

const tuning = {
  sweepsPerRound: 8,
  mostRounds: 30,
  /** The cost has settled when a round changes it by less than this share. */
  leastGain: 2e-5,
  /** Gains die away so fast that all later rounds together give less than this multiple of the last. */
  remainingGains: 4,
  /** A price rises by this many radii for each mean demand when the load doubles. */
  stiffnessFactor: 3,
  /** The share of that rise which the price keeps after a sweep. A whole step would oscillate. */
  priceStep: 0.7,
  /** Tilts and radii are measured in each of the first so many sweeps, and then in every other. */
  earlySweeps: 4,
  /** A point that lies a whole radius inside its cluster is left alone for this share of the sweeps so far. */
  rest: 0.7,
};

/**
 * Location-allocation for large clusters, where one point barely moves a centroid.
 *
 * A centroid c is not where its cluster's cost is least, so a point x adds |x − c| + t · (x − c) to that cost, where the
 * tilt t is the mean unit vector from the members to c. Capacities are priced by an augmented Lagrangean.
 */
export class Balancing {
  /** Of a unit of demand in each cluster. */
  readonly prices: Float64Array;
  private readonly clusters: Clusters;
  private readonly tilts: Float64Array;
  /** How fast each cluster's price rises with its load. */
  private readonly stiffness: Float64Array;
  private readonly secondBest: Int32Array;
  private readonly order: Int32Array;
  /** By place in `order`: the next sweep in which a point looks at its second best cluster, and at all clusters. */
  private readonly nextLooks: Int32Array;
  private readonly searches: Int32Array;
  private readonly radii: Float64Array;
  private readonly meanDemand: number;
  private sweeps = 0;

  constructor(clusters: Clusters, prices: Float64Array, random: Random) {
    this.clusters = clusters;
    this.prices = prices;
    this.tilts = new Float64Array(clusters.p * clusters.dimension);
    this.stiffness = new Float64Array(clusters.p);
    this.secondBest = clusters.clusterOf.slice();
    this.order = random.sample(this.secondBest.length, this.secondBest.length);
    this.nextLooks = new Int32Array(this.order.length);
    this.searches = new Int32Array(this.order.length);
    this.radii = new Float64Array(clusters.p);
    this.meanDemand = mean(clusters.demands) || 1;
  }

  /** Sweeps until the cost settles, or is clearly going to stay above `target`. Returns its estimate once loads fit. */
  run(target: number, stop: () => boolean): number {
    let value = Infinity;
    for (let round = 0; round < tuning.mostRounds && !stop(); round++) {
      for (let sweep = 0; sweep < tuning.sweepsPerRound; sweep++) this.sweep();
      const gain = Math.abs(value - this.estimate());
      value = this.estimate();
      if (gain < tuning.leastGain * value || (round > 1 && value - tuning.remainingGains * gain > target))
        break;
    }
    return value;
  }

  private estimate(): number {
    const { loads, limit, total } = this.clusters;
    return this.prices.reduce((sum, price, cluster) => sum + price * (loads[cluster] - limit), total);
  }

  private sweep(): void {
    const { clusters, order, secondBest, prices, stiffness, nextLooks, searches, radii, sweeps } = this;
    const { clusterOf, members, loads, limit, demands, p } = clusters;
    if (sweeps < tuning.earlySweeps || sweeps % 2 === 0) this.measure();
    for (let k = 0; k < order.length; k++) {
      if (nextLooks[k] > sweeps) continue;
      const point = order[k];
      const own = clusterOf[point];
      const half = demands[point] / 2;
      let cost = Infinity;
      if (searches[k] <= sweeps) {
        searches[k] = sweeps + Math.min(2 + sweeps, 2 * tuning.sweepsPerRound);
        for (let other = 0; other < p; other++) {
          const otherCost = other === own ? Infinity : this.cost(point, other, half);
          if (otherCost >= cost) continue;
          cost = otherCost;
          secondBest[point] = other;
        }
      } else {
        cost = this.cost(point, secondBest[point], half);
      }
      const margin = cost - this.cost(point, own, -half);
      if (margin >= 0) {
        // The deeper a point lies in its cluster, and the later the sweep, the longer it is left alone.
        nextLooks[k] =
          sweeps +
          Math.min(2 * tuning.sweepsPerRound, 1 + (tuning.rest * (2 + sweeps) * margin) / radii[own] || 0);
      } else if (members[own].length > 1) {
        clusters.move(point, secondBest[point]);
        secondBest[point] = own;
      }
    }
    for (let cluster = 0; cluster < p; cluster++) {
      prices[cluster] = Math.max(
        0,
        prices[cluster] + tuning.priceStep * stiffness[cluster] * (loads[cluster] - limit),
      );
    }
    clusters.refreshAll();
    this.sweeps++;
  }

  /** What a point costs in a cluster, at the price that holds with `extra` more load. */
  private cost(point: number, cluster: number, extra: number): number {
    const { clusters, tilts } = this;
    const { points, centres, dimension } = clusters;
    const price =
      this.prices[cluster] + this.stiffness[cluster] * (clusters.loads[cluster] + extra - clusters.limit);
    let squared = 0;
    let cost = price > 0 ? price * clusters.demands[point] : 0;
    for (let axis = 0; axis < dimension; axis++) {
      const difference = points[point * dimension + axis] - centres[cluster * dimension + axis];
      squared += difference * difference;
      cost += tilts[cluster * dimension + axis] * difference;
    }
    return cost + Math.sqrt(squared);
  }

  private measure(): void {
    const { clusters, tilts } = this;
    const { points, centres, dimension, members, costs, limit, total } = clusters;
    tilts.fill(0);
    for (let cluster = 0; cluster < clusters.p; cluster++) {
      const size = members[cluster].length;
      for (const point of members[cluster]) {
        const length = clusters.distance(point, cluster) * size;
        for (let axis = 0; axis < dimension && length > 0; axis++) {
          tilts[cluster * dimension + axis] +=
            (centres[cluster * dimension + axis] - points[point * dimension + axis]) / length;
        }
      }
      const radius = (costs[cluster] / size + total / this.order.length) / 2;
      this.radii[cluster] = radius;
      this.stiffness[cluster] = (tuning.stiffnessFactor * radius) / (this.meanDemand * limit || 1);
    }
  }
}
