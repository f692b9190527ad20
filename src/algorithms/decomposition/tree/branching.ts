import { indexList } from "../../../collections/arrays.js";
import { openingColumn } from "../blocks/recognise.js";
import type { Branch, NodeState } from "../node.js";
import type { Decomposed } from "../structure/groups.js";
import { branchOnCell, branchOnPair, exclusiveColumns } from "./identical-blocks.js";
import { isFractional, type Recovered } from "./recovery.js";
import type { Tightening } from "./tightening.js";

/** How a child came about, to learn from what it gains. */
interface Origin {
  /** 2 × column, and 1 more for the upper side. */
  readonly slot: number;
  readonly distance: number;
  readonly objective: number;
}

/** A gain counts as at least this part of the mean, so that a side without one leaves the other to decide. */
const leastGain = 0.01;

/** Branches on the model's own variables by pseudocosts (Bénichou et al. 1971), and on identical blocks by their rules. */
export class BlockBranching {
  private readonly decomposed: Decomposed;
  private readonly tightening: Tightening;
  private readonly exclusive = new Map<number, Uint8Array>();
  /** 1 for the variables that decide much: those that open a block, and the master's own. */
  private readonly priority: Uint8Array;
  private readonly origins = new WeakMap<Branch, Origin>();
  private readonly gains = new Map<number, { sum: number; count: number }>();
  private readonly overall = [0, 1].map(() => ({ sum: 0, count: 0 }));
  private pending: { readonly decision: Branch; readonly objective: number } | undefined;

  constructor(decomposed: Decomposed, tightening: Tightening) {
    this.decomposed = decomposed;
    this.tightening = tightening;
    this.priority = new Uint8Array(decomposed.model.cost.length);
    for (const column of decomposed.master.columns) this.priority[column] = 1;
    for (const [g, group] of decomposed.groups.entries()) {
      const { model, copies } = group;
      const opening = openingColumn(model, { rows: indexList(model.rowLower.length) }, model);
      if (opening !== undefined) this.priority[copies[0][opening]] = 1;
      if (copies.length > 1) this.exclusive.set(g, exclusiveColumns(decomposed, group));
    }
  }

  /** Hears the master's objective at the node that a decision leads to. The last that it hears of a node counts. */
  observe(decision: Branch | undefined, objective: number): void {
    if (this.pending?.decision !== decision) this.learn();
    this.pending = decision && { decision, objective };
  }

  /** The children, the most promising first. Gives nothing if it finds nothing fractional. */
  split({ values, shares }: Recovered, state: NodeState, objective: number): Branch[] | undefined {
    this.learn();
    const column = this.chooseColumn(values);
    if (column !== undefined) return this.round(column, values[column], state, objective);
    for (const [index, exclusive] of this.exclusive) {
      const group = this.decomposed.groups[index];
      if (!Number.isNaN(values[group.copies[0][0]])) continue;
      const children =
        branchOnPair(index, shares[index], exclusive) ??
        branchOnCell({ index, group }, shares[index], state.groups[index].cells);
      if (children) return children;
    }
    return undefined;
  }

  private round(column: number, value: number, { box }: NodeState, objective: number): Branch[] {
    const down = {
      lower: -Infinity,
      upper: Math.floor(value),
      slot: 2 * column,
      distance: value - Math.floor(value),
    };
    const up = {
      lower: Math.ceil(value),
      upper: Infinity,
      slot: 2 * column + 1,
      distance: Math.ceil(value) - value,
    };
    return (up.distance <= 0.5 ? [up, down] : [down, up]).flatMap(({ lower, upper, slot, distance }) => {
      const child = this.tightening.decide(box, [{ column, lower, upper }]);
      if (child) this.origins.set(child, { slot, distance, objective });
      return child ?? [];
    });
  }

  private chooseColumn(values: Float64Array): number | undefined {
    const { integer } = this.decomposed.model;
    let best: { column: number; priority: number; score: number } | undefined;
    for (let column = 0; column < values.length; column++) {
      const [value, priority] = [values[column], this.priority[column]];
      if (!integer[column] || Number.isNaN(value) || !isFractional(value) || priority < (best?.priority ?? 0))
        continue;
      const score =
        this.estimate(column, 0, value - Math.floor(value)) *
        this.estimate(column, 1, Math.ceil(value) - value);
      if (!best || priority > best.priority || score > best.score) best = { column, priority, score };
    }
    return best?.column;
  }

  /** A column that has not been branched on is taken to be like the mean. */
  private estimate(column: number, side: number, distance: number): number {
    const mean = this.overall[side].sum / this.overall[side].count || 1;
    const own = this.gains.get(2 * column + side);
    return distance * Math.max(leastGain * mean, own ? own.sum / own.count : mean);
  }

  private learn(): void {
    const { pending } = this;
    const origin = pending && this.origins.get(pending.decision);
    this.pending = undefined;
    if (!origin) return;
    this.origins.delete(pending.decision);
    const own = this.gains.get(origin.slot) ?? { sum: 0, count: 0 };
    this.gains.set(origin.slot, own);
    for (const record of [own, this.overall[origin.slot % 2]]) {
      record.sum += Math.max(0, pending.objective - origin.objective) / origin.distance;
      record.count++;
    }
  }
}
