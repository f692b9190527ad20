export { type LocalBranchingOptions, localBranching } from "../drivers/local-branching.js";
export {
  type FixAndOptimizeOptions,
  fixAndOptimize,
  optimizeRegions,
  type RegionSearch,
  type RegionState,
  type Scored,
} from "../drivers/regions.js";
export { type ReducedModel, type SizeReductionOptions, sizeReduction } from "../drivers/size-reduction.js";
