import { InputError } from "../../runtime/errors.js";

/** A Slurm job array, ready to be submitted. */
export interface JobArray {
  /** The folder of the script and of the tasks' output. */
  readonly home: string;
  /** The number of tasks. */
  readonly tasks: number;
  /** The batch script. */
  readonly script: string;
  /** The arguments of sbatch, but for the script. */
  readonly options: readonly string[];
  /** What the submitter should know, such as that no wall time could be asked for. */
  readonly warnings: readonly string[];
}

/** A command to be run once for each of some shards. */
export interface ArrayRequest {
  readonly home: string;
  /** Each task adds `--shard k/count` to these words. */
  readonly command: readonly string[];
  readonly count: number;
  /** The shards to run, counted from 1. */
  readonly indices: readonly number[];
  readonly cpus: number;
  /** The wall time of the longest task, or `Infinity` where it cannot be known. */
  readonly seconds: number;
  /** The user's own arguments of sbatch, which override ours. */
  readonly options: readonly string[];
}

const unknownTime =
  'Runs with "iterations" and no "timeLimit" take an unknown time, so the tasks get the default time of their partition. ' +
  'Set "timeLimit" in the plan, or give "slurm: { options: [--time=<minutes>] }".';

export function jobArray({ home, command, count, indices, cpus, seconds, options }: ArrayRequest): JobArray {
  // In the name of an output file Slurm has an escape for %, but none for a backslash.
  if (home.includes("\\")) {
    throw new InputError("Slurm cannot write below a name with a backslash. Give another --folder.", {
      file: home,
    });
  }
  const line = `exec ${command.map(shellWord).join(" ")} --shard "$SLURM_ARRAY_TASK_ID/${count}"`;
  const timed = Number.isFinite(seconds);
  return {
    home,
    tasks: indices.length,
    script: `#!/bin/sh\ncd ${shellWord(process.cwd())} || exit\n${line}\n`,
    options: [
      "--job-name=matheur",
      `--array=${indices.length === count ? `1-${count}` : indices.join(",")}`,
      `--cpus-per-task=${cpus}`,
      ...(timed ? [`--time=${Math.ceil(Math.round(seconds) / 60)}`] : []),
      `--output=${home.replaceAll("%", "%%")}/%A_%a.out`,
      ...options,
    ],
    warnings: timed || setsTime(options) || process.env.SBATCH_TIMELIMIT ? [] : [unknownTime],
  };
}

/** Whether some arguments of sbatch give the wall time. */
export function setsTime(options: readonly string[]): boolean {
  return optionValue(options, "t", "time") !== undefined;
}

/** The last value that arguments of sbatch give an option, as `-tX` or `--time=X`. */
export function optionValue(options: readonly string[], short: string, long: string): string | undefined {
  const pattern = new RegExp(`^(?:-${short}|--${long}=)\\s*(.+)$`);
  return options.flatMap((option) => pattern.exec(option)?.[1] ?? []).at(-1);
}

/** Text as one word of a POSIX shell, with nothing in it expanded. */
export function shellWord(text: string): string {
  return /^[\w./=,:+-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
