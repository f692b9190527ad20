import { zeroTolerance } from "../../../../../runtime/tolerances.js";
import type { Clusters } from "../../clusters.js";

/** Estimated gains can lead in circles, so a search ends after this many passes. */
const mostPasses = 100;

export interface InlsRule {
  /** EINLS judges a move by the objective. IINLS goes by the moved points' own distances, and may end worse than it began. */
  readonly exact: boolean;
  /** Whether all shifts come before any swap. Otherwise each pair of clusters gets both in turn (the paper's section V-C). */
  readonly iterative: boolean;
}

/**
 * The neighbourhood search of Xu, Guo and Zeng (2022): shifts, and swaps within the overlap of two clusters' bounding
 * boxes, until nothing moves.
 */
export function searchNeighbourhoods(clusters: Clusters, rule: InlsRule, stop: () => boolean): void {
  const { p, members } = clusters;
  const acceptance = { exact: rule.exact, noise: zeroTolerance * clusters.total };
  const scan = ({ shifts, swaps }: { shifts?: boolean; swaps?: boolean }): boolean => {
    const boxes = swaps ? members.map((points) => boundingBox(clusters, points)) : undefined;
    let moved = false;
    for (let first = 0; first < p && !stop(); first++) {
      const points = members[first].toSorted((a, b) => a - b);
      for (let second = 0; second < p; second++) {
        if (shifts && second !== first) moved = shift(clusters, points, first, second, acceptance) || moved;
        if (boxes && second > first) moved = swap(clusters, boxes, first, second, acceptance) || moved;
      }
    }
    return moved;
  };
  const pass = rule.iterative
    ? (): boolean => scan({ shifts: true }) || scan({ swaps: true })
    : (): boolean => scan({ shifts: true, swaps: true });
  for (let passes = 0; passes < mostPasses && !stop() && pass(); passes++);
}

interface Acceptance {
  readonly exact: boolean;
  /** No smaller gain counts. */
  readonly noise: number;
}

function shift(
  clusters: Clusters,
  points: readonly number[],
  from: number,
  to: number,
  { exact, noise }: Acceptance,
): boolean {
  const { members, loads, demands, limit, clusterOf } = clusters;
  let moved = false;
  for (const point of points) {
    if (clusterOf[point] !== from || members[from].length === 1) continue;
    if (loads[to] + demands[point] > limit) continue;
    const gain = exact
      ? -clusters.change(from, point, -1) - clusters.change(to, -1, point)
      : clusters.distance(point, from) - clusters.distance(point, to);
    if (gain <= noise) continue;
    clusters.exchange(point, to, -1);
    moved = true;
  }
  return moved;
}

function swap(
  clusters: Clusters,
  boxes: readonly Float64Array[],
  first: number,
  second: number,
  { exact, noise }: Acceptance,
): boolean {
  const { p, members, loads, demands, limit, clusterOf } = clusters;
  const ours = members[first].filter((point) => inside(clusters, point, boxes[second]));
  if (ours.length === 0) return false;
  const theirs = members[second].filter((point) => inside(clusters, point, boxes[first]));
  const gainIn = (cluster: number, leaving: number, entering: number): number => {
    if (exact) return -clusters.change(cluster, leaving, entering);
    clusters.tryCentre(cluster, leaving, entering);
    return clusters.distance(leaving, cluster) - clusters.distance(entering, p);
  };
  let moved = false;
  for (const point of ours) {
    const partner = theirs.find((other) => {
      const added = demands[point] - demands[other];
      if (clusterOf[other] !== second || loads[second] + added > limit || loads[first] - added > limit)
        return false;
      return gainIn(first, point, other) + gainIn(second, other, point) > noise;
    });
    if (partner === undefined) continue;
    clusters.exchange(point, second, partner);
    moved = true;
  }
  return moved;
}

/** The least and the greatest value of each coordinate in turn. */
function boundingBox({ points, dimension }: Clusters, members: readonly number[]): Float64Array {
  return new Float64Array(2 * dimension).map((_, side) => {
    const extreme = side % 2 ? Math.max : Math.min;
    const axis = side >> 1;
    return members.reduce(
      (found, point) => extreme(found, points[point * dimension + axis]),
      side % 2 ? -Infinity : Infinity,
    );
  });
}

function inside({ points, dimension }: Clusters, point: number, box: Float64Array): boolean {
  for (let axis = 0; axis < dimension; axis++) {
    const value = points[point * dimension + axis];
    if (value < box[2 * axis] || value > box[2 * axis + 1]) return false;
  }
  return true;
}
