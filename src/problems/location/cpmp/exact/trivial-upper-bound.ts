import { type CpmpInstance, dearestSolution } from "../instance.js";

const tuning = {
  /** With more pairs than this, the pass waits until a bound reaches this multiple of the sum of the multipliers. */
  fewPairs: 1e7,
  ordinaryMultiple: 10,
  /** A bound must pass the dearest solution by this factor, which no rounding error can explain. */
  margin: 1.01,
};

/** A part of the problem without a solution shows itself by a bound that grows past the cost of any solution. */
export class TrivialUpperBound {
  private readonly instance: CpmpInstance;
  /** Bounds of an ordinary size are not worth the pass over all pairs. */
  private readonly ordinary: number;
  private dearest: number | undefined;

  constructor(instance: CpmpInstance, multipliers: Float64Array) {
    this.instance = instance;
    const isSmall = instance.space.clientCount * instance.space.siteCount < tuning.fewPairs;
    this.ordinary = isSmall
      ? 0
      : tuning.ordinaryMultiple * multipliers.reduce((sum, value) => sum + Math.abs(value), 0);
  }

  /** The bound, or `Infinity` if no solution can cost that much. */
  lift(bound: number): number {
    if (bound <= this.ordinary) return bound;
    this.dearest ??= dearestSolution(this.instance);
    return bound > (tuning.margin * this.dearest || 1) ? Infinity : bound;
  }
}
