import type { Space } from "../../../geometry/space.js";
import type { CpmpInstance } from "../instance.js";

/** The mean number of clients in a cluster, which decides more of the search than any other figure. */
export function clusterSize({ space, p }: CpmpInstance): number {
  return space.clientCount / p;
}

/** Annealing moves for so many to a client. The moves of large clusters are dearer and reach further, so they get fewer. */
export function moveCount(instance: CpmpInstance, perClient: number): number {
  return Math.ceil(instance.p * Math.min(clusterSize(instance), 16) * perClient);
}

/** Arithmetic for finding every client's neighbours where no tree helps, as in many dimensions; otherwise 0. */
export function distanceEffort(space: Space): number {
  return space.kind === "points" && space.dimension > 16
    ? space.clientCount * space.siteCount * space.dimension
    : 0;
}
