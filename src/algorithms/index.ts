// The entry "matheur/algorithms": the parts from which methods are built.
export { Random } from "../runtime/random.js";
export { optimalityTolerance } from "../runtime/tolerances.js";
export * from "./knapsack/index.js";
export { type DualAscent, type DualFunction, Subgradient, Volume } from "./lagrangean/dual-ascent.js";
export * from "./local-search/index.js";
export * from "./tree-search/index.js";
