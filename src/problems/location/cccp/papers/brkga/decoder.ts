import { indices } from "../../../../../collections/arrays.js";
import { sortByKey } from "../../../../../geometry/select.js";
import { Clusters, type PointSet } from "../../clusters.js";

/** Turns random keys into a partition by the best-fit construction. */
export class Decoder {
  /** The last partition that was decoded. */
  readonly clusters: Clusters;
  private readonly order: Int32Array;
  private readonly keys: Float64Array;
  private readonly assignment: Int32Array;
  private readonly sizes: Int32Array;

  constructor(pointSet: PointSet) {
    this.order = indices(pointSet.demands.length);
    this.keys = new Float64Array(this.order.length);
    this.assignment = this.order.map((point) => point % pointSet.p);
    this.sizes = new Int32Array(pointSet.p);
    this.clusters = new Clusters(pointSet, this.assignment);
  }

  /**
   * In falling order of key, the first p points start the clusters, and each other joins the nearest centroid with room.
   * A point that fits nowhere joins the emptiest cluster. Returns the total overload.
   */
  decode(chromosome: Float32Array): number {
    const { clusters, order, keys, assignment, sizes } = this;
    const { p, dimension, points, centres, loads, demands, limit } = clusters;
    for (let point = 0; point < order.length; point++) {
      order[point] = point;
      keys[point] = -chromosome[point];
    }
    sortByKey(keys, order, 0, order.length);
    loads.fill(0);
    sizes.fill(0);
    for (let rank = 0; rank < order.length; rank++) {
      const point = order[rank];
      const cluster = rank < p ? rank : this.bestFit(point);
      assignment[point] = cluster;
      loads[cluster] += demands[point];
      sizes[cluster]++;
      for (let axis = 0; axis < dimension; axis++) {
        const centre = rank < p ? 0 : centres[cluster * dimension + axis];
        centres[cluster * dimension + axis] =
          centre + (points[point * dimension + axis] - centre) / sizes[cluster];
      }
    }
    clusters.load(assignment);
    return loads.reduce((total, load) => total + Math.max(0, load - limit), 0);
  }

  private bestFit(point: number): number {
    const { clusters } = this;
    const { p, loads } = clusters;
    const most = clusters.limit - clusters.demands[point];
    let best = -1;
    let least = Infinity;
    for (let cluster = 0; cluster < p; cluster++) {
      const distance = loads[cluster] <= most ? clusters.distance(point, cluster) : Infinity;
      if (distance >= least) continue;
      least = distance;
      best = cluster;
    }
    return best >= 0
      ? best
      : loads.reduce((emptiest, load, cluster) => (load < loads[emptiest] ? cluster : emptiest), 0);
  }
}
