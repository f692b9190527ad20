import { InputError } from "../runtime/errors.js";
import { suggest } from "../runtime/options.js";
import {
  loadSolver,
  nameOfSolver,
  type SolverChoice,
  type SolverName,
  solverNames,
} from "../solvers/load.js";

export const defaultSolver: SolverName = "highs";

/** The distinct solvers of a list. They go by name, since a child process cannot be handed an object. */
export function readSolvers(names: readonly (string | SolverChoice)[]): SolverName[] {
  if (names.length === 0) throw new InputError("The list of solvers is empty. Leave it out, or name one.");
  return [...new Set(names.map(readSolver))];
}

function readSolver(choice: string | SolverChoice): SolverName {
  const name = typeof choice === "string" ? choice : nameOfSolver(choice);
  if (name === undefined)
    throw new InputError(
      "An experiment runs in other processes, which cannot be given a solver of your own. Give a name, or call solveInstance.",
    );
  const known = solverNames.find((each) => each === name);
  if (known === undefined) throw new InputError(`"${name}" is not a solver. ${suggest(name, solverNames)}`);
  return known;
}

/** Fails now, with the way to install it, if a solver is missing. Otherwise each of its runs would fail in turn. */
export async function requireSolvers(names: readonly (SolverName | undefined)[]): Promise<void> {
  for (const name of new Set(names)) if (name !== undefined && name !== defaultSolver) await loadSolver(name);
}
