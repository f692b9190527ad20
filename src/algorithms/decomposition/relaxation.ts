import type { Box } from "../../model/propagate.js";
import { roundingTolerance, zeroTolerance } from "../../runtime/tolerances.js";
import type { BlockAnswer, BlockSolver } from "./blocks/block-solver.js";
import { append, type Entries, noEntries, quickly } from "./blocks/routine.js";
import type { Decomposed, Part } from "./structure/groups.js";

/** The Lagrangean at some prices, without the term of the linking rows' sides. */
export interface Evaluation {
  /** A bound on the least of cost · x − prices · (linking rows × x) over the blocks. */
  readonly value: number;
  /** What each linking row comes to at the solutions found. */
  readonly activity: Float64Array;
  /** By group. */
  readonly answers: readonly BlockAnswer[];
}

/** A model with its linking rows priced. All is a minimisation here. */
export class BlockRelaxation {
  readonly decomposed: Decomposed;
  /** By group. */
  readonly solvers: readonly BlockSolver[];
  /** The linking rows' sides. */
  readonly sides: Box;
  readonly largestCost: number;
  private readonly costs = new Map<Part, Float64Array>();

  constructor(decomposed: Decomposed, solvers: readonly BlockSolver[]) {
    const { model, linkingRows } = decomposed;
    this.decomposed = decomposed;
    this.solvers = solvers;
    const pick = (sides: Float64Array): Float64Array => Float64Array.from(linkingRows, (row) => sides[row]);
    this.sides = { lower: pick(model.rowLower), upper: pick(model.rowUpper) };
    this.largestCost = model.cost.reduce((largest, cost) => Math.max(largest, Math.abs(cost)), 0);
  }

  /** Whether thousands of evaluations are affordable. */
  get isFast(): boolean {
    return this.solvers.every((solver) => solver.hasRoutine);
  }

  /** weight × cost − prices × links, by column of a part. The array is reused by the next call for that part. */
  reducedCosts(part: Part, prices: Float64Array, weight = 1): Float64Array {
    const { cost, lower, upper } = part.model;
    const { starts, indices, values } = part.links;
    const reduced = this.costs.get(part) ?? new Float64Array(cost.length);
    this.costs.set(part, reduced);
    const noise = zeroTolerance * (weight * this.largestCost || 1);
    for (let j = 0, at = 0; j < cost.length; j++) {
      let value = weight * cost[j];
      for (const end = starts[j + 1]; at < end; at++) value -= prices[indices[at]] * values[at];
      // What cancellation leaves of a zero must not send a column without a bound to infinity.
      const isNoise =
        upper[j] - lower[j] === Infinity && Math.abs(value) <= noise + roundingTolerance * Math.abs(cost[j]);
      reduced[j] = isNoise ? 0 : value;
    }
    return reduced;
  }

  /** Solves every block once. */
  async evaluate(prices: Float64Array): Promise<Evaluation> {
    const { groups, master } = this.decomposed;
    const activity = new Float64Array(prices.length);
    let value = this.masterValue(prices, master.model, activity);
    const answers: BlockAnswer[] = [];
    for (const [g, group] of groups.entries()) {
      const solving = this.solvers[g].solve(this.reducedCosts(group, prices), quickly);
      const answer = solving instanceof Promise ? await solving : solving;
      answers.push(answer);
      if (answer.bound === Infinity) return { value: Infinity, activity, answers };
      value += group.copies.length * answer.bound;
      if (answer.point) addActivity(activity, group, answer.point, group.copies.length);
    }
    return { value, activity, answers };
  }

  /** The objective's constant, and the best that the master's own columns can do. Adds their activity. */
  masterValue(prices: Float64Array, { lower, upper }: Box, activity: Float64Array): number {
    const { master, model } = this.decomposed;
    const point = noEntries();
    let value = model.offset ?? 0;
    this.reducedCosts(master, prices).forEach((cost, j) => {
      const level = cost === 0 ? Math.max(lower[j], Math.min(upper[j], 0)) : (cost > 0 ? lower : upper)[j];
      value += cost * level;
      if (Number.isFinite(level)) append(point, j, level);
    });
    addActivity(activity, master, point, 1);
    return value;
  }

  /** The linking rows' part of some duals, without any that a missing side gives the wrong sign. */
  pricesIn(duals: Float64Array): Float64Array {
    const { lower, upper } = this.sides;
    return lower.map((_, row) => (Number.isFinite((duals[row] > 0 ? lower : upper)[row]) ? duals[row] : 0));
  }

  dispose(): void {
    for (const solver of this.solvers) solver.dispose();
  }
}

/** Adds a multiple of what a point of a part puts into each linking row. */
export function addActivity(activity: Float64Array, { links }: Part, point: Entries, multiple: number): void {
  for (let k = 0; k < point.columns.length; k++) {
    const column = point.columns[k];
    for (let at = links.starts[column]; at < links.starts[column + 1]; at++)
      activity[links.indices[at]] += multiple * point.values[k] * links.values[at];
  }
}
