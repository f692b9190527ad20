import type { Space } from "../../../../../geometry/space.js";

/** The clients that a search has found for one site: the first `count` entries of each array. */
export class Candidates {
  readonly clients: Int32Array;
  /** A client's multiplier less its cost. */
  readonly profits: Float64Array;
  readonly demands: Float64Array;
  count = 0;

  /** A search writes each client before it knows whether to count it, so there is one entry to spare. */
  constructor(clientCount: number) {
    this.clients = new Int32Array(clientCount + 1);
    this.profits = new Float64Array(clientCount + 1);
    this.demands = new Float64Array(clientCount + 1);
  }
}

/** Finds the clients that would gain from a site, without storing any pairs. */
export interface ClientSearch {
  /** The sites in an order in which neighbours in the list are mostly neighbours in space, where there is such a one. */
  readonly siteOrder: Int32Array;
  /**
   * What counts as a near miss, relative to the plane. In many dimensions all distances are much alike, and a margin
   * of a tenth of the cost would let in every client.
   */
  readonly marginScale: number;
  /** The multipliers λ may fall afterwards, but not rise. The discount is at most 1. */
  prepare(multipliers: Float64Array, discount?: number): void;
  /** Finds the clients with λ − price × demand > discount × cost. */
  gather(site: number, price: number, found: Candidates): void;
}

/** The `marginScale` of a search in this space. Distances differ about as the inverse root of the dimension. */
export function marginScaleOf(space: Space): number {
  return space.kind === "points" ? Math.min(1, Math.sqrt(2 / space.dimension)) : 1;
}
