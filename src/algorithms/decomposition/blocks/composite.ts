import { type Box, copyBox } from "../../../model/propagate.js";
import {
  append,
  type BlockKind,
  costOf,
  type Entries,
  intersect,
  noEntries,
  type Request,
  type Routine,
} from "./routine.js";

/** Columns that no row holds back: each goes to its better bound. */
export class FreeColumns implements Routine {
  readonly kind = "separable";
  private readonly columns: readonly number[];
  /** Those that are not fixed at 0, with their bounds. */
  private ranges: { column: number; lower: number; upper: number }[] = [];

  constructor(columns: readonly number[]) {
    this.columns = columns;
  }

  restrict({ lower, upper }: Box): void {
    this.ranges = this.columns
      .filter((column) => lower[column] !== 0 || upper[column] !== 0)
      .map((column) => ({ column, lower: lower[column], upper: upper[column] }));
  }

  solve(cost: Float64Array, point: Entries): number {
    let total = 0;
    for (const { column, lower, upper } of this.ranges) {
      if (lower > upper) return Infinity;
      const value = cost[column] < 0 ? upper : lower;
      append(point, column, value);
      total += cost[column] * value;
    }
    return total;
  }
}

/** Parts that share no row. */
export class IndependentParts implements Routine {
  readonly kind: BlockKind;
  private readonly parts: readonly Routine[];

  constructor(parts: readonly Routine[]) {
    const bound = parts.filter((part) => !(part instanceof FreeColumns));
    this.kind = bound.length === 1 ? bound[0].kind : "separable";
    this.parts = parts;
  }

  restrict(box: Box): void {
    for (const part of this.parts) part.restrict(box);
  }

  solve(cost: Float64Array, point: Entries, request: Request): number {
    let total = 0;
    for (const part of this.parts) total += part.solve(cost, point, request);
    return total;
  }
}

/** What is left of a block once its opening variable is fixed, with the bounds that this implies. */
export interface Case {
  readonly box: Box;
  readonly routine: Routine;
}

/** The better of two cases: with a binary at 0, and at 1. A case without solutions is left out. */
export class OpeningVariable implements Routine {
  readonly kind: BlockKind;
  private readonly cases: readonly Case[];
  private narrowed: Box | undefined;

  constructor(cases: readonly Case[]) {
    const inner = (["knapsack", "stable set"] as const).find((kind) =>
      cases.some(({ routine }) => routine.kind === kind),
    );
    this.kind = inner ? `${inner} with an opening variable` : "opening variable";
    this.cases = cases;
  }

  restrict(box: Box): void {
    this.narrowed ??= copyBox(box);
    for (const each of this.cases) each.routine.restrict(intersect(box, each.box, this.narrowed));
  }

  solve(cost: Float64Array, point: Entries, request: Request): number {
    let [bound, least] = [Infinity, Infinity];
    let best: Entries | undefined;
    for (const { routine } of this.cases) {
      const trial = noEntries();
      const reached = routine.solve(cost, trial, request);
      const value = reached < Infinity ? costOf(trial, cost) : Infinity;
      bound = Math.min(bound, reached);
      if (value < least) [best, least] = [trial, value];
    }
    for (let k = 0; best && k < best.columns.length; k++) append(point, best.columns[k], best.values[k]);
    return bound;
  }
}
