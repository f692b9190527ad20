// What the package exports from this folder.
export { type LocalBranchingOptions, localBranching } from "./local-branching.js";
export {
  type FixAndOptimizeOptions,
  fixAndOptimize,
  optimizeRegions,
  type RegionOptions,
  type RegionSearch,
  type RegionState,
  type Scored,
} from "./regions.js";
export { type ReducedModel, type SizeReductionOptions, sizeReduction } from "./size-reduction.js";
