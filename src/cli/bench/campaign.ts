import { existsSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { join } from "node:path";
import type { RunRequest, RunUpdate } from "../../experiments/campaign/child.js";
import { describeJob, fingerprint, type Job } from "../../experiments/campaign/job.js";
import { appendRow, completeRow, logFormatVersion, type Row } from "../../experiments/campaign/log.js";
import { runIsolated } from "../../experiments/child-process.js";
import { inParallel } from "../../experiments/parallel.js";
import { writeAtomically } from "../../io/node-files.js";
import { loadProblem } from "../../problems/catalogue.js";
import { formatPercent, formatSeconds, formatValue } from "../../report/format.js";
import { InputError } from "../../runtime/errors.js";
import { now } from "../../runtime/limits.js";
import { parseOptions } from "../../runtime/options.js";
import { Random } from "../../runtime/random.js";
import { version } from "../../runtime/version.js";
import { ProgressDisplay } from "../progress.js";
import type { Terminal } from "../terminal.js";

/** Where and how to make a campaign's runs. */
export interface Campaign {
  readonly folder: string;
  readonly log: string;
  /** Runs at a time. */
  readonly parallel: number;
  readonly keepResults: boolean;
  readonly terminal: Terminal;
  readonly signal: AbortSignal;
}

/** Makes the runs and logs each as it ends. A run that is interrupted leaves no row. */
export async function runJobs(jobs: readonly Job[], campaign: Campaign): Promise<void> {
  let finished = 0;
  await inParallel(jobs, campaign.parallel, async (job) => {
    const row = campaign.signal.aborted ? undefined : await runJob(job, campaign);
    if (row === undefined) return;
    appendRow(campaign.log, row);
    campaign.terminal.note(`[${++finished}/${jobs.length}] ${describeJob(job)}: ${describeRow(row)}`);
  });
}

async function runJob(job: Job, campaign: Campaign): Promise<Row | undefined> {
  const { terminal, signal, folder } = campaign;
  const { timeLimit } = job.settings;
  let found: Partial<Row> = { timeLimit };
  let failure: string | undefined;
  let began = now();
  try {
    const file = await instanceFile(job, folder);
    const cores = Number(process.env.SLURM_CPUS_PER_TASK) || availableParallelism();
    const threads = Math.max(1, Math.floor(cores / campaign.parallel));
    const resultFile = campaign.keepResults ? join(folder, "results", resultName(job)) : undefined;
    began = now();
    const display =
      terminal.live && campaign.parallel === 1
        ? new ProgressDisplay(terminal, began, job.instance.name)
        : undefined;
    let best: number | null = null;
    const ending = await runIsolated<RunRequest, RunUpdate>({
      entry: "campaign/child.js",
      request: { job, file, threads, resultFile },
      deadline: timeLimit === undefined ? undefined : 1.2 * timeLimit + 60,
      signal,
      onUpdate(update): void {
        if ("row" in update) {
          found = { ...found, ...update.row };
          return;
        }
        const { objective, seconds } = update.progress;
        if (objective !== best) found = { firstSeconds: seconds, ...found, bestSeconds: seconds };
        best = objective;
        display?.update(update.progress);
      },
    }).finally(() => display?.stop());
    if (ending?.cause === "interrupted") return undefined;
    failure = ending?.message;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    failure = error.message;
  }
  return completeRow({
    ...{ formatVersion: logFormatVersion, id: job.id, problem: job.problem },
    ...{ instance: job.instance.name, method: job.contender.name, seed: job.seed },
    ...{ status: "failed", message: failure, seconds: now() - began, ...found },
    ...{ version, machine: `${cpus()[0]?.model.trim()}, Node ${process.versions.node}` },
    finishedAt: new Date().toISOString(),
  });
}

/** Generating is no part of a run's time, so it happens here, and once for all the runs of an instance. */
async function instanceFile({ problem, instance: { source } }: Job, folder: string): Promise<string> {
  if ("path" in source) return source.path;
  const file = join(folder, "generated", `${source.generator}-${fingerprint([problem, source])}.txt`);
  const generator = (await loadProblem(problem)).generators?.[source.generator];
  if (generator && !existsSync(file)) {
    const parameters = parseOptions(generator.parameters, source.parameters, "parameter");
    writeAtomically(file, generator.generate(parameters, new Random(source.seed)));
  }
  return file;
}

function resultName({ instance, contender, seed, id }: Job): string {
  const words = `${instance.name}-${contender.name}-${seed}`.replace(/[^\w.=-]+/g, "-");
  return `${words.slice(0, 150)}-${id.slice(0, 8)}.json`;
}

function describeRow({ status, objective, bound, gap, seconds, message }: Row): string {
  if (status === "failed") return `FAILED. ${message}`;
  const figures = [
    objective !== null && `${status} ${formatValue(objective)}`,
    objective === null && (status !== "unknown" || bound === null) && status,
    bound !== null && status !== "optimal" && `bound ${formatValue(bound)}`,
    gap !== null && status !== "optimal" && `gap ${formatPercent(gap)}`,
    `${formatSeconds(seconds)} s`,
  ];
  return figures.filter(Boolean).join(", ");
}
