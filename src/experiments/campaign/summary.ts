import { formatValue } from "../../report/format.js";
import { type Profile, profileOf } from "../../report/profiles.js";
import {
  type Figure,
  greatest,
  groupBy,
  least,
  mean,
  shiftedGeometricMean,
} from "../../report/statistics.js";
import type { BestKnown, BestKnownLookup } from "./best-known.js";
import { describeJob, type Job } from "./job.js";
import type { Row } from "./log.js";
import type { Plan } from "./plan.js";

/** A job with its row. */
interface FinishedRun {
  readonly job: Job;
  readonly row: Row;
  readonly record: BestKnown | undefined;
  /** 1 when minimising, −1 when maximising. */
  readonly direction: 1 | -1;
  /** Whether the run proved an optimum, or that there is none. */
  readonly proved: boolean;
}

/** One method on one instance, over all seeds. Gaps are fractions; a positive gap to the record is worse than it. */
export interface InstanceSummary {
  readonly instance: string;
  readonly method: string;
  readonly runs: number;
  readonly status: string;
  /** The best of the seeds. */
  readonly value: Figure;
  readonly record: Figure;
  readonly gapToRecord: Figure;
  readonly meanGapToRecord: Figure;
  /** The best of the seeds. */
  readonly bound: Figure;
  readonly publishedBound: Figure;
  /** How far the bound falls short of the record. */
  readonly boundToRecord: Figure;
  /** This and the times are means over the seeds. */
  readonly certifiedGap: Figure;
  readonly firstSeconds: Figure;
  readonly bestSeconds: Figure;
  readonly seconds: Figure;
  readonly megabytes: Figure;
}

/** One method over all of its runs. */
export interface MethodSummary {
  readonly method: string;
  readonly runs: number;
  readonly failed: number;
  readonly feasible: number;
  readonly proved: number;
  /** Runs at least as good as the record, and runs better than it. */
  readonly reachedRecord: Figure;
  readonly beatRecord: Figure;
  readonly meanGapToRecord: Figure;
  /** The mean over instances of the best seed's gap. */
  readonly bestOfSeedsGap: Figure;
  readonly worstGapToRecord: Figure;
  readonly meanBoundToRecord: Figure;
  readonly meanCertifiedGap: Figure;
  readonly worstCertifiedGap: Figure;
  /** The shifted geometric mean. */
  readonly seconds: Figure;
  readonly longestSeconds: Figure;
  readonly megabytes: Figure;
}

/** What `bench --json` prints. */
export interface Summary {
  readonly formatVersion: 1;
  readonly title: string;
  readonly problem: string;
  readonly planned: number;
  readonly finished: number;
  readonly shift: number;
  readonly instances: readonly InstanceSummary[];
  readonly methods: readonly MethodSummary[];
  readonly profiles: readonly Profile[];
  /** Failed runs, and results that contradict a best-known value. */
  readonly warnings: readonly string[];
  readonly runs: readonly Row[];
}

/** Sums up those runs of the plan that the log holds. */
export function summarize(plan: Plan, rows: ReadonlyMap<string, Row>, bestKnown: BestKnownLookup): Summary {
  const runs = plan.jobs.flatMap((job): FinishedRun[] => {
    const logged = rows.get(job.id);
    if (logged === undefined) return [];
    const row = { ...logged, instance: job.instance.name, method: job.contender.name };
    const proved = ["optimal", "infeasible", "unbounded"].includes(row.status);
    return [
      { job, row, record: bestKnown(job.instance), direction: row.sense === "maximize" ? -1 : 1, proved },
    ];
  });
  return {
    formatVersion: 1,
    title: plan.title,
    problem: plan.problem,
    planned: plan.jobs.length,
    finished: runs.length,
    shift: plan.shift,
    instances: groupBy(runs, ({ row }) => `${row.instance}\n${row.method}`).map(summarizeInstance),
    methods: groupBy(runs, ({ row }) => row.method).map((own) => summarizeMethod(own, plan.shift)),
    profiles: profilesOf(runs),
    warnings: runs.flatMap((run) => objections(run).map((text) => `${describeJob(run.job)}: ${text}`)),
    runs: runs.map(({ row }) => row),
  };
}

