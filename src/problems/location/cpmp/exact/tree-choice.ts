import type { CpmpInstance } from "../instance.js";
import { clusterSize } from "../size.js";
import type { ProofOptions } from "./search-context.js";

/** With more clients than this to a median, columns converge too slowly. */
export const largestColumn = 50;

const tuning = {
  /** With fewer clients to a median than this, or with more medians, columns are always the faster. */
  smallestCluster: 4,
  mostMedians: 30,
  /** The sites get half the time while the sets of p sites number up to 10 to this power, and ever less beyond. */
  fewSets: 6,
};

/**
 * The share of the time that the tree over sites gets beside the one over columns. With few medians either may be a
 * hundred times as fast as the other, and nothing in the data says which.
 */
export function siteTreeShare(instance: CpmpInstance, { tree, counts = [] }: ProofOptions): number {
  const { space, p, mustOpen } = instance;
  const size = clusterSize(instance);
  if (tree === "columns" || counts.length > 0) return 0;
  if (tree === "sites" || size > largestColumn) return 1;
  if (tree !== "auto" || p > tuning.mostMedians || size < tuning.smallestCluster) return 0;
  let digits = 0;
  for (let k = 0; k < p - mustOpen.length; k++)
    digits += Math.log10((space.siteCount - mustOpen.length - k) / (k + 1));
  return Math.min(1, tuning.fewSets / digits) ** 2 / 2;
}
