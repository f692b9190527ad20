import { selectByKey } from "../../../../geometry/select.js";

export const free = 0;
export const opened = 1;
export const closed = -1;

/** The share of Σᵢ λᵢ that a bound gives up for rounding errors: some fifty units in the last place. */
const roundingShare = 1e-14;

/** What is settled about the sites. */
export interface Decisions {
  /** By site: `free`, `opened` or `closed`. */
  readonly fixed: Int8Array;
  /** The range of the number of open sites. */
  readonly fewest: number;
  readonly most: number;
}

/**
 * Σᵢ λᵢ plus the picked sites' scores, less what rounding may have added. Where a huge distance stands for a forbidden
 * pair, both terms can dwarf their sum.
 */
export function lagrangeanValue(multiplierSum: number, score: number): number {
  return multiplierSum + score - roundingShare * Math.abs(multiplierSum);
}

/** Picks the sites of least total score that some decisions allow. */
export class SiteSelection {
  /** By site, 1 if it was picked. */
  readonly picked: Uint8Array;
  private readonly decisions: Decisions;
  private readonly forced: number[] = [];
  /** The free sites, of which the first `count` were picked. */
  readonly undecided: Int32Array;
  private readonly keys: Float64Array;
  private count = 0;

  constructor(decisions: Decisions) {
    const undecided: number[] = [];
    decisions.fixed.forEach((state, site) => {
      if (state === opened) this.forced.push(site);
      else if (state === free) undecided.push(site);
    });
    this.decisions = decisions;
    this.undecided = Int32Array.from(undecided);
    this.keys = new Float64Array(undecided.length);
    this.picked = new Uint8Array(decisions.fixed.length);
  }

  /** Returns the total score, or Infinity where the decisions contradict each other. */
  pick(scores: Float64Array): number {
    const { undecided, keys, picked, forced, decisions } = this;
    let negative = 0;
    for (let k = 0; k < undecided.length; k++) {
      keys[k] = scores[undecided[k]];
      if (keys[k] < 0) negative++;
    }
    const count = Math.min(
      Math.max(negative, decisions.fewest - forced.length),
      decisions.most - forced.length,
    );
    if (count < 0 || count > undecided.length) return Infinity;
    if (count < undecided.length) selectByKey(keys, undecided, count, 0, undecided.length);
    this.count = count;
    picked.fill(0);
    let sum = 0;
    for (let k = 0; k < count; k++) {
      picked[undecided[k]] = 1;
      sum += keys[k];
    }
    for (const site of forced) {
      picked[site] = 1;
      sum += scores[site];
    }
    return sum;
  }

  /** By free site, how much the last total would rise if the site had to change sides. */
  penalties(): Float64Array {
    const { undecided, keys, count, decisions } = this;
    const open = count + this.forced.length;
    let makeRoom = open < decisions.most ? 0 : Infinity;
    let fillIn = open > decisions.fewest ? 0 : Infinity;
    for (let k = 0; k < count; k++) makeRoom = Math.min(makeRoom, -keys[k]);
    for (let k = count; k < undecided.length; k++) fillIn = Math.min(fillIn, keys[k]);
    const penalties = new Float64Array(this.picked.length);
    for (let k = 0; k < undecided.length; k++) {
      penalties[undecided[k]] = k < count ? fillIn - keys[k] : makeRoom + keys[k];
    }
    return penalties;
  }

  /** Fixes each free site on its present side if its penalty is too high. The selection is then out of date. */
  fix(penalties: Float64Array, tooHigh: (penalty: number) => boolean): void {
    for (const site of this.undecided) {
      if (tooHigh(penalties[site])) this.decisions.fixed[site] = this.picked[site] ? opened : closed;
    }
  }
}
