import type { Nogood } from "./nogoods.js";

/** Why a bound rose: a side by its number, a nogood, or nothing for a decision. */
export type Reason = number | Nogood | undefined;

/** The rises of bounds, in order. */
export class Trail {
  readonly terms: number[] = [];
  readonly from: number[] = [];
  readonly to: number[] = [];
  /** The place of the same term's rise before, or −1. */
  readonly previous: number[] = [];
  /** The number of decisions at the time. */
  readonly levels: number[] = [];
  readonly reasons: Reason[] = [];

  truncate(length: number): void {
    for (const list of [this.terms, this.from, this.to, this.previous, this.levels, this.reasons])
      list.length = length;
  }
}
