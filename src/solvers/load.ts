import { requireConvexModel } from "../model/convexity.js";
import { isQuadratic, type SparseModel } from "../model/sparse.js";
import { InputError } from "../runtime/errors.js";
import { choose } from "../runtime/options.js";
import { HighsRuntime } from "./highs/runtime.js";
import { HighsSession } from "./highs/session.js";
import { solveConvex } from "./quadratic/search.js";
import type { Session, Solver } from "./solver.js";
import { StoredSession } from "./stored-session.js";

const loaders = {
  highs: loadHighs,
  "javascript-lp-solver": async () => (await import("./javascript-lp/solver.js")).javascriptLpSolver,
} satisfies Record<string, () => Promise<Solver>>;

/** "highs" is HiGHS for linear models, with our own layer for quadratic ones. */
export type SolverName = keyof typeof loaders;

export const solverNames = Object.keys(loaders) as [SolverName, ...SolverName[]];

/** A solver's name, or a solver itself. */
export type SolverChoice = SolverName | Solver;

/** The solver that an option stands for. */
export async function resolveSolver(choice: SolverChoice = "highs"): Promise<Solver> {
  return typeof choice === "string" ? loadSolver(choice) : choice;
}

/** Loads a solver into this thread. Only the first call takes time. */
export async function loadSolver(name: SolverName = "highs"): Promise<Solver> {
  return choose(loaders, name, "solver")();
}

async function loadHighs(): Promise<Solver> {
  const runtime = await HighsRuntime.load();
  const solver: Solver = {
    name: "highs",
    open(model: SparseModel): Session {
      requireRoom(model);
      if (!isQuadratic(model) && !model.sets?.length) return new HighsSession(runtime.current, model);
      requireConvexModel(model);
      return new StoredSession(model, (changed, options) => solveConvex(changed, options, solver));
    },
  };
  return solver;
}

/** Refuses a model for which even the least that the simplex method needs is more than there is. */
function requireRoom({ cost, rowLower, rows }: SparseModel): void {
  const coefficients = rows.starts[rowLower.length];
  if (250 * (cost.length + rowLower.length) + 60 * coefficients <= 2 ** 31) return;
  const [variables, constraints, entries] = [cost.length, rowLower.length, coefficients].map((count) =>
    count.toLocaleString("en-US"),
  );
  throw new InputError(
    `A model of ${variables} variables, ${constraints} constraints and ${entries} coefficients cannot fit in the ` +
      "solver's 2 GiB of memory. Use sparse index sets, column generation or size reduction.",
  );
}
