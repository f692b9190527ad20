// The process that makes one run of a campaign.
import { readFileSync } from "node:fs";
import type { ProblemName, ReadOptionsOf } from "../../framework/problem-types.js";
import { workerEntry } from "../../framework/worker-entry.js";
import { formatJson } from "../../io/json.js";
import { writeAtomically } from "../../io/node-files.js";
import { problemOf, readInstance } from "../../problems/instance.js";
import { boundInstance, solveInstance } from "../../problems/solve.js";
import type { Progress } from "../../runtime/result.js";
import { loadThreads } from "../../runtime/threads.js";
import { serveParent } from "../child-process.js";
import type { Job } from "./job.js";
import type { RunRecord } from "./log.js";

export interface RunRequest {
  readonly job: Job;
  readonly file: string;
  /** For a job that does not say. */
  readonly threads?: number;
  readonly resultFile?: string;
}

export type RunUpdate = { readonly progress: Progress } | { readonly row: Partial<RunRecord> };

serveParent<RunRequest, RunUpdate>(async ({ job, file, threads, resultFile }, post) => {
  const { goal, method, formulation, parameters } = job.configuration;
  const problem = job.problem.reference;
  (await loadThreads())?.prepare(workerEntry, problem);
  const instance = await readInstance(
    problem as ProblemName,
    file,
    job.instance.options as ReadOptionsOf<ProblemName>,
  );
  const result = await (goal === "methods" ? solveInstance : boundInstance)(instance, {
    ...{ method: method.reference, formulation: formulation?.reference, parameters },
    ...{ threads, ...job.settings, seed: job.seed },
    startedAt: performance.timeOrigin / 1000,
    onProgress: (progress) => post({ progress }),
  });
  const megabytes = peakMegabytes();
  if (resultFile !== undefined) writeAtomically(resultFile, formatJson(result));
  const { status, stoppedBy, message, objective, bound, gap, seconds, details } = result;
  const sense = (await problemOf(instance)).sense?.(instance.data);
  const { timeLimit } = result.options;
  const outcome = { status, stoppedBy, message, sense, objective, bound, gap, seconds, details };
  post({ row: { ...outcome, megabytes, threads: result.threads, timeLimit } });
});

function peakMegabytes(): number {
  let kilobytes = process.resourceUsage().maxRSS;
  // On Linux that figure starts from the parent's size, while this one does not.
  if (process.platform === "linux") {
    kilobytes = Number(/VmHWM:\s*(\d+)/.exec(readFileSync("/proc/self/status", "utf8"))?.[1] ?? kilobytes);
  }
  return Math.round(kilobytes / 1024);
}
