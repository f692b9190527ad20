import type { Model } from "../../model/model.js";
import type { SparseModel } from "../../model/sparse.js";
import { type RunOptions, runOptionNames } from "../../runtime/limits.js";
import type { Result } from "../../runtime/result.js";
import type { Run } from "../../runtime/run.js";
import type { OptionNames } from "../../runtime/warnings.js";
import { loadSolver, type SolverChoice } from "../../solvers/load.js";
import { type Outcome, type SessionOptions, type Solver, withSession } from "../../solvers/solver.js";
import { refuseLazyRows } from "../lazy-refusal.js";
import { analyse, type Structure, structureDetails, structureOptionNames } from "./analysis.js";
import { BlockSolver } from "./blocks/block-solver.js";
import { askUser, type BlockPricer } from "./blocks/user-pricer.js";
import { BlockRelaxation } from "./relaxation.js";
import { type MinimisedModel, minimised } from "./structure/groups.js";
import { compileLinear, findPartition, type StructureOptions } from "./structure/sources.js";

/** Limits, the structure, and how blocks are solved. */
export interface DecompositionOptions extends RunOptions, StructureOptions {
  /** What solves the master, and the blocks that have no routine. It must give duals. The default is "highs". */
  readonly solver?: SolverChoice;
  /** The user's own method for blocks. */
  readonly pricer?: BlockPricer;
}

/** A result with the structure that it came from. */
export interface DecompositionResult<Solution = never> extends Result<Solution> {
  /** The blocks and the linking rows. */
  readonly structure: Structure;
}

export const decompositionOptionNames: OptionNames<DecompositionOptions> = {
  ...runOptionNames,
  ...structureOptionNames,
  solver: true,
  pricer: true,
};

/** A run on a decomposed model. The run is in the model's sense, and all else is a minimisation. */
export interface DecompositionRun {
  readonly run: Run<unknown>;
  readonly solver: Solver;
  readonly model: MinimisedModel;
  readonly structure: Structure;
  readonly relaxation: BlockRelaxation;
}

/** The model as the decomposition methods take it. */
export function compileForDecomposition(model: Model): SparseModel {
  const compiled = compileLinear(model);
  refuseLazyRows(model, "Decomposition");
  return compiled;
}

/** Finds the structure, sets up the blocks' solvers, does some work with them, and frees them again. */
export async function withDecomposition(
  task: {
    readonly model: Model;
    readonly compiled: SparseModel;
    readonly run: Run<unknown>;
    readonly options: DecompositionOptions;
  },
  work: (decomposition: DecompositionRun) => Promise<void>,
): Promise<Structure> {
  const { compiled, run, options } = task;
  const { limits } = run;
  const model = minimised(compiled);
  const analysis = analyse(model, await findPartition(task, options, limits), limits);
  const { structure } = analysis;
  Object.assign(run.details, structureDetails(structure));
  if (!("decomposed" in analysis)) return structure;
  const { decomposed, routines } = analysis;
  const solver = await loadSolver(options.solver);
  const solvers = decomposed.groups.map((group, g) => {
    const { rows } = structure.blocks[group.blocks[0]];
    const firstTry = options.pricer && askUser(options.pricer, { ...task, rows }, group);
    return new BlockSolver(group.model, { solver, limits }, { routine: routines[g], firstTry });
  });
  const relaxation = new BlockRelaxation(decomposed, solvers);
  try {
    await work({ run, solver, model, structure, relaxation });
  } finally {
    relaxation.dispose();
  }
  return structure;
}

/** Options for one of the drivers: the time that is left, and the way back to the run for its bounds. */
export function nestedOptions(run: Run<unknown>, seconds?: number): RunOptions {
  const onProgress: RunOptions["onProgress"] = ({ bound }) => {
    if (bound !== null) tighten(run, bound);
  };
  return { ...run.limits.nested(seconds), onProgress };
}

/** Takes a bound of the minimisation. Rounding errors must not carry it past a solution. */
export function tighten(run: Run<unknown>, bound: number): void {
  if (bound === Infinity && run.best === undefined)
    run.prove("infeasible", "No solution of the blocks meets the linking rows.");
  else run.tighten(run.direction * bound + 0);
}

/** Hands the model to the solver as it stands. */
export function solveWhole({ run, solver, model }: DecompositionRun, options: SessionOptions): Outcome {
  return withSession(solver, model, (session) => session.solve({ ...run.limits.nested(), ...options }));
}
