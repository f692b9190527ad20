import { setImmediate } from "node:timers/promises";
import type { BlockPattern } from "../../report/block-pattern.js";
import { now } from "../../runtime/limits.js";
import { type Progress, relativeGap } from "../../runtime/result.js";
import { type ChildTask, type Failure, failureOf, runInChildProcess } from "../child-process.js";
import { type BoundTrial, blankBound } from "./bound-trial.js";
import type { TrialRequest, TrialUpdate } from "./request.js";
import { blankTrial, type Trial } from "./trial.js";

/** What came of a request. All that came before a failure still stands. */
export interface Measured {
  readonly trial: Trial;
  /** Where the work was a bound, in which case the trial holds only the sizes and any solutions met on the way. */
  readonly bound?: BoundTrial;
  readonly pattern?: BlockPattern;
  readonly failure?: Failure;
}

interface Observers {
  readonly signal?: AbortSignal;
  onProgress?(progress: Progress): void;
  onOutput?(text: string): void;
  onLog?(line: string): void;
}

/** A trial has two solves. One that is still going after so many seconds has ignored its limit, and is killed. */
const deadlineOf = (timeLimit: number): number => 2.2 * timeLimit + 60;

export async function runTrial(
  request: TrialRequest,
  { signal, onProgress, onOutput, onLog }: Observers,
): Promise<Measured> {
  const { work } = request;
  const began = now();
  let trial = blankTrial(request);
  let bound = work === "build" || work === "lp" || work === "solve" ? undefined : blankBound(request, work);
  let pattern: BlockPattern | undefined;
  let solvingSince: number | undefined;
  const failure = await perform(request, {
    ...{ signal, onOutput },
    onUpdate(update): void {
      if (update.log !== undefined) {
        onLog?.(update.log);
        return;
      }
      trial = { ...trial, ...update.trial };
      bound &&= { ...bound, ...update.bound };
      pattern ??= update.pattern;
      if ((bound ? trial.buildSeconds : trial.lpSeconds) !== null) solvingSince ??= now();
      const latest = bound?.bound ?? trial.bound ?? trial.lpBound;
      onProgress?.({
        seconds: now() - began,
        objective: trial.value,
        bound: latest,
        gap: relativeGap(trial.value, latest),
      });
    },
  });
  if (failure === undefined) return { trial, bound, pattern };
  const seconds = solvingSince === undefined ? null : now() - solvingSince;
  if (failure.cause === "interrupted") {
    const status = trial.modelValue === null ? "unknown" : "feasible";
    trial = { ...trial, seconds, status, stoppedBy: "interrupted" };
    return { trial, bound: bound && { ...bound, seconds }, pattern, failure };
  }
  const ending = { seconds, status: "failed", message: failure.message } as const;
  trial = { ...trial, ...ending, refused: failure.cause === "input" };
  return { trial, bound: bound && { ...bound, ...ending }, pattern, failure };
}

async function perform(
  request: TrialRequest,
  observers: Pick<ChildTask<TrialRequest, TrialUpdate>, "signal" | "onOutput" | "onUpdate">,
): Promise<Failure | undefined> {
  if (request.local) {
    const { performTrial } = await import("./perform-trial.js");
    // Without a turn of the event loop, an abort would never be heard.
    await setImmediate();
    const signal = observers.signal ?? { aborted: false };
    return performTrial(request.local, request, observers.onUpdate, signal).then(() => undefined, failureOf);
  }
  return runInChildProcess<TrialRequest, TrialUpdate>({
    ...{ entry: "compare/child.js", deadline: deadlineOf(request.timeLimit), ...observers },
    request: request.reading ? { ...request, data: undefined } : request,
  });
}
