// What the package exports from this folder.
export {
  type AsyncLagrangeanRelaxation,
  type LagrangeanOptions,
  type LagrangeanRelaxation,
  type LagrangeanResult,
  type Relaxed,
  solveLagrangeanDual,
} from "./lagrangean.js";
