// What other problems take from the CPMP: centred clustering, whose solutions are also its own, and capacitated
// facility location, which is the CPMP with a range of open sites.
export { Annealer } from "./auto/annealing/annealer.js";
export { CpmpIncumbent } from "./auto/incumbent.js";
export { InnerRun } from "./auto/inner-run.js";
export { chooseOperators, RegionImprover } from "./auto/operators/improver.js";
export { Proof } from "./auto/proof.js";
export { Regions } from "./auto/regions/region.js";
export { AssignmentCosts } from "./auto/solutions/costs.js";
export { crossover, withTotal } from "./auto/solutions/crossover.js";
export {
  type FeasibleSolution,
  fromCpmpSolution,
  toCpmpSolution,
} from "./auto/solutions/solution.js";
export { construct } from "./auto/start/construct.js";
export { diveInRange } from "./auto/start/dive.js";
export { findStart } from "./auto/start/first-solution.js";
export { assignNearest, needsAggregation, startAggregated, startDirectly } from "./auto/start/start.js";
export { check as checkCpmp, siteLoads } from "./check.js";
export { createCpmp } from "./create.js";
export { type OwnTree, Prover } from "./exact/prover.js";
export { SiteBounds, type SiteNode } from "./exact/site-bounds.js";
export type { TimeBudget } from "./exact/time-budget.js";
export { formulations as cpmpFormulations } from "./formulations/index.js";
export { generators } from "./generate.js";
export { infeasibility } from "./infeasibility.js";
export {
  type CpmpInstance,
  type CpmpSolution,
  costFunction,
  leastImprovement,
  loadLimits,
  type OpenRange,
  objectiveStep,
} from "./instance.js";
export { ascend, type DualInformation, dualInformationOf } from "./lagrangean/ascent.js";
export { firstMultipliers } from "./lagrangean/first-multipliers.js";
export { CpmpRelaxation } from "./lagrangean/relaxation.js";
export { fixSites } from "./lagrangean/site-fixing.js";
export { closed, opened, undecided } from "./lagrangean/site-states.js";
export { runGnagiBaumann } from "./papers/gnagi-baumann/method.js";
export { gnagiBaumannParameters } from "./papers/gnagi-baumann/parameters.js";
export { HeuristicContext } from "./papers/parts/context.js";
export { moveCount } from "./size.js";
export { subInstance } from "./sub-instance.js";
