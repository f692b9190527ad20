import type { Profile } from "../../report/profiles.js";
import type { RunRecord } from "./log.js";

/** One method on one instance, over all seeds. Gaps are fractions, and a measurement is null where no run has it. */
export interface InstanceSummary {
  /** The instance's name. */
  readonly instance: string;
  /** The method's name, with what tells it from its variants. */
  readonly method: string;
  /** The seeds that have finished. */
  readonly runs: number;
  /** Such as "optimal", or "2 optimal, 1 feasible". */
  readonly status: string;
  /** The best of the seeds. */
  readonly value: number | null;
  /** The best-known value. */
  readonly record: number | null;
  /** That of the best seed. It is positive where the value is worse than the record. */
  readonly gapToRecord: number | null;
  /** The mean of the seeds. */
  readonly meanGapToRecord: number | null;
  /** The best of the seeds. */
  readonly bound: number | null;
  /** The best-known bound. */
  readonly publishedBound: number | null;
  /** How far the bound falls short of the record. */
  readonly boundToRecord: number | null;
  /** Between value and bound. This, the primal integral and the times are means over the seeds. */
  readonly certifiedGap: number | null;
  /** The area under the primal gap until the time limit (Berthold 2013), in seconds. */
  readonly primalIntegral: number | null;
  /** Until the first solution. */
  readonly firstSeconds: number | null;
  /** Until the best solution. */
  readonly bestSeconds: number | null;
  /** Until the end. */
  readonly seconds: number | null;
  /** The greatest peak of resident memory. */
  readonly megabytes: number | null;
}

/** One method over all of its runs. */
export interface MethodSummary {
  /** Its name, with what tells it from its variants. */
  readonly method: string;
  /** Whether it is a method of `bound` rather than of `solve`. */
  readonly boundOnly: boolean;
  /** Those that have finished. */
  readonly runs: number;
  /** Runs that crashed or were refused. */
  readonly failed: number;
  /** Runs with a solution. */
  readonly feasible: number;
  /** Runs that proved an optimum, or that there is none. */
  readonly proved: number;
  /** Runs at least as good as the record. */
  readonly reachedRecord: number | null;
  /** Runs better than the record. */
  readonly beatRecord: number | null;
  /** The mean over the runs that have a value and a record. */
  readonly meanGapToRecord: number | null;
  /** The mean over instances of the best seed's gap. */
  readonly bestOfSeedsGap: number | null;
  /** The greatest over the runs. */
  readonly worstGapToRecord: number | null;
  /** How far the bound falls short of the record, on average. */
  readonly meanBoundToRecord: number | null;
  /** Between value and bound. */
  readonly meanCertifiedGap: number | null;
  /** The greatest over the runs. */
  readonly worstCertifiedGap: number | null;
  /** The mean of the final primal gap (Berthold 2013), in which a run without a solution counts as 1. */
  readonly meanPrimalGap: number | null;
  /** The mean of its integral, in seconds. */
  readonly meanPrimalIntegral: number | null;
  /** The shifted geometric mean. */
  readonly seconds: number | null;
  /** That of the longest run. */
  readonly longestSeconds: number | null;
  /** The greatest peak of resident memory. */
  readonly megabytes: number | null;
}

/** All that a campaign has found: what `matheur bench --json` prints. */
export interface CampaignSummary {
  /** Keys may be added under the same number. */
  readonly formatVersion: 1;
  /** The plan's. */
  readonly title: string;
  /** As the plan names it. */
  readonly problem: string;
  /** The number of runs in the plan. */
  readonly planned: number;
  /** The number of those in the log. */
  readonly finished: number;
  /** The shift of the geometric mean of times, in seconds. */
  readonly shift: number;
  /** A row for each instance and method. */
  readonly instances: readonly InstanceSummary[];
  /** A row for each method. */
  readonly methods: readonly MethodSummary[];
  /** Performance profiles, where they tell two or more methods apart. */
  readonly profiles: readonly Profile[];
  /** Failed runs, and results that contradict a best-known value. */
  readonly warnings: readonly string[];
  /** The finished runs, in the order of the plan. */
  readonly runs: readonly RunRecord[];
}
