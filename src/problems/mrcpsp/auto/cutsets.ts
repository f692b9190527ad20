import type { NumberedMode } from "../timing.js";

/** The memory that a new cutset takes besides its records, counted in numbers. */
const entrySize = 20;

/** A partial schedule, to which activities are added in the order of their starts. */
export interface PartialSchedule {
  /** The activities so far. */
  readonly sequence: readonly number[];
  /** The same as a set: Σ 2^activity. */
  readonly cutset: number;
  /** The last start. */
  readonly now: number;
  /** By activity; meaningful for those in `sequence`. */
  readonly modes: readonly NumberedMode[];
  readonly finishes: Float64Array;
  /** By budget, what is left of it. */
  readonly left: Float64Array;
}

/** A cutset is a double, which has this many bits. */
export const largestCutset = 53;
/** No more records are kept beyond this many numbers, which take about 240 MB. */
const mostNumbers = 3e7;

/**
 * The cutset rule of Demeulemeester and Herroelen (1992), for several modes. A partial schedule is dominated by one of
 * the same activities that is no later, has no less of any budget, and frees every resource no later.
 */
export class Cutsets {
  /** Numbers scanned so far: a measure of time that does not depend on the clock. */
  work = 0;
  /** By cutset, records of: (activity, mode, finish) for each one running, the budgets left, `now`, and the length. */
  private readonly records = new Map<number, number[]>();
  private stored = 0;

  /** Whether an earlier partial schedule dominates this one, which is otherwise remembered while memory lasts. */
  dominate(partial: PartialSchedule): boolean {
    const { sequence, cutset, now, modes, finishes, left } = partial;
    const records = this.records.get(cutset) ?? [];
    for (let end = records.length; end > 0; end -= records[end - 1]) {
      this.work++;
      if (records[end - 2] > now) continue;
      const budgetsAt = end - 2 - left.length;
      let k = 0;
      while (k < left.length && records[budgetsAt + k] >= left[k]) k++;
      if (k < left.length) continue;
      let at = end - records[end - 1];
      for (; at < budgetsAt; at += 3) {
        const finish = records[at + 2];
        if (finish > now && (finish > finishes[records[at]] || records[at + 1] !== modes[records[at]].index))
          break;
      }
      if (at === budgetsAt) return true;
    }
    if (this.stored > mostNumbers) return false;
    const before = records.length;
    if (before === 0) this.records.set(cutset, records);
    for (const k of sequence) if (finishes[k] > now) records.push(k, modes[k].index, finishes[k]);
    for (const rest of left) records.push(rest);
    records.push(now, records.length + 2 - before);
    this.stored += records.length - before + (before === 0 ? entrySize : 0);
    return false;
  }
}
