import { existsSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";
import { blame } from "../../framework/modules.js";
import { writeAtomically } from "../../io/node-files.js";
import { InputError } from "../../runtime/errors.js";
import { now } from "../../runtime/limits.js";
import { defaultThreads } from "../../runtime/node-machine.js";
import type { Progress } from "../../runtime/result.js";
import { version } from "../../runtime/version.js";
import { warnOnce } from "../../runtime/warnings.js";
import { runInChildProcess } from "../child-process.js";
import { inParallel } from "../parallel.js";
import type { RunRequest, RunUpdate } from "./child.js";
import { generateText } from "./generate.js";
import { fingerprint, type Job, modulesOf, type PlannedRun, plannedRun } from "./job.js";
import { appendRow, completeRow, logFormatVersion, type RunRecord } from "./log.js";
import { hasChanged, recordsOf } from "./plan-modules.js";
import { addIncumbent, type Incumbent } from "./primal-integral.js";

/** How to make a campaign's runs on this machine. */
export interface CampaignRunOptions {
  /** Runs at a time. The default is 1. */
  readonly jobs?: number;
  /** Ends the runs under way, which leave no record. The finished ones are in the log. */
  readonly signal?: AbortSignal;
  /** Called as a run's process starts. */
  readonly onRunStart?: (run: PlannedRun) => void;
  /** Called whenever a run's objective or bound improves. */
  readonly onProgress?: (progress: Progress, run: PlannedRun) => void;
  /** Called once a run is in the log. */
  readonly onRunEnd?: (record: RunRecord) => void;
}

/** Where a campaign's runs leave what they find. */
interface Setup extends CampaignRunOptions {
  readonly folder: string;
  readonly log: string;
  readonly keepResults?: boolean;
}

/** A run that is still going after so many seconds has ignored its limit and its supervisor, and is killed. */
const deadlineOf = (timeLimit = Infinity): number => 1.2 * timeLimit + 60;

/** Makes the runs and logs each as it ends. */
export async function runJobs(jobs: readonly Job[], setup: Setup): Promise<void> {
  await inParallel(jobs, setup.jobs ?? 1, async (job) => {
    if (setup.signal?.aborted || isOutdated(job)) return;
    const outcome = await runJob(job, setup);
    if (outcome === undefined || isOutdated(job)) return;
    const record = recordOf(job, outcome);
    appendRow(setup.log, record);
    setup.onRunEnd?.(record);
  });
}

/** Whether a module was edited after the plan was read. The run would be logged under the hash of other code. */
function isOutdated(job: Job): boolean {
  const edited = Object.values(modulesOf(job)).find(hasChanged);
  if (edited)
    warnOnce(`${edited.path} has changed during the campaign, so its runs are left for the next time.`);
  return edited !== undefined;
}

/** What became of a run, unless it was interrupted. */
async function runJob(job: Job, setup: Setup): Promise<Partial<RunRecord> | undefined> {
  const { signal, folder } = setup;
  let file: string;
  try {
    file = await instanceFile(job, folder);
  } catch (thrown) {
    const error = blame(thrown);
    if (!(error instanceof InputError)) throw error;
    return { message: error.message };
  }
  const cores = Number(process.env.SLURM_CPUS_PER_TASK) || defaultThreads();
  const threads = Math.max(1, Math.floor(cores / (setup.jobs ?? 1)));
  const resultFile = setup.keepResults ? join(folder, "results", resultName(job)) : undefined;
  const run = plannedRun(job);
  const incumbents: Incumbent[] = [];
  let found: Partial<RunRecord> = {};
  setup.onRunStart?.(run);
  const began = now();
  const failure = await runInChildProcess<RunRequest, RunUpdate>({
    entry: "campaign/child.js",
    request: { job, file, threads, resultFile },
    deadline: deadlineOf(job.settings.timeLimit),
    signal,
    onUpdate(update): void {
      if ("row" in update) {
        found = { ...found, ...update.row };
        return;
      }
      const { objective, seconds } = update.progress;
      if (objective !== null && objective !== incumbents.at(-1)?.[1])
        addIncumbent(incumbents, seconds, objective);
      setup.onProgress?.(update.progress, run);
    },
  });
  if (failure?.cause === "interrupted") return undefined;
  const times = {
    seconds: now() - began,
    firstSeconds: incumbents[0]?.[0],
    bestSeconds: incumbents.at(-1)?.[0],
  };
  return { message: failure?.message, ...times, incumbents, ...found };
}

/** A run has failed unless its process said otherwise. */
function recordOf(job: Job, outcome: Partial<RunRecord>): RunRecord {
  return completeRow({
    formatVersion: logFormatVersion,
    problem: job.problem.name,
    modules: recordsOf(modulesOf(job)),
    ...plannedRun(job),
    ...{ status: "failed", gap: null, threads: null, seconds: 0, incumbents: [], ...outcome },
    ...{ version, machine: `${cpus()[0]?.model.trim()}, Node ${process.versions.node}` },
    finishedAt: new Date().toISOString(),
  });
}

/** Generating is no part of a run's time, so it happens here, and once for all the runs of an instance. */
async function instanceFile(job: Job, folder: string): Promise<string> {
  const { source } = job.instance;
  if ("path" in source) return source.path;
  const file = join(
    folder,
    "generated",
    `${source.generator}-${fingerprint([job.problem.identity, source])}.txt`,
  );
  if (!existsSync(file)) writeAtomically(file, await generateText(job.problem.reference, source));
  return file;
}

function resultName({ instance, configuration, seed, id }: Job): string {
  const words = `${instance.name}-${configuration.name}-${seed}`.replace(/[^\w.=-]+/g, "-");
  return `${words.slice(0, 150)}-${id.slice(0, 8)}.json`;
}
