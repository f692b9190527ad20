import { groupBy } from "../../collections/group-by.js";
import { formatValue } from "../../report/format.js";
import { type Profile, profileOf } from "../../report/profiles.js";
import { greatest, least, mean, shiftedGeometricMean } from "../../report/statistics.js";
import type { BestKnown, BestKnownLookup } from "./best-known.js";
import { describeRun, type Job } from "./job.js";
import { type RunRecord, recordFor } from "./log.js";
import type { Plan } from "./plan.js";
import { primalGap, primalIntegral } from "./primal-integral.js";
import type { CampaignSummary, InstanceSummary, MethodSummary } from "./summary-types.js";

/** A job with its row. */
interface FinishedRun {
  readonly job: Job;
  readonly row: RunRecord;
  readonly record: BestKnown | undefined;
  /** 1 when minimising, −1 when maximising. */
  readonly direction: 1 | -1;
  /** Whether the run proved an optimum, or that there is none. */
  readonly proved: boolean;
  /** At the end, and its integral. They need all the runs of the instance, and a method of `bound` has neither. */
  readonly primalGap?: number;
  readonly primalIntegral?: number;
}

/** Sums up those runs of the plan that the log holds. */
export function summarize(
  plan: Plan,
  rows: ReadonlyMap<string, RunRecord>,
  bestKnown: BestKnownLookup,
): CampaignSummary {
  const finished = plan.jobs.flatMap((job): FinishedRun[] => {
    const logged = recordFor(rows, job);
    if (logged === undefined) return [];
    const row = { ...logged, instance: job.instance.name, method: job.configuration.name };
    const proved = ["optimal", "infeasible", "unbounded"].includes(row.status);
    return [
      { job, row, record: bestKnown(job.instance), direction: row.sense === "maximize" ? -1 : 1, proved },
    ];
  });
  const runs = groupBy(finished, ({ row }) => row.instance).flatMap(withPrimalMeasures);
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
    warnings: runs.flatMap((run) => objections(run).map((text) => `${describeRun(run.row)}: ${text}`)),
    runs: runs.map(({ row }) => row),
  };
}

/** Measures the runs of one instance against the best value known: the record, or a run's where that is better. */
function withPrimalMeasures(runs: readonly FinishedRun[]): FinishedRun[] {
  const [{ record }] = runs;
  const best = runs.some(({ direction }) => direction < 0) ? greatest : least;
  const reference = best([record?.value, ...runs.map(({ row }) => row.objective)]);
  const tolerance = reference === record?.value ? record.tolerance : 0;
  const gapOf = (value: number | null): number => {
    if (value === null || reference === null) return 1;
    return Math.abs(value - reference) <= tolerance ? 0 : primalGap(value, reference);
  };
  const longest = greatest(runs.map(({ row }) => row.seconds)) ?? 0;
  return runs.map((run) => {
    const { status, objective, incumbents, timeLimit, seconds } = run.row;
    if (run.job.configuration.goal === "bounds") return run;
    // A proof that there is no optimum closes the gap. Any other run keeps its last gap, so stopping early gains nothing.
    if (status === "infeasible" || status === "unbounded")
      return { ...run, primalGap: 0, primalIntegral: seconds };
    const integral = incumbents && primalIntegral(incumbents, gapOf, timeLimit ?? longest);
    return { ...run, primalGap: gapOf(objective), primalIntegral: integral };
  });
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
    primalIntegral: mean(runs.map((run) => run.primalIntegral)),
    firstSeconds: mean(rows.map(({ firstSeconds }) => firstSeconds)),
    bestSeconds: mean(rows.map(({ bestSeconds }) => bestSeconds)),
    seconds: mean(rows.map(({ seconds }) => seconds)),
    megabytes: greatest(rows.map(({ megabytes }) => megabytes)),
  };
}

function summarizeMethod(runs: readonly FinishedRun[], shift: number): MethodSummary {
  const rows = runs.map(({ row }) => row);
  const gaps = runs.map(gapToRecord).filter((gap) => gap !== null);
  const count = (test: (gap: number) => boolean): number | null =>
    gaps.length > 0 ? gaps.filter(test).length : null;
  // A run that broke off must not look fast.
  const charged = ({ status, stoppedBy, seconds, timeLimit }: RunRecord): number =>
    status === "failed" || stoppedBy === "memory" ? Math.max(seconds, timeLimit ?? 0) : seconds;
  return {
    method: rows[0].method,
    boundOnly: runs[0].job.configuration.goal === "bounds",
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
    meanPrimalGap: mean(runs.map((run) => run.primalGap)),
    meanPrimalIntegral: mean(runs.map((run) => run.primalIntegral)),
    seconds: shiftedGeometricMean(rows.map(charged), shift),
    longestSeconds: greatest(rows.map(({ seconds }) => seconds)),
    megabytes: greatest(rows.map(({ megabytes }) => megabytes)),
  };
}

function profilesOf(runs: readonly FinishedRun[]): Profile[] {
  const solving = runs.filter(({ job }) => job.configuration.goal === "methods");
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
  return job.configuration.goal === "bounds" && row.status === "unknown" && row.bound !== null
    ? "bound"
    : row.status;
}

/** How much worse than the record a value is, as a fraction of it. Within the record's rounding that is 0. */
function excess(value: number | null, { record, direction }: FinishedRun): number | null {
  if (value === null || record === undefined) return null;
  if (Math.abs(value - record.value) <= record.tolerance) return 0;
  return (direction * (value - record.value)) / Math.abs(record.value || value);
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
