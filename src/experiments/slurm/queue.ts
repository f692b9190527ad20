import { execFile } from "node:child_process";
import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { writeAtomically } from "../../io/node-files.js";
import { InputError } from "../../runtime/errors.js";
import { type JobArray, optionValue } from "./job-array.js";

/** A job array that Slurm has accepted. */
export interface SlurmJob {
  /** Unique only within its cluster. */
  readonly id: string;
  /** Where sbatch named one, as it does under `--clusters`. */
  readonly cluster?: string;
}

/** Seconds between two questions to the scheduler, which all users of a cluster share. */
const polling = { first: 1, growth: 1.3, longest: 30 };

/** Submits an array, and notes the job in its home. */
export async function submitArray({ home, script, options }: JobArray): Promise<SlurmJob> {
  writeAtomically(join(home, "array.sh"), script);
  const answer = await slurm("sbatch", ["--parsable", ...options, "array.sh"], home);
  // A site's wrapper around sbatch may print lines of its own first.
  const [, id, cluster] = [...answer.matchAll(/^(\d+)(?:;(\S+))?\s*$/gm)].at(-1) ?? [];
  if (id === undefined) {
    throw new InputError(
      `sbatch gave no job id, but "${answer.trim()}". See with squeue whether it took the job.`,
    );
  }
  if (cluster === undefined) rmSync(join(home, "cluster"), { force: true });
  else writeAtomically(join(home, "cluster"), cluster);
  writeAtomically(join(home, "job-id"), id);
  return { id, cluster };
}

/** The last array submitted from `home`, if any of its tasks is still queued or running. */
export async function activeJob(home: string, options: readonly string[]): Promise<SlurmJob | undefined> {
  const noted = (name: string): string | undefined =>
    existsSync(join(home, name)) ? readFileSync(join(home, name), "utf8").trim() : undefined;
  const id = noted("job-id");
  if (id === undefined) return undefined;
  // Version 0.1.0 noted no cluster, so its jobs are looked for where sbatch's arguments send them.
  const cluster = noted("cluster") ?? optionValue(options, "M", "clusters?");
  const job = { id, cluster };
  return (await isQueued(job)) ? job : undefined;
}

/** Asks Slurm less and less often until the job has left the queue. */
export async function waitForJob(job: SlurmJob, signal?: AbortSignal, onPoll?: () => void): Promise<void> {
  let pause = polling.first;
  while (!signal?.aborted && (await isQueued(job))) {
    onPoll?.();
    await sleep(1000 * pause, undefined, { signal }).catch(() => {});
    pause = Math.min(polling.longest, polling.growth * pause);
  }
}

async function isQueued({ id, cluster }: SlurmJob): Promise<boolean> {
  const where = cluster === undefined ? [] : ["-M", cluster];
  const listing = await slurm("squeue", [...where, "--me", "--noheader", "--format=%F"]);
  return listing.split("\n").some((line) => line.trim() === id);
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
