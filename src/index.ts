export {
  type LagrangeanOptions,
  type LagrangeanRelaxation,
  type LagrangeanResult,
  type Relaxed,
  solveLagrangeanDual,
} from "./drivers/lagrangean.js";
export * from "./exports/assignment.js";
export * from "./exports/drivers.js";
export * from "./exports/files.js";
export * from "./exports/modelling.js";
export * from "./exports/papers.js";
export * from "./exports/workbench.js";
export { checkSolution, createInstance, type Instance, readInstance } from "./problems/instance.js";
export type { Verdict } from "./problems/problem.js";
export type { InputOf, ProblemName, ReadOptionsOf, SolutionOf } from "./problems/registry.js";
export { boundInstance, type InstanceOptions, type InstanceResult, solveInstance } from "./problems/solve.js";
export { InputError } from "./run/errors.js";
export type { RunOptions } from "./run/limits.js";
export type { Progress, Result, Status, StopReason } from "./run/result.js";
