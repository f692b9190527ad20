import type { Box } from "../../model/propagate.js";
import { optimalityTolerance } from "../../runtime/tolerances.js";
import type { Cut } from "./pool.js";
import type { CutRelaxation, Relaxed, Solved } from "./relaxation.js";
import type { CutSearch } from "./search.js";

/** How hard fractional points are separated. Integer ones are separated to the end, whatever this says. */
export interface Effort {
  /** The most rounds. */
  readonly rounds: number;
  /** How many rounds in a row may leave the bound where it is. */
  readonly patience: number;
  /** Cuts of our own, for a point at which the model's separators find none. */
  readonly lastResort?: (point: Relaxed) => Cut[];
  /** The most rounds of those. */
  readonly ownRounds?: number;
  /** Told each bound. */
  readonly onBound?: (bound: number) => void;
}

export const rootEffort: Effort = { rounds: 500, patience: 15 };

/** `accepted` marks an integer point that passed everything. */
export type Tightened = Solved & { readonly accepted?: boolean };

/** A round that closes less than this share of the gap to the best solution counts as no progress. */
const leastProgress = 0.005;

/** Solves a relaxation and adds violated rows in turn, until the point stands or the rounds tail off. */
export function cutLoop(search: CutSearch, relaxation: CutRelaxation, effort: Effort, box?: Box): Tightened {
  let previous: Relaxed | undefined;
  let rounds = 0;
  let stalls = 0;
  let { ownRounds = Infinity } = effort;
  for (;;) {
    const point = relaxation.solve(box);
    if (point.status === "failed" && previous) return { status: "failed", bound: previous.bound };
    if (point.status !== "optimal" || search.prunes(point.bound)) return point;
    effort.onBound?.(point.bound);
    const integral = search.fractional(point.x).length === 0;
    // The last rows were violated, and yet within the solver's tolerance.
    if (previous?.x.every((value, j) => value === point.x[j])) return point;
    stalls = previous && !gains(search, previous.bound, point.bound) ? stalls + 1 : 0;
    if (!integral && (rounds++ >= effort.rounds || stalls >= effort.patience)) return point;
    if (search.limits.expired) return { status: "failed", bound: point.bound };

    let cuts: readonly Cut[] = relaxation.violatedInPools(point);
    if (cuts.length === 0 && integral) {
      const verdict = search.judge(point.x);
      if (verdict.accepted) return { ...point, accepted: true };
      cuts = verdict.cuts;
      if (cuts.length > 0) search.suggest(point.x);
    } else if (cuts.length === 0) {
      cuts = search.separate("cuts", point.x);
      if (cuts.length === 0) cuts = (ownRounds-- > 0 && effort.lastResort?.(point)) || [];
    }
    // Rows leave only while the bound rises, which rules out a cycle.
    if (stalls === 0) relaxation.retireIdleCuts(point);
    if (relaxation.add(cuts) === 0) return point;
    previous = point;
  }
}

function gains({ threshold }: CutSearch, before: number, after: number): boolean {
  const gap = Math.min(threshold - before, leastProgress * Math.abs(before));
  return after - before > Math.max(leastProgress * gap, (optimalityTolerance / 10) * Math.abs(before));
}
