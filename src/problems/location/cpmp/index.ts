// What the centred clustering problem takes from the CPMP, whose solutions are also its own.
export { findStart } from "./auto/first-solution.js";
export { check as checkCpmp } from "./check.js";
export { createCpmp } from "./create.js";
export { generators } from "./generate.js";
export { infeasibility } from "./infeasibility.js";
export { type CpmpInstance, type CpmpSolution, loadLimits, loadTolerance } from "./instance.js";
export { ascend } from "./lagrangean/ascent.js";
export { firstMultipliers } from "./lagrangean/first-multipliers.js";
export { CpmpRelaxation } from "./lagrangean/relaxation.js";
export { gnagiBaumannParameters, runGnagiBaumann } from "./papers/gnagi-baumann.js";
export { HeuristicContext } from "./papers/parts/context.js";
