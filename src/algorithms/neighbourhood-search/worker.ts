// The entry of the threads of `matheuristic`.

import type { DeclaredModel } from "../../model/declared.js";
import { reformulate } from "../../model/reformulate.js";
import type { RunOptions } from "../../runtime/limits.js";
import { Run, type RunSetup } from "../../runtime/run.js";
import { endReport, type Report } from "../../runtime/supervise.js";
import { loadThreads } from "../../runtime/threads.js";
import { loadSolver, type SolverName } from "../../solvers/load.js";
import { withDefaults } from "../../solvers/with-defaults.js";
import type { SearchedModel } from "./searched-model.js";
import { cooperate } from "./threads/cooperation.js";

export interface MatheuristicTask {
  readonly declared: DeclaredModel;
  readonly solver: SolverName;
  /** Whether to pass on the solver's own log. */
  readonly logs?: boolean;
  readonly start?: ArrayLike<number>;
  readonly options: Pick<RunOptions, "timeLimit" | "iterations" | "gap" | "seed">;
  readonly setup: RunSetup;
}

await (await loadThreads())?.serve<MatheuristicTask>(async ({ task, team, signal, post }) => {
  const { declared, start } = task;
  const report = (message: Report<Float64Array>): void => post(message);
  const onLog = task.logs ? (line: string): void => report({ kind: "log", line }) : undefined;
  const onProgress: RunOptions["onProgress"] = ({ bound }) =>
    bound !== null && report({ kind: "bound", bound });
  const run = new Run<Float64Array>(
    { ...task.options, signal, onProgress },
    { ...task.setup, stream: team.index },
  );
  const keep = (solution: Float64Array, objective: number): void => {
    report({ kind: "solution", solution, objective });
    run.record(solution, objective);
  };
  const prepare = async (): Promise<SearchedModel> => ({
    model: reformulate(declared),
    declared,
    solver: withDefaults(await loadSolver(task.solver), { onLog }),
    start,
    keep,
  });
  await cooperate(run, { team, prepare });
  report(endReport(run));
});
