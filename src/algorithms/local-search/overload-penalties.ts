/** The range that penalty weights stay in. */
export interface PenaltyLimits {
  /** The default is 0. */
  readonly minimum?: number;
  /** The default is no limit. */
  readonly maximum?: number;
}

/**
 * Adaptive penalties, which let a local search cross infeasible solutions. Each capacity has its own weight, the price
 * of a unit of overload. It rises while the capacity is exceeded and falls while it is not.
 */
export class OverloadPenalties {
  /** By capacity. The array is the same for the object's life, so a hot loop may keep it. */
  readonly weights: Float64Array;
  private readonly minimum: number;
  private readonly maximum: number;

  /** Weights change by factors, so each of `initialWeights` should be above zero. */
  constructor(initialWeights: ArrayLike<number>, limits: PenaltyLimits = {}) {
    this.weights = Float64Array.from(initialWeights);
    this.minimum = limits.minimum ?? 0;
    this.maximum = limits.maximum ?? Infinity;
  }

  /** What a capacity pays when its load is `excess` above it: nothing unless that is positive. */
  cost(capacity: number, excess: number): number {
    return excess > 0 ? this.weights[capacity] * excess : 0;
  }

  /** Multiplies the weights of the overloaded capacities by `increase`, and the others by `decrease`. */
  update(isOverloaded: (capacity: number) => boolean, increase: number, decrease: number): void {
    const { weights, minimum, maximum } = this;
    for (let capacity = 0; capacity < weights.length; capacity++) {
      const weight = weights[capacity] * (isOverloaded(capacity) ? increase : decrease);
      weights[capacity] = Math.min(maximum, Math.max(minimum, weight));
    }
  }

  /**
   * An `update` whose rises and falls cancel when a capacity is overloaded for `share` of the time, so that each weight
   * drifts to where this is so. `speed`, below 1, is the largest relative change in one call.
   */
  adapt(isOverloaded: (capacity: number) => boolean, share: number, speed: number): void {
    this.update(isOverloaded, 1 + speed * (1 - share), 1 - speed * share);
  }
}
