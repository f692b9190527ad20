import { indices } from "../../../../collections/arrays.js";
import { selectByKey } from "../../../../geometry/select.js";
import { gatherPoints } from "../../../../geometry/space.js";
import type { Random } from "../../../../runtime/random.js";
import { Clusters } from "../clusters.js";

/** The clusters of two points and those whose centroids are nearest to either, `count` in all. */
export function nearestClusters(
  clusters: Clusters,
  count: number,
  first: number,
  second: number,
): Int32Array {
  const { p, clusterOf } = clusters;
  const order = indices(p);
  const keys = new Float64Array(p);
  for (let cluster = 0; cluster < p; cluster++) {
    keys[cluster] = Math.min(clusters.distance(first, cluster), clusters.distance(second, cluster));
  }
  keys[clusterOf[first]] = keys[clusterOf[second]] = -1;
  if (count < p) selectByKey(keys, order, count, 0, p);
  return order.slice(0, count);
}

/** Some clusters of a partition, copied out as a partition of their own. */
export class Region {
  readonly part: Clusters;
  /** The whole partition's number of each of the part's clusters. */
  readonly numbers: Int32Array;
  private readonly whole: Clusters;
  private readonly points: number[];

  constructor(whole: Clusters, count: number, first: number, second: number) {
    const { dimension, limit, members } = whole;
    this.whole = whole;
    this.numbers = nearestClusters(whole, count, first, second);
    this.points = [];
    const assignment: number[] = [];
    for (const [local, cluster] of this.numbers.entries()) {
      for (const point of members[cluster]) {
        this.points.push(point);
        assignment.push(local);
      }
    }
    const points = gatherPoints(whole.points, dimension, this.points);
    const demands = gatherPoints(whole.demands, 1, this.points);
    this.part = new Clusters({ dimension, limit, points, demands, p: this.numbers.length }, assignment);
  }

  /** Closes the cluster of one point and opens it again around another, whatever that does to the loads. */
  relocate(from: number, to: number, random: Random): void {
    const { part } = this;
    const { clusterOf, members, dimension } = part;
    const cluster = clusterOf[this.points.indexOf(from)];
    const seed = this.points.indexOf(to);
    if (members[clusterOf[seed]].length === 1) return;
    part.centres.set(part.points.subarray(seed * dimension, (seed + 1) * dimension), cluster * dimension);
    if (clusterOf[seed] !== cluster) part.move(seed, cluster);
    for (const point of random.sample(clusterOf.length, clusterOf.length)) {
      const own = clusterOf[point];
      if (point === seed || members[own].length === 1) continue;
      let nearest = part.distance(point, cluster) < part.distance(point, own) ? cluster : own;
      for (let other = 0; own === cluster && other < part.p; other++) {
        if (part.distance(point, other) < part.distance(point, nearest)) nearest = other;
      }
      if (nearest !== own) part.move(point, nearest);
    }
    part.refreshAll();
  }

  /** Writes the part back into the whole. */
  paste(): void {
    for (const [local, point] of this.points.entries())
      this.whole.move(point, this.numbers[this.part.clusterOf[local]]);
    for (const cluster of this.numbers) this.whole.refresh(cluster);
  }
}
