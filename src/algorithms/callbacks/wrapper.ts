import type { Separator } from "../../model/separators.js";
import type { Run } from "../../runtime/run.js";
import type { SolverWrapper } from "../../solvers/checked-solve.js";
import type { Heuristic } from "../branch-and-cut/search.js";
import { withSeparators } from "../branch-and-cut/with-separators.js";

/** The caller's own functions. */
export interface Callbacks {
  readonly separators: readonly Separator[];
  readonly heuristic?: Heuristic;
}

/** Puts branch and cut around a solver, or Benders decomposition if `master` marks some columns. */
export async function loadWrapper(
  run: Run<unknown>,
  { separators, heuristic }: Callbacks,
  master?: Uint8Array,
): Promise<SolverWrapper> {
  if (master) {
    const { loadBenders } = await import("../benders/with-benders.js");
    return loadBenders({ master, separators, details: run.details });
  }
  return (solver) => withSeparators(solver, separators, heuristic);
}
