import { execFile } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { writeAtomically } from "../../io/node-files.js";
import { InputError } from "../../runtime/errors.js";
import type { Job } from "../campaign/job.js";
import type { Plan } from "../campaign/plan.js";
import { packageFile } from "../package-file.js";

/** One of `count` equal shares of a plan, counted from 1. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

/** A campaign as a Slurm job array, in which each task is `bench --shard`. */
export interface JobArray {
  /** The folder of the script and of the tasks' output. */
  readonly home: string;
  readonly tasks: number;
  readonly script: string;
  /** The arguments of sbatch, but for the script. */
  readonly options: readonly string[];
}

// Well under Slurm's default MaxArraySize, and under the limit on queued jobs that most sites set.
const defaultTasks = 100;

export function parseShard(text: string): Shard {
  const [, index, count] = (/^(\d+)\/(\d+)$/.exec(text) ?? []).map(Number);
  if (index >= 1 && index <= count) return { index, count };
  throw new InputError(`--shard takes a share such as 2/10, counted from 1, not "${text}".`);
}

/** A run's shard depends on its place in the whole plan, never on what has finished. */
export function jobsOfShard(jobs: readonly Job[], { index, count }: Shard): Job[] {
  return jobs.filter((_job, k) => k % count === index - 1);
}

/** The array for those shards that have runs left. `words` repeat the command, from "bench" on. */
export function planArray(
  plan: Plan,
  isPending: (job: Job) => boolean,
  folder: string,
  words: readonly string[],
): JobArray {
  const home = resolve(folder, "slurm");
  // In the name of an output file Slurm has an escape for %, but none for a backslash.
  if (home.includes("\\"))
    throw new InputError("Slurm cannot write below a name with a backslash. Give another --folder.", {
      file: home,
    });
  const count = Math.min(plan.slurm.tasks ?? defaultTasks, plan.jobs.length);
  const shares = Array.from({ length: count }, (_, k) =>
    jobsOfShard(plan.jobs, { index: k + 1, count }).filter(isPending),
  );
  const indices = shares.flatMap((share, k) => (share.length > 0 ? [k + 1] : []));
  const threads = shares.flat().reduce((most, { settings }) => Math.max(most, settings.threads ?? 1), 1);
  const allowance = ({ settings }: Job): number => 1.1 * (settings.timeLimit ?? Infinity) + 10;
  const seconds = Math.max(...shares.map((share) => share.reduce((sum, job) => sum + allowance(job), 300)));
  const command = [process.execPath, packageFile("dist/cli/main.js"), ...words].map(shellWord).join(" ");
  return {
    home,
    tasks: indices.length,
    script: `#!/bin/sh\ncd ${shellWord(process.cwd())} || exit\nexec ${command} --shard "$SLURM_ARRAY_TASK_ID/${count}"\n`,
    options: [
      "--job-name=matheur",
      `--array=${indices.length === count ? `1-${count}` : indices.join(",")}`,
      `--cpus-per-task=${threads}`,
      ...(Number.isFinite(seconds) ? [`--time=${Math.ceil(seconds / 60)}`] : []),
      `--output=${home.replaceAll("%", "%%")}/%A_%a.out`,
      ...(plan.slurm.options ?? []),
    ],
  };
}

/** Returns the array's job id. */
export async function submitArray({ home, script, options }: JobArray): Promise<string> {
  writeAtomically(join(home, "array.sh"), script);
  const [id] = (await slurm("sbatch", ["--parsable", ...options, "array.sh"], home)).trim().split(";");
  writeAtomically(join(home, "job-id"), id);
  return id;
}

/** The id of the folder's last array, if any of its tasks is still queued or running. */
export async function activeArray(folder: string): Promise<string | undefined> {
  const file = join(folder, "slurm", "job-id");
  if (!existsSync(file)) return undefined;
  const id = readFileSync(file, "utf8").trim();
  const active = await slurm("squeue", ["--me", "--noheader", "--format=%F"]);
  return active.split(/\s+/).includes(id) ? id : undefined;
}

/** Asks Slurm less and less often until the array has left the queue. */
export async function waitForArray(folder: string, signal: AbortSignal, onPoll: () => void): Promise<void> {
  for (let pause = 1; !signal.aborted && (await activeArray(folder)); pause = Math.min(30, 1.3 * pause)) {
    onPoll();
    await sleep(1000 * pause, undefined, { signal }).catch(() => {});
  }
}

/** Text as one word of a POSIX shell, with nothing in it expanded. */
export function shellWord(text: string): string {
  return /^[\w./=,:+-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

async function slurm(program: string, words: readonly string[], cwd?: string): Promise<string> {
  try {
    return (await promisify(execFile)(program, words, { cwd })).stdout;
  } catch (error) {
    const { code, stderr, message } = error as NodeJS.ErrnoException & { stderr?: string };
    if (code === "ENOENT")
      throw new InputError(`There is no ${program} here. Use --slurm on a cluster's login node.`);
    throw new InputError(`${program} failed: ${stderr?.trim() || message}`);
  }
}
