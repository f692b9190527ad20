import { basename, extname, join } from "node:path";
import { z } from "zod";
import { readBestKnown } from "../../experiments/campaign/best-known.js";
import { findingsOf } from "../../experiments/campaign/findings.js";
import { describeJob, type Job, pairsOf } from "../../experiments/campaign/job.js";
import { logPath, readRows, setLogsAside } from "../../experiments/campaign/log.js";
import { type Overrides, type Plan, readPlan } from "../../experiments/campaign/plan.js";
import { summarize } from "../../experiments/campaign/summary.js";
import { dataFolder } from "../../experiments/datasets/data-folder.js";
import {
  activeArray,
  type JobArray,
  jobsOfShard,
  parseShard,
  planArray,
  shellWord,
  submitArray,
  waitForArray,
} from "../../experiments/slurm/slurm.js";
import { checkWritable } from "../../io/node-files.js";
import { countOf, printable } from "../../report/format.js";
import { InputError } from "../../runtime/errors.js";
import { parseValue } from "../../runtime/options.js";
import { splitWords } from "../../runtime/words.js";
import { type Call, exitCodes } from "../command.js";
import { interruptibly } from "../interrupt.js";
import { prepareTableOutputs, showFindings, type TableFlags } from "../table-output.js";
import type { Terminal } from "../terminal.js";
import { runJobs } from "./campaign.js";

export interface BenchFlags extends Overrides, TableFlags {
  readonly data?: string;
  readonly folder?: string;
  readonly jobs?: number;
  readonly keepResults?: boolean;
  readonly retry?: boolean;
  readonly fresh?: boolean;
  readonly dryRun?: boolean;
  readonly summary?: boolean;
  readonly slurm?: boolean;
  readonly wait?: boolean;
  readonly shard?: string;
}

/** The command `bench`: makes the runs that the log lacks, here or through Slurm, and sums up. */
export async function conduct({ operands: [file], flags, terminal }: Call<BenchFlags>): Promise<number> {
  const { folder = join("campaigns", basename(file, extname(file))), keepResults = false } = flags;
  const data = dataFolder(flags.data);
  const parallel = parseValue(z.int().positive(), flags.jobs ?? 1, "value for --jobs");
  const shard = flags.shard === undefined ? undefined : parseShard(flags.shard);
  const whole = await readPlan(file, data, flags);
  const plan = shard ? { ...whole, jobs: jobsOfShard(whole.jobs, shard) } : whole;
  const bestKnown = await readBestKnown(plan.problem, plan.bestKnown);
  const log = logPath(folder, shard?.index);
  prepareTableOutputs(flags, [file, plan.bestKnown]);
  if (!flags.summary && !flags.dryRun) checkWritable(log);

  const active = flags.slurm && !flags.dryRun ? await activeArray(folder) : undefined;
  if (active && (!flags.wait || flags.fresh)) {
    throw new InputError(
      `Slurm job ${active} is still at work on this campaign. Use --wait or --summary, or scancel it.`,
    );
  }
  const attic = flags.fresh ? setLogsAside(folder) : undefined;
  if (attic) terminal.note(`The earlier log is now in ${attic}.`);
  const rows = readRows(folder);
  const isPending = ({ id }: Job): boolean =>
    !rows.has(id) || (Boolean(flags.retry) && rows.get(id)?.status === "failed");
  const pending = [...new Map(plan.jobs.filter(isPending).map((job) => [job.id, job])).values()];
  const array =
    flags.slurm && pending.length > 0
      ? planArray(plan, isPending, folder, shardWords(file, { ...flags, data, folder }))
      : undefined;
  if (flags.dryRun) return rehearse(plan, pending, array, terminal);

  if (array) {
    const id = active ?? (await submitArray(array));
    const submitted = `Slurm job ${id} makes ${countOf(pending.length, "run")} in ${countOf(array.tasks, "task")}.`;
    if (!flags.wait) {
      terminal.answer(
        { job: id, tasks: array.tasks, runs: pending.length, folder },
        () => `${submitted} For results so far, give --summary in place of --slurm.`,
      );
      return exitCodes.success;
    }
    terminal.note(`${submitted} Ctrl-C ends the wait, not the job.`);
    const showCount = (): void =>
      terminal.status(
        `${summarize(plan, readRows(folder), bestKnown).finished} of ${plan.jobs.length} runs finished`,
      );
    await interruptibly((signal) => waitForArray(folder, signal, showCount));
  } else if (!flags.summary) {
    const logged = plan.jobs.filter((job) => !isPending(job)).length;
    if (logged > 0)
      terminal.note(
        `${logged} of ${countOf(plan.jobs.length, "run")} already in ${folder}; --fresh repeats them.`,
      );
    await interruptibly((signal) =>
      runJobs(pending, { folder, log, parallel, keepResults, terminal, signal }),
    );
  }

  const summary = summarize(plan, readRows(folder), bestKnown);
  const left = summary.planned - summary.finished;
  if (summary.finished > 0) await showFindings(findingsOf(summary, plan), flags, terminal);
  else terminal.answer(summary, () => "");
  for (const warning of summary.warnings) terminal.warn(warning);
  if (left === 0) return exitCodes.success;
  terminal.warn(
    `${countOf(left, "run")} not yet in ${folder}.${flags.summary ? "" : " The same command goes on from here."}`,
  );
  return flags.summary && summary.finished > 0 ? exitCodes.success : exitCodes.nothingFound;
}

function rehearse(
  plan: Plan,
  pending: readonly Job[],
  array: JobArray | undefined,
  terminal: Terminal,
): number {
  const runs = pending.map(({ id, instance, contender, seed, settings }) => ({
    id,
    instance: instance.name,
    method: contender.name,
    seed,
    ...settings,
  }));
  terminal.answer({ planned: plan.jobs.length, runs, slurm: array }, () =>
    [
      ...pending.map((job) => printable([describeJob(job), ...pairsOf(job.settings)].join(", "))),
      `${pending.length} of ${countOf(plan.jobs.length, "run")} to make.`,
      ...(array ? [`\nsbatch ${array.options.map(shellWord).join(" ")} array.sh\n\n${array.script}`] : []),
    ].join("\n"),
  );
  return exitCodes.success;
}

/** The command line that gives a shard the same plan. */
function shardWords(file: string, flags: BenchFlags): string[] {
  const valued = [
    "data",
    "folder",
    "only",
    "method",
    "param",
    "timeLimit",
    "iterations",
    "gap",
    "seed",
    "threads",
  ] as const;
  return [
    "bench",
    file.startsWith("-") ? `./${file}` : file,
    ...valued.flatMap((name) => [flags[name] ?? []].flat().map((value) => `--${splitWords(name)}=${value}`)),
    ...(["keepResults", "retry"] as const)
      .filter((name) => flags[name])
      .map((name) => `--${splitWords(name)}`),
  ];
}
