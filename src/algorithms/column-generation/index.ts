// What the package exports from this folder.
export { type BranchAndPriceOptions, branchAndPrice, type SolutionListener } from "./branch-and-price.js";
export { type ColumnGenerationOptions, generateColumns } from "./column-generation.js";
export type {
  BranchingRow,
  Column,
  Combination,
  Decision,
  Decomposition,
  Prices,
  Pricing,
} from "./decomposition.js";
