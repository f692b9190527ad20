// What the package exports from this folder.
export { type Conflict, type ConflictOptions, findConflict } from "./conflict.js";
export { defineSolver } from "./define-solver.js";
export type { SolverAnswer, SolverDefinition, SolverRequest } from "./definition.js";
export { loadSolver, type SolverChoice, type SolverName } from "./load.js";
export { loadProgram } from "./load-program.js";
export type { Program, ProgramResult, ProgramTask } from "./programs/program.js";
export type { ModelSolution } from "./solution.js";
export type { SolveResult } from "./solve.js";
export type { Outcome, Ranging, Session, SessionOptions, Solver, Tuning } from "./solver.js";
