// The entry of the thread in which `solve` runs a model that it may have to stop.
import type { RunOptions } from "../runtime/limits.js";
import { Run, type RunSetup } from "../runtime/run.js";
import type { Report } from "../runtime/supervise.js";
import { loadThreads } from "../runtime/threads.js";
import { type ModelTask, solveChecked } from "./checked-solve.js";
import type { Point } from "./solution.js";

export interface WorkerTask extends ModelTask {
  readonly options: Pick<RunOptions, "timeLimit" | "iterations" | "gap" | "seed">;
  readonly setup: RunSetup;
}

await (await loadThreads())?.serve<WorkerTask>(async ({ task, signal, post }) => {
  const report = (message: Report<Point>): void => post(message);
  const onProgress: RunOptions["onProgress"] = ({ bound }) =>
    bound !== null && report({ kind: "bound", bound });
  const run = new Run<Point>({ ...task.options, signal, onProgress }, task.setup);
  await solveChecked(run, task, (solution, objective) => {
    report({ kind: "solution", solution, objective });
    run.record(solution, objective);
  });
  const { solution: _solution, trace: _trace, ...result } = run.result();
  report({ kind: "end", result });
});
