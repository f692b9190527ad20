// What the package exports from this folder.

export { type KernelSearchOptions, kernelSearch } from "./kernel-search.js";
export { type LocalBranchingOptions, localBranching } from "./local-branching.js";
export { type MatheuristicOptions, matheuristic, type NeighbourhoodContext } from "./matheuristic.js";
export { type ProximitySearchOptions, proximitySearch } from "./proximity-search.js";
export {
  type FixAndOptimizeOptions,
  fixAndOptimize,
  optimizeRegions,
  type RegionOptions,
  type RegionSearch,
  type RegionState,
  type Scored,
} from "./regions.js";
export { type RelaxAndFixOptions, relaxAndFix } from "./relax-and-fix.js";
export { type ReducedModel, type SizeReductionOptions, sizeReduction } from "./size-reduction.js";
