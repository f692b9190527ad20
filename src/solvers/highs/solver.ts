import { grouped } from "../../io/limits.js";
import { requireConvexModel } from "../../model/convexity.js";
import { isQuadratic, type SparseModel } from "../../model/sparse.js";
import { InputError } from "../../runtime/errors.js";
import { loadNativeEngine } from "../node-platform.js";
import { solveConvex } from "../quadratic/search.js";
import type { Solver } from "../solver.js";
import { StoredSession } from "../stored-session.js";
import type { HighsEngine } from "./engine.js";
import { loadWasmEngine } from "./runtime.js";
import { HighsSession } from "./session.js";

/** The least that the simplex method needs, in bytes, and what WebAssembly has. */
const memory = { perColumnOrRow: 250, perCoefficient: 60, available: 2 ** 31 };

export async function loadHighs(): Promise<Solver> {
  const engine = await loadWasmEngine();
  return highsSolver("highs", (model) => {
    requireRoom(model);
    return engine.current;
  });
}

export async function loadNativeHighs(): Promise<Solver> {
  const engine = await loadNativeEngine();
  return highsSolver("highs-native", () => engine);
}

/** HiGHS for linear models, with our own layer on top of it for quadratic ones and ordered sets. */
function highsSolver(name: string, engineFor: (model: SparseModel) => HighsEngine): Solver {
  const solver: Solver = {
    name,
    polls: true,
    open(model) {
      const engine = engineFor(model);
      if (!isQuadratic(model) && !model.sets?.length) return new HighsSession(engine, model);
      requireConvexModel(model);
      return new StoredSession(model, (changed, options) => solveConvex(changed, options, solver));
    },
  };
  return solver;
}

/** Refuses a model for which even the least that the simplex method needs is more than there is. */
function requireRoom({ cost, rowLower, rows }: SparseModel): void {
  const coefficients = rows.starts[rowLower.length];
  const needed =
    memory.perColumnOrRow * (cost.length + rowLower.length) + memory.perCoefficient * coefficients;
  if (needed <= memory.available) return;
  const [variables, constraints, entries] = [cost.length, rowLower.length, coefficients].map(grouped);
  throw new InputError(
    `A model of ${variables} variables, ${constraints} constraints and ${entries} coefficients cannot fit in the ` +
      "solver's 2 GiB of memory. Use sparse index sets, column generation, size reduction or the solver highs-native.",
  );
}
