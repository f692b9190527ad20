export { type BranchAndPriceOptions, branchAndPrice } from "./drivers/branch-and-price.js";
export { type ColumnGenerationOptions, generateColumns } from "./drivers/column-generation.js";
export type {
  Column,
  Combination,
  Decision,
  Decomposition,
  Prices,
  Pricing,
} from "./drivers/decomposition.js";
export {
  type LagrangeanOptions,
  type LagrangeanRelaxation,
  type LagrangeanResult,
  type Relaxed,
  solveLagrangeanDual,
} from "./drivers/lagrangean.js";
export { type LocalBranchingOptions, localBranching } from "./drivers/local-branching.js";
export {
  type FixAndOptimizeOptions,
  fixAndOptimize,
  optimizeRegions,
  type RegionSearch,
  type RegionState,
  type Scored,
} from "./drivers/regions.js";
export { type ReducedModel, type SizeReductionOptions, sizeReduction } from "./drivers/size-reduction.js";
export type { NodeOrder } from "./drivers/tree-search.js";
export type { Source } from "./io/source.js";
export { type Expression, type Operand, type Relation, sum, type Variable } from "./model/expression.js";
export type { Constraint, Constraints, Variables } from "./model/family.js";
export { readModel } from "./model/files/read.js";
export { writeLp } from "./model/files/write-lp.js";
export { writeMps } from "./model/files/write-mps.js";
export type { IndexSet } from "./model/index-sets.js";
export { Model, type ModelOptions, type VariableOptions } from "./model/model.js";
export type { SparseMatrix, SparseModel } from "./model/sparse.js";
export type { Violation } from "./model/violations.js";
export { checkSolution, createInstance, type Instance, readInstance } from "./problems/instance.js";
export type { Verdict } from "./problems/problem.js";
export type { InputOf, ProblemName, ReadOptionsOf, SolutionOf } from "./problems/registry.js";
export { boundInstance, type InstanceOptions, type InstanceResult, solveInstance } from "./problems/solve.js";
export type { UserFormulation } from "./problems/user-formulation.js";
export { renderReport } from "./report/render.js";
export { InputError } from "./run/errors.js";
export type { RunOptions } from "./run/limits.js";
export type { Progress, Result, Status, StopReason } from "./run/result.js";
export { type Conflict, findConflict } from "./solver/conflict.js";
export { loadSolver } from "./solver/load.js";
export type { ModelSolution } from "./solver/solution.js";
export { type SolveOptions, solve } from "./solver/solve.js";
export type { Outcome, Session, SessionOptions, Solver, Tuning } from "./solver/solver.js";
