// What the package exports from this folder.
export { type Expression, type Operand, type Relation, sum, type Variable } from "./expression.js";
export type { Constraint, Constraints, FamilySummary, Variables } from "./family.js";
export { readModel } from "./files/read.js";
export { writeLp } from "./files/write-lp.js";
export { writeMps } from "./files/write-mps.js";
export type { IndexSet } from "./index-sets.js";
export { Model, type ModelOptions, type VariableOptions } from "./model.js";
export type { SeparationPoint, SeparationRule } from "./separators.js";
export type { SparseMatrix, SparseModel } from "./sparse.js";
export type { Violation } from "./violations.js";
