// What the package exports from this folder.
export {
  type LagrangeanOptions,
  type LagrangeanRelaxation,
  type LagrangeanResult,
  type Relaxed,
  solveLagrangeanDual,
} from "./lagrangean.js";
