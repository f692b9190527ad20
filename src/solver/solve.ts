import type { Model } from "../model/model.js";
import type { RunOptions } from "../run/limits.js";
import type { Result } from "../run/result.js";
import { Run } from "../run/run.js";
import { loadSolver } from "./load.js";
import { ModelSolution, type Point } from "./solution.js";
import type { SessionOptions } from "./solver.js";

/** Options of `solve`. `iterations` limits the nodes of the search tree. */
export interface SolveOptions extends RunOptions, Pick<SessionOptions, "start" | "relax" | "tuning"> {}

/** Solves a model in this thread. */
export async function solve(model: Model, options: SolveOptions = {}): Promise<Result<ModelSolution>> {
  const compiled = model.compile();
  const run = new Run<Point>(options, { sense: compiled.sense });
  const session = (await loadSolver()).open(compiled);
  try {
    const outcome = session.solve({
      ...options,
      ...run.limits.nested(),
      nodeLimit: options.iterations,
      onIncumbent: (values, objective) => run.record({ values }, objective),
      onBound: (bound) => run.tighten(bound),
    });
    if (outcome.values) run.record({ ...outcome, values: outcome.values }, outcome.objective);
    if (outcome.status === "infeasible" || outcome.status === "unbounded") run.prove(outcome.status);
    else run.tighten(outcome.bound);
    run.halt(outcome.stoppedBy, outcome.message);
    run.details.nodes = outcome.nodes;
  } finally {
    session.dispose();
  }
  const result = run.result();
  return { ...result, solution: result.solution && new ModelSolution(model.owner, result.solution) };
}
