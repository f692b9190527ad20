import { loadLimits } from "../cpmp/index.js";
import type { CccpInstance } from "./instance.js";

/** Points to be clustered: a whole instance, or a region of one. */
export interface PointSet {
  readonly dimension: number;
  readonly points: Float64Array;
  readonly demands: Float64Array;
  /** The greatest load of a cluster. */
  readonly limit: number;
  readonly p: number;
}

export function pointSetOf(instance: CccpInstance): PointSet {
  const { space, demands, p } = instance;
  return { dimension: space.dimension, points: space.clients, demands, limit: loadLimits(instance)[0], p };
}

/** A partition with each cluster's centroid, load and cost. It may break the capacity. */
export class Clusters implements PointSet {
  readonly dimension: number;
  readonly points: Float64Array;
  readonly demands: Float64Array;
  readonly limit: number;
  readonly p: number;
  readonly clusterOf: Int32Array;
  readonly members: number[][];
  /** A row for each cluster, and one more for a centroid on trial. */
  readonly centres: Float64Array;
  readonly loads: Float64Array;
  readonly costs: Float64Array;
  private readonly places: Int32Array;

  constructor(pointSet: PointSet, assignment: ArrayLike<number>) {
    this.dimension = pointSet.dimension;
    this.points = pointSet.points;
    this.demands = pointSet.demands;
    this.limit = pointSet.limit;
    this.p = pointSet.p;
    this.clusterOf = new Int32Array(assignment.length);
    this.places = new Int32Array(assignment.length);
    this.members = Array.from({ length: pointSet.p }, (): number[] => []);
    this.centres = new Float64Array((pointSet.p + 1) * pointSet.dimension);
    this.loads = new Float64Array(pointSet.p);
    this.costs = new Float64Array(pointSet.p);
    this.load(assignment);
  }

  get total(): number {
    let total = 0;
    for (let cluster = 0; cluster < this.p; cluster++) total += this.costs[cluster];
    return total;
  }

  get feasible(): boolean {
    for (let cluster = 0; cluster < this.p; cluster++) if (this.loads[cluster] > this.limit) return false;
    return true;
  }

  load(assignment: ArrayLike<number>): void {
    this.clusterOf.set(assignment);
    for (const members of this.members) members.length = 0;
    for (let point = 0; point < assignment.length; point++)
      this.places[point] = this.members[assignment[point]].push(point) - 1;
    this.refreshAll();
  }

  /** From a point to a cluster's centroid. */
  distance(point: number, cluster: number): number {
    const { points, centres, dimension } = this;
    if (dimension === 2) {
      const across = points[2 * point] - centres[2 * cluster];
      const up = points[2 * point + 1] - centres[2 * cluster + 1];
      return Math.sqrt(across * across + up * up);
    }
    let squared = 0;
    for (let axis = 0; axis < dimension; axis++) {
      const difference = points[point * dimension + axis] - centres[cluster * dimension + axis];
      squared += difference * difference;
    }
    return Math.sqrt(squared);
  }

  /** Writes into row p the centroid that a cluster would have if one point left and one entered; −1 stands for none. */
  tryCentre(cluster: number, leaving: number, entering: number): void {
    const { points, centres, dimension } = this;
    const size = this.members[cluster].length + Number(entering >= 0) - Number(leaving >= 0);
    for (let axis = 0; axis < dimension; axis++) {
      const centre = centres[cluster * dimension + axis];
      const pull = entering < 0 ? 0 : points[entering * dimension + axis] - centre;
      const release = leaving < 0 ? 0 : points[leaving * dimension + axis] - centre;
      centres[this.p * dimension + axis] = centre + (pull - release) / size;
    }
  }

  /** The exact change in a cluster's cost if one point left and one entered. It must not become empty. */
  change(cluster: number, leaving: number, entering: number): number {
    const { p } = this;
    const members = this.members[cluster];
    this.tryCentre(cluster, leaving, entering);
    let cost =
      (entering < 0 ? 0 : this.distance(entering, p)) - (leaving < 0 ? 0 : this.distance(leaving, p));
    for (let k = 0; k < members.length; k++) cost += this.distance(members[k], p);
    return cost - this.costs[cluster];
  }

  /** Moves a point and its load. Centroids and costs stay as they are until `refresh`. */
  move(point: number, cluster: number): void {
    const from = this.clusterOf[point];
    const last = this.members[from].pop() as number;
    if (last !== point) {
      this.members[from][this.places[point]] = last;
      this.places[last] = this.places[point];
    }
    this.clusterOf[point] = cluster;
    this.places[point] = this.members[cluster].push(point) - 1;
    this.loads[from] -= this.demands[point];
    this.loads[cluster] += this.demands[point];
  }

  /** Moves a point to another cluster and its partner, unless that is −1, the other way. */
  exchange(point: number, cluster: number, partner: number): void {
    const from = this.clusterOf[point];
    this.move(point, cluster);
    if (partner >= 0) this.move(partner, from);
    this.refresh(from);
    this.refresh(cluster);
  }

  refresh(cluster: number): void {
    const { points, centres, dimension, demands } = this;
    const members = this.members[cluster];
    for (let axis = 0; axis < dimension; axis++) {
      let sum = 0;
      for (let k = 0; k < members.length; k++) sum += points[members[k] * dimension + axis];
      centres[cluster * dimension + axis] = sum / members.length;
    }
    let cost = 0;
    let load = 0;
    for (let k = 0; k < members.length; k++) {
      cost += this.distance(members[k], cluster);
      load += demands[members[k]];
    }
    this.costs[cluster] = cost;
    this.loads[cluster] = load;
  }

  refreshAll(): void {
    for (let cluster = 0; cluster < this.p; cluster++) this.refresh(cluster);
  }
}
