export { type Expression, type Operand, type Relation, sum, type Variable } from "../model/expression.js";
export type { Constraint, Constraints, Variables } from "../model/family.js";
export type { IndexSet } from "../model/index-sets.js";
export { Model, type VariableOptions } from "../model/model.js";
export type { SparseMatrix, SparseModel } from "../model/sparse.js";
export { loadSolver } from "../solver/load.js";
export type { ModelSolution } from "../solver/solution.js";
export { type SolveOptions, solve } from "../solver/solve.js";
export type { Outcome, Session, SessionOptions, Solver, Tuning } from "../solver/solver.js";
