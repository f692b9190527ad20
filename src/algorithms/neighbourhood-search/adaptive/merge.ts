import type { Incumbent } from "../searched-model.js";
import type { SearchState } from "./search-state.js";
import type { Attempt, Operator } from "./selection.js";

/**
 * Threads that improve one solution at the same time mostly change different parts of it, and only the best of their
 * solutions would count. So a thread whose last change has been overtaken makes it again in the new best solution.
 */
export class Merge implements Operator {
  readonly name = "merge";
  private readonly state: SearchState;
  private change: { readonly before: Float64Array; readonly after: Float64Array } | undefined;
  private merged: Float64Array | undefined;

  constructor(state: SearchState) {
    this.state = state;
  }

  noteWin(before: Incumbent, after: Incumbent): void {
    this.change = { before: before.values, after: after.values };
  }

  /** To be called when a solution from outside has become the best. */
  noteOvertaken({ values }: Incumbent): void {
    if (!this.change) return;
    const { before, after } = this.change;
    const { integers, model } = this.state;
    const changed = integers.filter((j) => before[j] !== after[j]);
    const lost = changed.filter((j) => values[j] === before[j]);
    this.merged = undefined;
    // A solution that has most of the change was made from it.
    if (2 * lost.length <= changed.length) {
      this.change = undefined;
      return;
    }
    this.merged = values.map((value, j) => (model.integer?.[j] ? value : value + after[j] - before[j]));
    for (const j of lost) this.merged[j] = after[j];
  }

  weight(): number {
    return this.merged ? Infinity : 0;
  }

  apply(): Attempt {
    this.state.complete(this.merged as Float64Array);
    this.change = this.merged = undefined;
    return {};
  }
}
