import { type CpmpInstance, dearestSolution } from "../instance.js";

/** A part of the problem without a solution shows itself by a bound that grows past the cost of any solution. */
export class TrivialUpperBound {
  private readonly instance: CpmpInstance;
  /** Bounds of an ordinary size are not worth the pass over all pairs. */
  private readonly ordinary: number;
  private dearest: number | undefined;

  constructor(instance: CpmpInstance, multipliers: Float64Array) {
    this.instance = instance;
    const isSmall = instance.space.clientCount * instance.space.siteCount < 1e7;
    this.ordinary = isSmall ? 0 : 10 * multipliers.reduce((sum, value) => sum + Math.abs(value), 0);
  }

  /** The bound, or `Infinity` if no solution can cost that much. */
  lift(bound: number): number {
    if (bound <= this.ordinary) return bound;
    this.dearest ??= dearestSolution(this.instance);
    return bound > (1.01 * this.dearest || 1) ? Infinity : bound;
  }
}
