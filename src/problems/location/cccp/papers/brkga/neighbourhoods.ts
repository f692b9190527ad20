import { zeroTolerance } from "../../../../../runtime/tolerances.js";
import type { Clusters } from "../../clusters.js";

/** Estimated gains can lead in circles, so a search ends after this many passes. */
const mostPasses = 100;

/**
 * The iterated neighbourhood search of Xu, Guo and Zeng (2022): all shifts, then the swaps within the overlap of two
 * clusters' bounding boxes, until nothing moves. The inexact form (IINLS) judges a move by the moved points' own
 * distances, and may end worse than it began; the exact form (EINLS) by the objective.
 */
export function searchNeighbourhoods(clusters: Clusters, exact: boolean, stop: () => boolean): void {
  const noise = zeroTolerance * clusters.total;
  for (let pass = 0; pass < mostPasses && !stop(); pass++) {
    if (!shift(clusters, exact, noise, stop) && !swap(clusters, exact, noise, stop)) return;
  }
}

function shift(clusters: Clusters, exact: boolean, noise: number, stop: () => boolean): boolean {
  const { p, members, loads, demands, limit, clusterOf } = clusters;
  let moved = false;
  for (let from = 0; from < p && !stop(); from++) {
    const points = members[from].toSorted((a, b) => a - b);
    for (let to = 0; to < p; to++) {
      for (const point of points) {
        if (to === from || clusterOf[point] !== from || members[from].length === 1) continue;
        if (loads[to] + demands[point] > limit) continue;
        const gain = exact
          ? -clusters.change(from, point, -1) - clusters.change(to, -1, point)
          : clusters.distance(point, from) - clusters.distance(point, to);
        if (gain <= noise) continue;
        clusters.exchange(point, to, -1);
        moved = true;
      }
    }
  }
  return moved;
}

function swap(clusters: Clusters, exact: boolean, noise: number, stop: () => boolean): boolean {
  const { p, members, loads, demands, limit, clusterOf } = clusters;
  const boxes = members.map((points) => boundingBox(clusters, points));
  const gainIn = (cluster: number, leaving: number, entering: number): number => {
    if (exact) return -clusters.change(cluster, leaving, entering);
    clusters.tryCentre(cluster, leaving, entering);
    return clusters.distance(leaving, cluster) - clusters.distance(entering, p);
  };
  let moved = false;
  for (let first = 0; first < p && !stop(); first++) {
    for (let second = first + 1; second < p; second++) {
      const ours = members[first].filter((point) => inside(clusters, point, boxes[second]));
      const theirs =
        ours.length === 0 ? ours : members[second].filter((point) => inside(clusters, point, boxes[first]));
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
    }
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
