import { loadSolver } from "../../solvers/load.js";
import type { Solver } from "../../solvers/solver.js";
import { StoredSession } from "../../solvers/stored-session.js";
import { hasWarmSimplex } from "../branch-and-cut/search.js";
import { type BendersSetting, solveByBenders } from "./benders.js";

/**
 * Gives what turns a solver into one that works by Benders decomposition. The subproblems need a warm simplex method,
 * so beside a solver that has none they go to HiGHS.
 */
export async function loadBenders(
  setting: Omit<BendersSetting, "solver" | "linearSolver">,
): Promise<(solver: Solver) => Solver> {
  const highs = await loadSolver("highs");
  return (solver) => ({
    name: solver.name,
    open(model) {
      const { columnNames } = model;
      const whole = { ...setting, solver, linearSolver: hasWarmSimplex(solver, model) ? solver : highs };
      return new StoredSession(model, (changed, options) =>
        solveByBenders({ ...changed, columnNames }, whole, options),
      );
    },
  });
}
