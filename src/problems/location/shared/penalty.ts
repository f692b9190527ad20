/** Lets a search give every set of sites a finite cost, and still tell which of them serve every client. */
export interface Penalty {
  /** What each client without a site adds to the cost. */
  readonly penalty: number;
  /** A set of sites is feasible exactly if it costs less than this. */
  readonly feasibleBelow: number;
}

/**
 * `dearest` is at least the cost of any feasible solution. The penalty is twice that, and the threshold lies midway
 * between the two, where no rounding error reaches it.
 */
export function penaltyAbove(dearest: number): Penalty {
  const penalty = 2 * dearest || 1;
  return { penalty, feasibleBelow: 0.75 * penalty };
}
