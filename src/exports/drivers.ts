export { type BranchAndPriceOptions, branchAndPrice } from "../drivers/branch-and-price.js";
export { type ColumnGenerationOptions, generateColumns } from "../drivers/column-generation.js";
export type {
  Column,
  Combination,
  Decision,
  Decomposition,
  Prices,
  Pricing,
} from "../drivers/decomposition.js";
export type { NodeOrder } from "../drivers/tree-search.js";
