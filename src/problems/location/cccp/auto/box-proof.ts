import { Knapsack } from "../../../../algorithms/knapsack/knapsack.js";
import { indexList, total } from "../../../../collections/arrays.js";
import type { PointSet } from "../clusters.js";

const tuning = {
  /** The smallest boxes have this diagonal, as a share of the mean multiplier of the points around them. */
  finestBox: 0.05,
  /** No box is split below this share of the largest coordinate, where doubles could not tell its halves apart. */
  resolution: 1e-14,
  /** A box whose clusters are worth this share more than μ gives a new trial centre. */
  violationShare: 0.005,
  /** Multipliers fall by `first` times the excess and `growth` more on each try, and by at least `least` of the worth. */
  lowering: { first: 1.1, growth: 0.5, least: 1e-4 },
  /** A knapsack that takes more states than this gives its upper bound. */
  knapsackStates: 300,
};

/** Branch and bound over boxes of centres, which lowers multipliers until no cluster is worth more than μ. */
export class BoxProof {
  /** The centres, row by row, of the boxes at which multipliers had to be lowered much. */
  readonly violations: number[] = [];
  private readonly pointSet: PointSet;
  private readonly multipliers: Float64Array;
  private readonly worth: number;
  private readonly knapsack: Knapsack;
  /** Coinciding points have multipliers near zero, and boxes around them would be split without end. */
  private readonly leastRadius: number;

  constructor(pointSet: PointSet, multipliers: Float64Array, worth: number) {
    this.pointSet = pointSet;
    this.multipliers = multipliers;
    this.worth = worth;
    this.knapsack = new Knapsack(multipliers.length, tuning.knapsackStates);
    this.leastRadius =
      tuning.resolution * pointSet.points.reduce((most, each) => Math.max(most, Math.abs(each)), 0);
  }

  /** Valid once `cover` has succeeded. */
  get bound(): number {
    return total(this.multipliers) - this.pointSet.p * this.worth;
  }

  /** Covers the points' bounding box, in which every centroid lies. Returns false if it was stopped. */
  cover(stop: () => boolean): boolean {
    const { points, dimension } = this.pointSet;
    const extremes = (pick: (a: number, b: number) => number): number[] =>
      Array.from({ length: dimension }, (_, axis) =>
        points.filter((_, at) => at % dimension === axis).reduce((a, b) => pick(a, b)),
      );
    const [lows, highs] = [extremes(Math.min), extremes(Math.max)];
    const middle = lows.map((low, axis) => (low + highs[axis]) / 2);
    return this.coverBox(
      middle,
      lows.map((low, axis) => (highs[axis] - low) / 2),
      indexList(this.multipliers.length),
      stop,
    );
  }

  private coverBox(middle: number[], halves: number[], candidates: number[], stop: () => boolean): boolean {
    const { multipliers } = this;
    const radius = Math.hypot(...halves);
    const points = candidates.filter(
      (point) => multipliers[point] > Math.max(0, this.distance(point, middle) - radius),
    );
    const reach = points.reduce((sum, point) => sum + multipliers[point], 0) / points.length;
    if (!(reach * points.length > this.worth)) return true;
    if (stop()) return false;
    const corners = Array.from({ length: 2 ** halves.length }, (_, corner) =>
      halves.map((half, axis) => ((corner >> axis) & 1 ? half : -half)),
    );
    if (2 * radius <= tuning.finestBox * reach || radius <= this.leastRadius) {
      for (const offsets of corners) this.lower(points, middle, offsets);
      return true;
    }
    if (radius < reach && corners.every((offsets) => this.pack(points, middle, offsets) <= this.worth))
      return true;
    const axis = halves.indexOf(Math.max(...halves));
    const half = halves[axis] / 2;
    return [-half, half].every((step) =>
      this.coverBox(middle.with(axis, middle[axis] + step), halves.with(axis, half), points, stop),
    );
  }

  private lower(points: number[], middle: number[], offsets: number[]): void {
    const { knapsack, multipliers } = this;
    for (let tries = 0; ; tries++) {
      const excess = this.pack(points, middle, offsets) - this.worth;
      if (excess <= 0) return;
      if (tries === 0 && excess > tuning.violationShare * this.worth) this.violations.push(...middle);
      const { first, growth, least } = tuning.lowering;
      const cut =
        ((first + growth * tries) * Math.max(excess, least * knapsack.upperBound)) / knapsack.packedCount;
      for (let k = 0; k < knapsack.packedCount; k++) multipliers[knapsack.packed[k]] -= cut;
    }
  }

  /**
   * The most that a cluster is worth at a corner of a box, with each distance replaced by its tangent at the box's
   * middle. That only raises the worth, and makes it convex in the centre, so the corners speak for the whole box.
   */
  private pack(points: number[], middle: number[], offsets: number[]): number {
    const { knapsack, multipliers } = this;
    const { points: coordinates, dimension, demands, limit } = this.pointSet;
    knapsack.clear();
    for (const point of points) {
      const distance = this.distance(point, middle);
      let tangent = distance;
      for (let axis = 0; axis < dimension && distance > 0; axis++) {
        tangent += (offsets[axis] * (middle[axis] - coordinates[point * dimension + axis])) / distance;
      }
      knapsack.add(point, multipliers[point] - tangent, demands[point]);
    }
    knapsack.solve(limit);
    return knapsack.upperBound;
  }

  private distance(point: number, place: number[]): number {
    const { points, dimension } = this.pointSet;
    let squared = 0;
    for (let axis = 0; axis < dimension; axis++)
      squared += (points[point * dimension + axis] - place[axis]) ** 2;
    return Math.sqrt(squared);
  }
}
