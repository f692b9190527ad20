import { total } from "../../../../../collections/arrays.js";
import { clusterSize } from "../../size.js";
import { type DualState, uncovered } from "./dual-state.js";

const tuning = {
  /** The share that is taken of the step of iterative scaling, and the most that an excess of coverage counts in it. */
  step: 0.8,
  largestExcess: 2,
  /** What is left of a velocity after a step, and what it grows by while the coverage is near 0 or above `crowded`. */
  momentum: 0.88,
  acceleration: 1.2,
  crowded: 4,
  /** A velocity is dropped once it has carried the coverage this far past 1. */
  overshoot: 0.5,
  /** Tied clients are stiffer than their cluster's size says. A step shrinks while the coverage swings by this much. */
  damping: { swing: 0.3, shrink: 0.6, recovery: 1.1, least: 0.03 },
  /** A multiplier moves in proportion to its size, plus this share of the mean. */
  leastScale: 0.1,
  /** A client with less coverage than this rises no further than its arcs reach, as it might meet no resistance at all. */
  confined: 0.5,
  /** Less coverage than this says nothing of the size of a client's cluster. */
  leastCoverage: uncovered ** 4,
  /**
   * Where most clusters are full, all multipliers can rise with the threshold and hardly change any coverage. Along that
   * flat direction the step is `perThreshold` × θ / τ times as long, within limits on that factor and on the step.
   */
  level: { perThreshold: 0.1, mostFactor: 30, longest: 0.5 },
};

/**
 * Moves one thread's share of the multipliers. A client that the open sites cover c times moves by τ (1 − c) / m, where
 * m is the size of the clusters that cover it. That is generalised iterative scaling (Darroch and Ratcliff 1972) to the
 * first order, here with Nesterov's momentum. It needs no line search, so each area has a step length of its own.
 */
export class MultiplierSteps {
  /** By client, its weight in the size of a cluster. */
  readonly scales: Float64Array;
  private readonly state: DualState;
  /** This thread has the clients from `first` up to `end`, and the arrays below hold only those. */
  private readonly first: number;
  private readonly end: number;
  private readonly velocities: Float64Array;
  private readonly dampings: Float64Array;
  private readonly ceilings: Float64Array;
  /** The sum of the scales in a cluster that covers the client, over its own. */
  private readonly clusterSizes: Float64Array;

  constructor(state: DualState) {
    const { clientCount } = state.instance.space;
    this.state = state;
    this.scales = new Float64Array(clientCount);
    [this.first, this.end] = state.team.range(clientCount);
    this.velocities = new Float64Array(this.end - this.first);
    this.dampings = new Float64Array(this.end - this.first).fill(1);
    this.ceilings = new Float64Array(this.end - this.first);
    this.clusterSizes = new Float64Array(this.end - this.first).fill(clusterSize(state.instance));
  }

  halt(): void {
    this.velocities.fill(0);
  }

  /** Takes on the multipliers up to which the arcs are now listed. */
  renew(reaches: Float64Array): void {
    const { scales } = this;
    const { multipliers, instance } = this.state;
    const { demands, weighted } = instance;
    for (let client = 0; client < scales.length; client++) scales[client] = Math.abs(multipliers[client]);
    const least = (tuning.leastScale * total(scales)) / ((weighted ? total(demands) : scales.length) || 1);
    for (let client = 0; client < scales.length; client++)
      scales[client] += least * (weighted ? demands[client] : 1);
    this.ceilings.set(reaches.subarray(this.first, this.end));
  }

  /**
   * Takes a step from what all threads have added to the coverage, and clears that. `missing` is how many more medians
   * it took, in the last step, to cover every client once. Returns this thread's part of that for the present step.
   */
  take(missing: number): number {
    const { scales, velocities, dampings, ceilings, clusterSizes, first, end, state } = this;
    const { multipliers, meanMultipliers, strides, temperature, coverageParts, massParts } = state;
    const { momentum, damping } = tuning;
    const level = this.levelShortfall(missing);
    let stillMissing = 0;
    for (let client = first; client < end; client++) {
      let coverage = 0;
      let mass = 0;
      for (let thread = 0; thread < coverageParts.length; thread++) {
        coverage += coverageParts[thread][client];
        mass += massParts[thread][client];
        coverageParts[thread][client] = massParts[thread][client] = 0;
      }
      if (scales[client] === 0) continue;
      const own = client - first;
      if (coverage > tuning.leastCoverage) clusterSizes[own] = Math.max(1, mass / coverage / scales[client]);

      const before = state.coverage[client];
      const swings = (1 - coverage) * (1 - before) < 0 && Math.abs(coverage - before) > damping.swing;
      state.coverage[client] = coverage;
      dampings[own] = swings
        ? Math.max(damping.least, dampings[own] * damping.shrink)
        : Math.min(1, dampings[own] * damping.recovery);

      const shortfall = Math.max(-tuning.largestExcess, 1 - coverage);
      const length = (tuning.step * dampings[own] * temperature) / clusterSizes[own];
      let velocity = momentum * velocities[own];
      if (shortfall * velocity < 0) {
        if (Math.abs(shortfall) > tuning.overshoot) velocity = 0;
      } else if (isFar(coverage)) velocity = tuning.acceleration * velocities[own];
      // A client that has come from afar would coast on for most of that way again.
      if (isFar(before) && !isFar(coverage))
        velocity = Math.sign(velocity) * Math.min(Math.abs(velocity), length);
      velocities[own] = Math.min(scales[client], velocity + length * (shortfall + level));
      meanMultipliers[client] += state.averaging * (multipliers[client] - meanMultipliers[client]);
      const moved = multipliers[client] + momentum * velocities[own] + length * shortfall;
      if (coverage < tuning.confined && moved > ceilings[own] && moved > multipliers[client]) {
        velocities[own] /= tuning.acceleration;
        multipliers[client] = Math.max(multipliers[client], ceilings[own]);
      } else {
        multipliers[client] = moved;
        stillMissing += (1 - coverage) / clusterSizes[own];
      }
      strides[client] = temperature / clusterSizes[own] + Math.max(0, velocities[own]);
    }
    return stillMissing;
  }

  private levelShortfall(missing: number): number {
    const { threshold, temperature, instance } = this.state;
    const { perThreshold, mostFactor, longest } = tuning.level;
    const factor = Math.min(mostFactor, (perThreshold * Math.abs(threshold)) / temperature);
    return Math.max(-longest, Math.min(longest, (factor * missing) / instance.p));
  }
}

function isFar(coverage: number): boolean {
  return coverage < uncovered || coverage > tuning.crowded;
}