function summarizeInstance(runs: readonly FinishedRun[]): InstanceSummary {
  const [{ row, record }] = runs;
  const rows = runs.map((run) => run.row);
  const [best, strongest] = runs.some(({ direction }) => direction < 0)
    ? [greatest, least]
    : [least, greatest];
  const statuses = groupBy(runs.map(statusOf), (status) => status);
  return {
    instance: row.instance,
    method: row.method,
    runs: runs.length,
    status: statuses.map((same) => (statuses.length > 1 ? `${same.length} ${same[0]}` : same[0])).join(", "),
    value: best(rows.map(({ objective }) => objective)),
    record: record?.value ?? null,
    gapToRecord: least(runs.map(gapToRecord)),
    meanGapToRecord: mean(runs.map(gapToRecord)),
    bound: strongest(rows.map(({ bound }) => bound)),
    publishedBound: record?.bound ?? null,
    boundToRecord: least(runs.map(boundToRecord)),
    certifiedGap: mean(rows.map(({ gap }) => gap)),
    firstSeconds: mean(rows.map(({ firstSeconds }) => firstSeconds)),
    bestSeconds: mean(rows.map(({ bestSeconds }) => bestSeconds)),
    seconds: mean(rows.map(({ seconds }) => seconds)),
    megabytes: greatest(rows.map(({ megabytes }) => megabytes)),
  };
}

function summarizeMethod(runs: readonly FinishedRun[], shift: number): MethodSummary {
  const rows = runs.map(({ row }) => row);
  const gaps = runs.map(gapToRecord).filter((gap) => gap !== null);
  const count = (test: (gap: number) => boolean): Figure =>
    gaps.length > 0 ? gaps.filter(test).length : null;
  // A run that broke off must not look fast.
  const charged = ({ status, stoppedBy, seconds, timeLimit }: Row): number =>
    status === "failed" || stoppedBy === "memory" ? Math.max(seconds, timeLimit ?? 0) : seconds;
  return {
    method: rows[0].method,
    runs: runs.length,
    failed: rows.filter(({ status }) => status === "failed").length,
    feasible: rows.filter(({ objective }) => objective !== null).length,
    proved: runs.filter(({ proved }) => proved).length,
    reachedRecord: count((gap) => gap <= 0),
    beatRecord: count((gap) => gap < 0),
    meanGapToRecord: mean(gaps),
    bestOfSeedsGap: mean(groupBy(runs, ({ row }) => row.instance).map((own) => least(own.map(gapToRecord)))),
    worstGapToRecord: greatest(gaps),
    meanBoundToRecord: mean(runs.map(boundToRecord)),
    meanCertifiedGap: mean(rows.map(({ gap }) => gap)),
    worstCertifiedGap: greatest(rows.map(({ gap }) => gap)),
    seconds: shiftedGeometricMean(rows.map(charged), shift),
    longestSeconds: greatest(rows.map(({ seconds }) => seconds)),
    megabytes: greatest(rows.map(({ megabytes }) => megabytes)),
  };
}

function profilesOf(runs: readonly FinishedRun[]): Profile[] {
  const solving = runs.filter(({ job }) => job.contender.goal === "methods");
  const profile = (
    measure: Profile["measure"],
    entrants: readonly FinishedRun[],
    score: (run: FinishedRun) => number | null,
  ): Profile | undefined =>
    profileOf(
      measure,
      entrants.map((run) => ({
        trial: `${run.row.instance}\n${run.row.seed}`,
        method: run.row.method,
        score: score(run),
      })),
    );
  return [
    profile("time", solving, ({ proved, row }) => (proved ? row.seconds : null)),
    profile("value", solving, ({ direction, row }) => row.objective && direction * row.objective),
    profile("bound", runs, ({ direction, row }) => row.bound && -direction * row.bound),
  ].filter((each) => each !== undefined);
}

function statusOf({ job, row }: FinishedRun): string {
  return job.contender.goal === "bounds" && row.status === "unknown" && row.bound !== null
    ? "bound"
    : row.status;
}

/** How much worse than the record a figure is, as a fraction of it. Within the record's rounding that is 0. */
function excess(figure: number | null, { record, direction }: FinishedRun): number | null {
  if (figure === null || record === undefined) return null;
  if (Math.abs(figure - record.value) <= record.tolerance) return 0;
  return (direction * (figure - record.value)) / Math.abs(record.value || figure);
}

function gapToRecord(run: FinishedRun): number | null {
  return excess(run.row.objective, run);
}

function boundToRecord(run: FinishedRun): number | null {
  const gap = excess(run.row.bound, run);
  return gap === null ? null : 0 - gap;
}

function objections(run: FinishedRun): string[] {
  const { row, record } = run;
  if (row.status === "failed") return [`The run failed. ${row.message}`];
  if (record === undefined) return [];
  const known = formatValue(record.value);
  return [
    row.status === "infeasible" && `It was found infeasible, but the value ${known} is known.`,
    record.proved &&
      Number(gapToRecord(run)) < 0 &&
      `The value ${formatValue(row.objective)} beats the proved optimum ${known}.`,
    Number(boundToRecord(run)) < 0 && `The bound ${formatValue(row.bound)} passes the known value ${known}.`,
  ].filter((text) => text !== false);
}
