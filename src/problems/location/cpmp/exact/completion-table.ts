import { fractionality, roundingTolerance } from "../../../../runtime/tolerances.js";

/** A table has at most this many loads, and this many entries in all. */
const mostCells = 2500;
const mostEntries = 1e6;
/** Demands are tried as multiples of these. */
const units = [1, 0.1, 0.01, 0.001];
/** Added before rounding down, so that a sum of multiples of the unit lands in its own cell. */
const cellTolerance = 1e-4;

/**
 * For each position in a list of items and each load, the most that the items from there on can add while the load
 * ends within its limits: the knapsack's dynamic programme. Where loads are no multiples of a unit, or too many, they
 * are rounded down to a grid, and an entry is an upper bound.
 */
export class CompletionTable {
  /** Every demand is a multiple of this, or it is 0. */
  private readonly demandUnit: number;
  private entries = new Float64Array(0);
  private cells = 0;
  private cellsPerLoad = 0;

  constructor(demands: Float64Array) {
    const isMultiple = (value: number): boolean => fractionality(value) < roundingTolerance;
    this.demandUnit = units.find((unit) => demands.every((demand) => isMultiple(demand / unit))) ?? 0;
  }

  /** The entries that `fill` would compute. */
  size(count: number, capacity: number): number {
    return count * Math.min(capacity / this.demandUnit, mostCells, mostEntries / count);
  }

  /** `profits` and `loads` are by item. The capacity must be positive and finite. */
  fill(
    items: Int32Array,
    { profits, loads }: { profits: Float64Array; loads: Float64Array },
    { capacity, minLoad }: { capacity: number; minLoad: number },
  ): void {
    const count = items.length;
    const widest = Math.ceil(Math.min(mostCells, mostEntries / (count + 1)));
    const isExact = capacity <= widest * this.demandUnit;
    this.cellsPerLoad = isExact ? 1 / this.demandUnit : widest / capacity;
    // Each rounding loses less than a cell, and may gain the tolerance.
    const cells = this.cellOf(capacity) + (isExact ? 1 : 2);
    const lowest = isExact
      ? Math.ceil(minLoad * this.cellsPerLoad - cellTolerance)
      : this.cellOf(minLoad) - count - 1;
    this.cells = cells;
    if (this.entries.length < (count + 1) * cells) this.entries = new Float64Array(2 * (count + 1) * cells);
    const { entries } = this;
    for (let cell = 0; cell < cells; cell++) entries[count * cells + cell] = cell >= lowest ? 0 : -Infinity;
    for (let k = count - 1; k >= 0; k--) {
      const [profit, shift] = [profits[items[k]], this.cellOf(loads[items[k]])];
      const row = k * cells;
      entries.copyWithin(row, row + cells, row + 2 * cells);
      for (let at = row, end = row + cells - shift; at < end; at++) {
        const taken = profit + entries[at + cells + shift];
        if (taken > entries[at]) entries[at] = taken;
      }
    }
  }

  /** The load must be within the capacity. */
  bound(position: number, load: number): number {
    return this.entries[position * this.cells + this.cellOf(load)];
  }

  private cellOf(load: number): number {
    return Math.floor(load * this.cellsPerLoad + cellTolerance);
  }
}
