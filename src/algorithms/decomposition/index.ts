// What the package exports from this folder.
export { type Block, findStructure, type Structure } from "./analysis.js";
export type { BlockKind } from "./blocks/routine.js";
export type { BlockPricer, BlockProblem, BlockSolution } from "./blocks/user-pricer.js";
export { dantzigWolfeBound, lagrangeanBound } from "./bounds.js";
export type { DecompositionOptions, DecompositionResult } from "./decomposition-run.js";
export { type SolveByBranchAndPriceOptions, solveByBranchAndPrice } from "./solve.js";
export type { LinkingRows, StructureOptions } from "./structure/sources.js";
