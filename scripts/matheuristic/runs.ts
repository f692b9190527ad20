// Single runs of matheur, HiGHS and SCIP on a model file, each in a process of its own, and the log that keeps them.
import { execFile } from "node:child_process";
import { appendFileSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { promisify } from "node:util";
import { gunzipSync } from "node:zlib";

export interface Configuration {
  readonly title: string;
  /** "highs", "scip", or a method of ours. */
  readonly method: string;
  readonly threads: number;
}

export interface Settings {
  readonly log: RunLog;
  readonly seconds: number;
  readonly seeds: readonly number[];
}

export interface Job extends Omit<Configuration, "title"> {
  readonly file: string;
  readonly seconds: number;
  readonly seed: number;
  /** The command line of another build, in place of this one. */
  readonly main?: string;
}

interface Finished {
  /** Each better solution. */
  readonly trace: readonly (readonly [seconds: number, objective: number])[];
  readonly status?: string;
  /** The wall time of the whole command. */
  readonly took: number;
}

export const nameOf = (file: string): string => basename(file).replace(/\.(mps|lp)(\.gz)?$/, "");

const execute = promisify(execFile);
const ownMain = join(import.meta.dirname, "../../dist/cli/main.js");

/** What a program has printed by the time it ends, or is ended for overrunning its limit. */
function outputOf(program: string, args: string[], { seconds }: Job): Promise<string> {
  return execute(program, args, { timeout: 1000 * (1.2 * seconds + 5), maxBuffer: 2 ** 28 }).then(
    ({ stdout }) => stdout,
    (error) => (error.code === "ENOENT" ? Promise.reject(error) : error.stdout),
  );
}

async function runOurs(job: Job, folder: string): Promise<Finished> {
  const { file, method, threads, seconds, seed, main = ownMain } = job;
  const out = join(folder, "result.json");
  const flags = Object.entries({ method, threads, seed, out, "time-limit": seconds });
  const began = performance.now();
  const args = [
    main,
    "solve",
    "model",
    file,
    "--quiet",
    ...flags.map(([name, value]) => `--${name}=${value}`),
  ];
  await outputOf(process.execPath, args, job);
  const took = (performance.now() - began) / 1000;
  if (!existsSync(out)) throw new Error(`No result came from: node ${args.join(" ")}`);
  const { status, objective, trace } = JSON.parse(readFileSync(out, "utf8"));
  if (objective !== null) await execute(process.execPath, [main, "check", "model", file, out]);
  const solutions = trace.filter(
    (entry, k) => entry.objective !== null && entry.objective !== trace[k - 1]?.objective,
  );
  return { status, took, trace: solutions.map((entry) => [entry.seconds, entry.objective]) };
}

/** The peers' own clocks leave out the reading of the file, which ours counts. */
async function runPeer(job: Job, folder: string): Promise<Finished> {
  const { file, method, seconds, seed } = job;
  // Some builds read no gzip.
  const plain = join(folder, basename(file, ".gz"));
  writeFileSync(plain, file.endsWith(".gz") ? gunzipSync(readFileSync(file)) : readFileSync(file));
  const options = join(folder, "options.txt");
  writeFileSync(
    options,
    `log_file = ${join(folder, "highs.log")}\nthreads = 1\nmip_rel_gap = 0\ntime_limit = ${seconds}\nrandom_seed = ${seed - 1}\n`,
  );
  const commands = `set limits time ${seconds} set randomization randomseedshift ${seed - 1} read ${plain} optimize quit`;
  const began = performance.now();
  const log = await outputOf(
    method,
    method === "highs" ? ["--options_file", options, plain] : ["-c", commands],
    job,
  );
  const trace = method === "highs" ? highsTrace(log) : scipTrace(log);
  const took = (performance.now() - began) / 1000;
  return {
    took,
    trace: trace.filter(([, value], k) => Number.isFinite(value) && value !== trace[k - 1]?.[1]),
  };
}

function highsTrace(log: string): [number, number][] {
  const lines = log.matchAll(/\d\.\d\d% +\S+ +(\S+) +\S+ +\d+ +\d+ +\d+ +\S+ +([\d.]+)s$/gm);
  return Array.from(lines, ([, value, seconds]) => [Number(seconds), Number(value)]);
}

function scipTrace(log: string): [number, number][] {
  const rows = log.split("\n").map((line) => line.split("|"));
  const column = rows
    .map((cells) => cells.findIndex((cell) => cell.includes("primalbound")))
    .find((at) => at > 0);
  return rows.flatMap((cells): [number, number][] => {
    const seconds = /([\d.]+)s$/.exec(cells[0])?.[1];
    return seconds && column ? [[Number(seconds), Number(cells[column]?.replace("*", ""))]] : [];
  });
}

/** Runs jobs, and appends each to a file of JSON lines. One that the file already has is not run again. */
export class RunLog {
  private readonly path: string;
  private readonly finished = new Map<string, Finished>();

  constructor(path: string) {
    this.path = path;
    const lines = existsSync(path) ? readFileSync(path, "utf8").split("\n") : [];
    for (const line of lines.filter((each) => each.endsWith("}"))) {
      const { key, ...run } = JSON.parse(line);
      this.finished.set(key, run);
    }
  }

  get(job: Job): Finished {
    return this.finished.get(keyOf(job)) as Finished;
  }

  /** The run's best objective. What comes in as a run winds up counts, for every solver alike. */
  objectiveOf(job: Job): number | undefined {
    return this.get(job).trace.at(-1)?.[1];
  }

  /** A job on two threads has the machine to itself, and the others go two at a time. */
  async run(jobs: readonly Job[]): Promise<void> {
    const open = jobs.filter((job) => !this.finished.has(keyOf(job)));
    for (const job of open.filter(({ threads }) => threads > 1)) await this.runOne(job);
    const waiting = open.filter(({ threads }) => threads === 1);
    const work = async (): Promise<void> => {
      for (let job = waiting.shift(); job; job = waiting.shift()) await this.runOne(job);
    };
    await Promise.all([work(), work()]);
  }

  private async runOne(job: Job): Promise<void> {
    const folder = mkdtempSync(join(tmpdir(), "matheur-run-"));
    try {
      const run = await (["highs", "scip"].includes(job.method) ? runPeer : runOurs)(job, folder);
      const key = keyOf(job);
      this.finished.set(key, run);
      appendFileSync(this.path, `${JSON.stringify({ key, ...run })}\n`);
      console.error(`${key}: ${run.trace.at(-1)?.[1] ?? "no solution"} after ${run.took.toFixed(1)} s`);
    } finally {
      rmSync(folder, { recursive: true });
    }
  }
}

function keyOf({ file, method, threads, seconds, seed, main }: Job): string {
  return `${basename(file)} ${method}${main ? ` of ${main}` : ""} threads=${threads} seconds=${seconds} seed=${seed}`;
}
