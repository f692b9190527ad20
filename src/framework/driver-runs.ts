import type { RunOptions } from "../runtime/limits.js";
import type { Result } from "../runtime/result.js";
import type { Run } from "../runtime/run.js";

/**
 * The options that hold a driver, such as `localBranching`, to a method's run: its seed, what is left of its time, and
 * `seconds` unless the run is repeatable. The driver also ends as soon as the run does, for whatever reason.
 */
export function driverLimits(run: Run<unknown>, seconds?: number): RunOptions {
  const signal = {
    get aborted(): boolean {
      return run.stopped;
    },
  };
  return { ...run.limits.nested(seconds), seed: run.seed, signal };
}

/** The same for a driver that does the rest of the method's work: it gets the iterations that are left, and its bounds count. */
export function driverOptions(run: Run<unknown>): RunOptions {
  return {
    ...driverLimits(run),
    iterations: run.limits.iterations - run.iteration,
    onProgress: ({ bound }) => passBound(run, bound),
  };
}

/** Gives a run what such a driver proved, its details, and why it ended. Solutions must be offered, so they are left out. */
export function adoptResult(run: Run<unknown>, result: Result<unknown>): void {
  const { status, stoppedBy, message } = result;
  Object.assign(run.details, result.details);
  passBound(run, result.bound);
  if (status === "infeasible" && run.best === undefined) run.prove(status, message);
  if (run.stopped) return;
  if (stoppedBy === "iterations" || stoppedBy === "memory") run.halt(stoppedBy, message);
  // A gap that the driver has closed is its own, and need not be the run's.
  else run.note(stoppedBy === "gap" ? "finished" : stoppedBy, message);
}

function passBound(run: Run<unknown>, bound: number | null): void {
  if (bound !== null)
    run.tighten(run.direction * Math.min(run.direction * bound, run.direction * run.objective));
}
