import { KdTree } from "../../../../geometry/kd-tree.js";
import { sortByKey } from "../../../../geometry/select.js";
import type { Clusters } from "../clusters.js";

/** The points that might change between two clusters, for each pair of neighbouring clusters. */
export class Borders {
  /** Entries with the same key, lower cluster × p + higher cluster, are neighbours: the first `count` of each array. */
  readonly keys: Float64Array;
  readonly points: Int32Array;
  count = 0;
  private readonly clusters: Clusters;
  private readonly near: Int32Array;

  /** Each point is on the borders of its cluster with about `width` others. */
  constructor(clusters: Clusters, width: number) {
    this.clusters = clusters;
    this.near = new Int32Array(Math.min(width + 1, clusters.p));
    this.keys = new Float64Array(clusters.clusterOf.length * this.near.length);
    this.points = new Int32Array(this.keys.length);
  }

  /** Leaves out the points for which the other cluster is dearer by more than `reach`, with demand at these prices. */
  survey(prices: Float64Array, reach: number): void {
    const { clusters, near, keys, points } = this;
    const { p, dimension, clusterOf, demands } = clusters;
    const tree = new KdTree(clusters.centres.subarray(0, p * dimension), dimension);
    this.count = 0;
    for (let point = 0; point < clusterOf.length; point++) {
      const own = clusterOf[point];
      const most = clusters.distance(point, own) + demands[point] * prices[own] + reach;
      tree.nearestInto(clusters.points, point, near.length, near);
      for (let k = 0; k < near.length; k++) {
        const other = near[k];
        if (other === own || clusters.distance(point, other) + demands[point] * prices[other] > most)
          continue;
        keys[this.count] = Math.min(own, other) * p + Math.max(own, other);
        points[this.count++] = point;
      }
    }
    sortByKey(keys, points, 0, this.count);
  }
}
