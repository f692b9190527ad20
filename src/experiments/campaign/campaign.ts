import { basename, extname, join } from "node:path";
import { z } from "zod";
import { checkWritable } from "../../io/node-files.js";
import { InputError } from "../../runtime/errors.js";
import { parseValue } from "../../runtime/options.js";
import { type OptionNames, warnOfUnknownOptions } from "../../runtime/warnings.js";
import { dataFolder } from "../datasets/data-folder.js";
import type { JobArray } from "../slurm/job-array.js";
import { activeJob, type SlurmJob, submitArray, waitForJob } from "../slurm/queue.js";
import { requireSolvers } from "../solvers.js";
import { readBestKnown } from "./best-known.js";
import { type Job, type PlannedRun, plannedRun } from "./job.js";
import { archiveLogs, logPath, readRows, recordFor } from "./log.js";
import { filesOf, readPlan } from "./plan.js";
import type { CampaignOptions, PlanInput } from "./plan-input.js";
import { type CampaignRunOptions, runJobs } from "./run-jobs.js";
import { jobsOfShard } from "./shards.js";
import { arrayOfPlan, slurmHome } from "./slurm-tasks.js";
import { summarize } from "./summary.js";
import type { CampaignSummary } from "./summary-types.js";

/** A checked plan with the folder of its log. Every call reads the log afresh. */
export interface Campaign {
  /** Where the log is. */
  readonly folder: string;
  /** The number of runs in the plan. */
  readonly planned: number;
  /** The plan's own file, and those that it names. */
  readonly inputs: readonly string[];
  /** The runs that the log lacks. */
  pending(): PlannedRun[];
  /** Makes the pending runs on this machine, each in a process of its own, and sums up. */
  run(options?: CampaignRunOptions): Promise<CampaignSummary>;
  /** Sums up the log as it stands. */
  summary(): CampaignSummary;
  /** Moves the log into a subfolder, so that every run is pending again. Returns that, if there was a log. */
  archive(): string | undefined;
  /** The Slurm job array that `submit` would submit, unless no run is pending. */
  jobArray(): Promise<JobArray | undefined>;
  /** Submits the pending runs to Slurm, if there are any. It is refused while the last array is queued. */
  submit(): Promise<(SlurmJob & JobArray) | undefined>;
  /** The last array, if it is still queued or running. */
  activeJob(): Promise<SlurmJob | undefined>;
  /** Waits until that array has left the queue, and sums up. The signal ends the wait, not the job. */
  wait(options?: { readonly signal?: AbortSignal; readonly onPoll?: () => void }): Promise<CampaignSummary>;
}

const campaignOptionNames: OptionNames<CampaignOptions> = {
  ...{ folder: true, data: true, shard: true, retry: true, keepResults: true },
  ...{ only: true, methods: true, parameters: true, solvers: true },
  ...{ timeLimit: true, iterations: true, gap: true, threads: true, seed: true },
};

const runOptionNames: OptionNames<CampaignRunOptions> = {
  jobs: true,
  signal: true,
  onRunStart: true,
  onProgress: true,
  onRunEnd: true,
};

/** Makes those runs of a plan that its log lacks, and sums up all of them: what `matheur bench` does. */
export async function runCampaign(
  plan: string | PlanInput,
  options: CampaignOptions & CampaignRunOptions = {},
): Promise<CampaignSummary> {
  warnOfUnknownOptions("runCampaign", options, { ...campaignOptionNames, ...runOptionNames });
  const only = (names: object): object =>
    Object.fromEntries(Object.entries(options).filter(([name]) => name in names));
  return (await openCampaign(plan, only(campaignOptionNames))).run(only(runOptionNames));
}

/** Reads and checks a plan, which is an object or the path of a YAML or JSON file. Nothing is run or written. */
export async function openCampaign(
  source: string | PlanInput,
  options: CampaignOptions = {},
): Promise<Campaign> {
  warnOfUnknownOptions("openCampaign", options, campaignOptionNames);
  const { shard, retry = false, keepResults } = options;
  const file = typeof source === "string" ? source : undefined;
  const data = dataFolder(options.data);
  const whole = await readPlan(source, data, options);
  const plan = shard ? { ...whole, jobs: jobsOfShard(whole.jobs, shard) } : whole;
  const folder = options.folder ?? defaultFolder(file, plan.title);
  const log = logPath(folder, shard?.index);
  const bestKnown = await readBestKnown(plan.problem, plan.bestKnown);

  const pendingJobs = (): Map<string, Job> => {
    const rows = readRows(folder);
    const isPending = (job: Job): boolean => {
      const record = recordFor(rows, job);
      return record === undefined || (retry && record.status === "failed");
    };
    return new Map(plan.jobs.filter(isPending).map((job) => [job.id, job]));
  };
  const campaign: Campaign = {
    folder,
    planned: plan.jobs.length,
    inputs: [file ?? [], filesOf(whole)].flat(),
    pending: () => [...pendingJobs().values()].map(plannedRun),
    summary: () => summarize(plan, readRows(folder), bestKnown),
    archive: () => archiveLogs(folder),
    activeJob: () => activeJob(slurmHome(folder), plan.slurm.options ?? []),

    async run(runOptions = {}): Promise<CampaignSummary> {
      warnOfUnknownOptions("Campaign.run", runOptions, runOptionNames);
      parseValue(z.int().positive(), runOptions.jobs ?? 1, "value for --jobs");
      checkWritable(log);
      const jobs = [...pendingJobs().values()];
      await requireSolvers(jobs.map(({ settings }) => settings.solver));
      await runJobs(jobs, { ...runOptions, folder, log, keepResults });
      return campaign.summary();
    },

    async jobArray(): Promise<JobArray | undefined> {
      if (file === undefined)
        throw new InputError("Slurm's tasks read the plan from a file. Save it as JSON, and give its path.");
      if (shard) throw new InputError("A job array makes its own shards. Leave out the shard.");
      const pending = pendingJobs();
      if (pending.size === 0) return undefined;
      return arrayOfPlan(file, plan, ({ id }) => pending.has(id), { ...options, data, folder });
    },

    async submit(): Promise<(SlurmJob & JobArray) | undefined> {
      requireIdle(await campaign.activeJob());
      checkWritable(log);
      const array = await campaign.jobArray();
      return array && { ...array, ...(await submitArray(array)) };
    },

    async wait({ signal, onPoll } = {}): Promise<CampaignSummary> {
      const job = await campaign.activeJob();
      if (job) await waitForJob(job, signal, onPoll);
      return campaign.summary();
    },
  };
  return campaign;
}

/** Refuses to go on while a job array may still write to the log. */
export function requireIdle(job: SlurmJob | undefined): void {
  if (job === undefined) return;
  const cancel = `scancel ${job.cluster === undefined ? "" : `-M ${job.cluster} `}${job.id}`;
  throw new InputError(
    `Slurm job ${job.id} is still at work on this campaign. Use --wait or --summary, or end it with "${cancel}".`,
  );
}

function defaultFolder(file: string | undefined, title: string): string {
  const name = file === undefined ? title.replace(/[^\p{L}\p{N}]+/gu, "-") : basename(file, extname(file));
  return join("campaigns", name);
}
