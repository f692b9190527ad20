// A campaign as a Slurm job array, in which each task is `matheur bench --shard`.
import { resolve } from "node:path";
import { total } from "../../collections/arrays.js";
import type { ProblemName, ReadOptionsOf } from "../../framework/problem-types.js";
import { loadProblem } from "../../problems/catalogue.js";
import { readInstance } from "../../problems/instance.js";
import { InputError } from "../../runtime/errors.js";
import { packageFile } from "../../runtime/node-package.js";
import { splitWords } from "../../runtime/words.js";
import { type JobArray, jobArray, setsTime } from "../slurm/job-array.js";
import { generateText } from "./generate.js";
import { type Job, type PlannedInstance, pairsOf } from "./job.js";
import type { Plan } from "./plan.js";
import type { CampaignOptions } from "./plan-input.js";
import { jobsOfShard } from "./shards.js";

/** Well under Slurm's default MaxArraySize, and under the limit on queued jobs that most sites set. */
const defaultTasks = 100;

/** What a task asks for beyond its time limits: a factor on each, and seconds for each run and for itself. */
const margin = { factor: 1.1, run: 10, task: 300 };

type Options = CampaignOptions & { readonly folder: string };

export function slurmHome(folder: string): string {
  return resolve(folder, "slurm");
}

/** The array for those shards of the plan in `file` that have runs left. */
export async function arrayOfPlan(
  file: string,
  plan: Plan,
  isPending: (job: Job) => boolean,
  options: Options,
): Promise<JobArray> {
  const count = Math.min(plan.slurm.tasks ?? defaultTasks, plan.jobs.length);
  const shares = Array.from({ length: count }, (_, k) =>
    jobsOfShard(plan.jobs, { index: k + 1, count }).filter(isPending),
  );
  const own = plan.slurm.options ?? [];
  return jobArray({
    home: slurmHome(options.folder),
    command: [process.execPath, packageFile("dist/cli/main.js"), ...benchWords(file, options)],
    count,
    indices: shares.flatMap((share, k) => (share.length > 0 ? [k + 1] : [])),
    cpus: shares.flat().reduce((most, { settings }) => Math.max(most, settings.threads ?? 1), 1),
    seconds: setsTime(own) ? Infinity : await longestTask(shares),
    options: own,
  });
}

/** In seconds. A run that only `iterations` limits has no time limit, and makes this infinite. */
async function longestTask(shares: readonly (readonly Job[])[]): Promise<number> {
  const unlimited = shares.flat().filter(({ settings }) => settings.timeLimit === undefined);
  if (unlimited.some(({ settings }) => settings.iterations !== undefined)) return Infinity;
  const defaults = new Map<PlannedInstance, number>();
  for (const job of unlimited) {
    if (!defaults.has(job.instance)) defaults.set(job.instance, await defaultTimeLimit(job));
  }
  const secondsOf = ({ settings, instance }: Job): number =>
    margin.factor * (settings.timeLimit ?? defaults.get(instance) ?? 0) + margin.run;
  return shares.reduce((longest, share) => Math.max(longest, margin.task + total(share.map(secondsOf))), 0);
}

/** The limit that the problem gives the run, which depends on the instance. One that is refused takes no time. */
async function defaultTimeLimit({ problem, instance: { name, source, options } }: Job): Promise<number> {
  try {
    const file =
      "path" in source
        ? source.path
        : { name, bytes: Buffer.from(await generateText(problem.reference, source)) };
    const { data } = await readInstance(
      problem.reference as ProblemName,
      file,
      options as ReadOptionsOf<ProblemName>,
    );
    return (await loadProblem(problem.reference)).defaultTimeLimit(data);
  } catch (error) {
    if (error instanceof InputError) return 0;
    throw error;
  }
}

/** The command line that gives a shard the same plan. */
function benchWords(file: string, options: Options): string[] {
  const {
    data,
    folder,
    only,
    methods,
    parameters = {},
    solvers,
    timeLimit,
    iterations,
    gap,
    seed,
    threads,
  } = options;
  const values = {
    ...{ data, folder, only, method: methods, param: pairsOf(parameters), solver: solvers },
    ...{ timeLimit, iterations, gap, seed, threads },
  };
  return [
    "bench",
    file.startsWith("-") ? `./${file}` : file,
    ...Object.entries(values).flatMap(([name, given]) =>
      [given ?? []].flat().map((value) => `--${splitWords(name)}=${value}`),
    ),
    ...(options.keepResults ? ["--keep-results"] : []),
    ...(options.retry ? ["--retry"] : []),
  ];
}
