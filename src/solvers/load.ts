import { InputError } from "../runtime/errors.js";
import { choose } from "../runtime/options.js";
import { loadHighs, loadNativeHighs } from "./highs/solver.js";
import type { Solver } from "./solver.js";

const loaders = {
  highs: loadHighs,
  "highs-native": loadNativeHighs,
  scip: async () => (await import("./programs/scip.js")).loadScip(),
  cbc: async () => (await import("./programs/cbc.js")).loadCbc(),
  "javascript-lp-solver": async () => (await import("./javascript-lp/solver.js")).javascriptLpSolver,
} satisfies Record<string, () => Promise<Solver>>;

/** "highs" is HiGHS in WebAssembly. "highs-native", "scip" and "cbc" must be installed. */
export type SolverName = keyof typeof loaders;

export const solverNames = Object.keys(loaders) as [SolverName, ...SolverName[]];

/** A solver's name, or a solver itself. */
export type SolverChoice = SolverName | Solver;

const loaded = new WeakMap<Solver, SolverName>();

/** Loads a solver into this thread. Only the first call takes time. A solver itself is handed back as it is. */
export async function loadSolver(choice: SolverChoice = "highs"): Promise<Solver> {
  if (typeof choice === "string") {
    const solver = await choose(loaders, choice, "solver")();
    loaded.set(solver, choice);
    return solver;
  }
  if (typeof choice?.open === "function") return choice;
  const hint =
    choice instanceof Promise ? "Put await before loadSolver()." : `The names are ${solverNames.join(", ")}.`;
  throw new InputError(`A solver must be a name, or an object from loadSolver or defineSolver. ${hint}`);
}

/** The name by which another thread can load the same solver. A user's own has none. */
export function nameOfSolver(choice: SolverChoice = "highs"): SolverName | undefined {
  return typeof choice === "string" ? choice : loaded.get(choice);
}
