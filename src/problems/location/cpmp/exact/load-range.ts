import { total } from "../../../../collections/arrays.js";
import { loadTolerance } from "../../../../runtime/tolerances.js";
import { type CpmpInstance, loadLimits } from "../instance.js";

/** Under a minimum load each site looks at every client, so an implied one is used only up to this many pairs. */
const fewPairs = 1e5;

/** The loads that a cluster of any solution can have. */
interface LoadRange {
  readonly least: number;
  /** By site. */
  readonly most: Float64Array;
}

/**
 * The instance's limits, tightened by the total demand: a cluster takes what the other p − 1 cannot hold, and leaves
 * what they need. The master does not imply this, since it can mix clusters that are too light with full ones.
 */
export function loadRange(instance: CpmpInstance): LoadRange {
  const { demands, minLoad, p, space } = instance;
  const limits = loadLimits(instance);
  const demand = total(demands);
  const slack = loadTolerance * demand;
  const stated = minLoad * (1 - loadTolerance);
  const others = total(limits.toSorted().subarray(limits.length - (p - 1)));
  // A limit below half the mean load seldom binds.
  const implied = demand - others - slack;
  const isWorthwhile = implied > demand / (2 * p) && space.clientCount * space.siteCount <= fewPairs;
  return {
    least: isWorthwhile ? Math.max(stated, implied) : stated,
    most: stated > 0 ? limits.map((limit) => Math.min(limit, demand - (p - 1) * stated + slack)) : limits,
  };
}
