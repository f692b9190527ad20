// What the package exports from this folder.
export { type Conflict, findConflict } from "./conflict.js";
export { loadSolver } from "./load.js";
export type { ModelSolution } from "./solution.js";
export { type SolveOptions, solve } from "./solve.js";
export type { Outcome, Session, SessionOptions, Solver, Tuning } from "./solver.js";
