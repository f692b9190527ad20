import type { Separator } from "../../model/separators.js";
import type { SparseModel } from "../../model/sparse.js";
import { InputError } from "../../runtime/errors.js";
import { type Numbers, type Solver, sortedSelection } from "../../solvers/solver.js";
import { StoredSession } from "../../solvers/stored-session.js";
import { branchAndCut } from "./branch-and-cut.js";
import { CutPool } from "./pool.js";
import type { Heuristic, Setting } from "./search.js";

/**
 * A solver whose sessions honour lazy rows and cuts, or the same solver where there are none. The models that it opens
 * must start with the columns that the separators know. A session keeps the rows that it finds for its later solves,
 * out of sight: they have no place among its rows, and no duals.
 */
export function withSeparators(
  solver: Solver,
  separators: readonly Separator[],
  heuristic?: Heuristic,
): Solver {
  if (separators.length === 0 && !heuristic) return solver;
  return {
    name: solver.name,
    polls: solver.polls,
    open: (model) =>
      new SeparatingSession(model, {
        solver,
        separators,
        heuristic,
        pool: new CutPool(),
        whole: model.integer?.slice(),
      }),
  };
}

class SeparatingSession extends StoredSession {
  private readonly firstAdded: number;

  constructor(model: SparseModel, setting: Setting) {
    super(model, (changed, options) => branchAndCut(changed, setting, options));
    this.firstAdded = model.cost.length;
  }

  override deleteColumns(columns: Numbers): void {
    if (sortedSelection(columns)[0][0] < this.firstAdded)
      throw new InputError("A model with lazy rows or cuts cannot lose its own variables. Fix them instead.");
    super.deleteColumns(columns);
  }
}
