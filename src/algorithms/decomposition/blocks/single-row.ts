import { sortByKey } from "../../../geometry/select.js";
import type { Box } from "../../../model/propagate.js";
import { roundingTolerance, zeroTolerance } from "../../../runtime/tolerances.js";
import type { Knapsack } from "../../knapsack/knapsack.js";
import { append, type BlockKind, type Entries, type Routine } from "./routine.js";

/** least ≤ Σ weights × columns ≤ most, with weights of either sign. */
export interface WeightedRow {
  readonly columns: Int32Array;
  readonly weights: Float64Array;
  readonly least: number;
  readonly most: number;
  /** How far rounding errors may carry the sum past a side. */
  readonly tolerance: number;
}

/** Every item starts at the bound where it weighs least, and a solve moves some away from there. */
abstract class SingleRow implements Routine {
  abstract readonly kind: BlockKind;
  protected readonly row: WeightedRow;
  /** The items that can move, and by item how far. */
  protected movable: number[] = [];
  protected readonly ranges: Float64Array;
  /** The weight that may still be added, and that must be. */
  protected room = 0;
  protected shortfall = 0;
  private readonly starts: Float64Array;
  private readonly moves: Float64Array;
  private nonZero: number[] = [];
  private readonly moved: number[] = [];
  private isEmpty = false;

  constructor(row: WeightedRow) {
    this.row = row;
    [this.ranges, this.starts, this.moves] = [0, 1, 2].map(() => new Float64Array(row.columns.length));
  }

  restrict({ lower, upper }: Box): void {
    const { columns, weights, least, most, tolerance } = this.row;
    [this.movable, this.nonZero, this.isEmpty] = [[], [], false];
    let [weight, span] = [0, 0];
    for (let item = 0; item < columns.length; item++) {
      const range = upper[columns[item]] - lower[columns[item]];
      const start = (weights[item] > 0 ? lower : upper)[columns[item]];
      this.ranges[item] = range;
      this.starts[item] = start;
      if (range > 0) this.movable.push(item);
      if (start !== 0) this.nonZero.push(item);
      this.isEmpty ||= range < 0;
      weight += weights[item] * start;
      span += Math.abs(weights[item]) * range;
    }
    this.room = Math.max(0, most - weight);
    this.shortfall = least - weight;
    this.isEmpty ||=
      Math.max(weight, least) > Math.min(most, weight + span) + tolerance + zeroTolerance * span;
  }

  solve(cost: Float64Array, point: Entries): number {
    if (this.isEmpty) return Infinity;
    const { starts, moves, moved } = this;
    const { columns, weights } = this.row;
    let bound = -this.pack(cost);
    for (const item of this.nonZero) {
      bound += cost[columns[item]] * starts[item];
      if (moves[item] === 0) append(point, columns[item], starts[item]);
    }
    for (const item of moved) {
      append(point, columns[item], starts[item] + Math.sign(weights[item]) * moves[item]);
      moves[item] = 0;
    }
    moved.length = 0;
    return bound;
  }

  /** Moves the best items, and returns a bound on what that gains. */
  protected abstract pack(cost: Float64Array): number;

  protected profit(cost: Float64Array, item: number): number {
    return this.row.weights[item] > 0 ? -cost[this.row.columns[item]] : cost[this.row.columns[item]];
  }

  protected move(item: number, amount: number): void {
    if (this.moves[item] === 0) this.moved.push(item);
    this.moves[item] += amount;
  }
}

/** Takes items by falling efficiency, which is exact for continuous ones, and for whole ones of weight ±1 and whole sides. */
export class GreedyRow extends SingleRow {
  readonly kind: BlockKind;
  private readonly keys: Float64Array;
  private readonly order: Int32Array;

  constructor(row: WeightedRow, kind: BlockKind) {
    super(row);
    this.kind = kind;
    this.keys = new Float64Array(row.columns.length);
    this.order = new Int32Array(row.columns.length);
  }

  protected pack(cost: Float64Array): number {
    const { keys, order, shortfall } = this;
    const { weights } = this.row;
    let count = 0;
    for (const item of this.movable) {
      keys[count] = -this.profit(cost, item) / Math.abs(weights[item]);
      if (keys[count] < 0 || shortfall > 0) order[count++] = item;
    }
    sortByKey(keys, order, 0, count);
    let [added, gain] = [0, 0];
    for (let rank = 0; rank < count; rank++) {
      const item = order[rank];
      const wanted = (keys[rank] < 0 ? this.room : shortfall) - added;
      if (wanted <= 0) break;
      const amount = Math.min(this.ranges[item], wanted / Math.abs(weights[item]));
      this.move(item, amount);
      added += amount * Math.abs(weights[item]);
      gain += amount * this.profit(cost, item);
    }
    return gain;
  }
}

/** A bounded integer knapsack, as a 0-1 knapsack over bundles of 1, 2, 4, … of each item. It has no lower side. */
export class KnapsackRow extends SingleRow {
  readonly kind = "knapsack";
  private readonly knapsackFor: (items: number) => Knapsack;
  private readonly hasWholeWeights: boolean;
  private bundleItems: number[] = [];
  private bundleSizes: number[] = [];

  constructor(row: WeightedRow, knapsackFor: (items: number) => Knapsack) {
    super(row);
    this.knapsackFor = knapsackFor;
    this.hasWholeWeights = row.weights.every(Number.isInteger);
  }

  override restrict(box: Box): void {
    super.restrict(box);
    [this.bundleItems, this.bundleSizes] = [[], []];
    for (const item of this.movable) {
      const fitting = Math.floor((this.room + this.row.tolerance) / Math.abs(this.row.weights[item]));
      for (let left = Math.min(this.ranges[item], fitting), size = 1; left > 0; left -= size, size *= 2) {
        this.bundleItems.push(item);
        this.bundleSizes.push(Math.min(size, left));
      }
    }
  }

  protected pack(cost: Float64Array): number {
    const { bundleItems: items, bundleSizes: sizes } = this;
    const knapsack = this.knapsackFor(items.length);
    knapsack.clear();
    let largest = 0;
    for (let k = 0; k < items.length; k++) {
      const profit = this.profit(cost, items[k]);
      if (profit <= 0) continue;
      knapsack.add(k, sizes[k] * profit, sizes[k] * Math.abs(this.row.weights[items[k]]));
      largest = Math.max(largest, profit);
    }
    // Near the optimal duals profits follow weights. A full knapsack then ends the search, if rounding lets it meet its bound.
    const noise = roundingTolerance * largest;
    const room = this.room + this.row.tolerance;
    const value = knapsack.solve(this.hasWholeWeights ? Math.floor(room) : room, noise);
    for (let k = 0; k < knapsack.packedCount; k++)
      this.move(items[knapsack.packed[k]], sizes[knapsack.packed[k]]);
    return knapsack.upperBound <= value + noise ? value : knapsack.upperBound;
  }
}
