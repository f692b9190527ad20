import type { Assignment } from "../runtime/launch.js";
import type { RunOptions } from "../runtime/limits.js";
import { Run, type RunSetup } from "../runtime/run.js";
import { endReport, type Report } from "../runtime/supervise.js";
import { type ModelTask, type SolverWrapper, solveChecked } from "./checked-solve.js";
import type { Point } from "./solution.js";

export interface WorkerTask extends Omit<ModelTask, "onLog" | "onSolution"> {
  readonly options: Pick<RunOptions, "timeLimit" | "iterations" | "gap" | "seed">;
  readonly setup: RunSetup;
  /** Which of the optional messages the caller listens to. */
  readonly sends: { readonly log: boolean; readonly found: boolean };
}

export type WorkerMessage =
  Report<Point> | { readonly kind: "found"; readonly values: Float64Array; readonly objective: number };

/** The work of a thread that `solve` has launched. */
export async function serveTask(
  { task, signal, post }: Assignment<WorkerTask>,
  loadWrapper?: (run: Run<Point>) => Promise<SolverWrapper>,
): Promise<void> {
  const send = (message: WorkerMessage): void => post(message);
  const onProgress: RunOptions["onProgress"] = ({ bound }) =>
    bound !== null && send({ kind: "bound", bound });
  const run = new Run<Point>({ ...task.options, signal, onProgress }, task.setup);
  const listeners: Pick<ModelTask, "onLog" | "onSolution"> = {
    onLog: task.sends.log ? (line) => send({ kind: "log", line }) : undefined,
    onSolution: task.sends.found
      ? (values, objective) => send({ kind: "found", values, objective })
      : undefined,
  };
  await solveChecked(
    run,
    { ...task, ...listeners },
    (solution, objective) => {
      send({ kind: "solution", solution, objective });
      run.record(solution, objective);
    },
    await loadWrapper?.(run),
  );
  send(endReport(run));
}
