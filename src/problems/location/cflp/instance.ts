import { z } from "zod";
import { total } from "../../../collections/arrays.js";
import {
  type CpmpInstance,
  type CpmpSolution,
  createCpmp,
  loadLimits,
  type OpenRange,
} from "../cpmp/index.js";
import type { LocationData } from "../shared/data.js";
import { refuse, requireOpeningCosts } from "../shared/validate.js";

/** Open any number of sites in a range, and serve each client from one of them, within capacities, at least total cost. */
export interface CflpInstance extends CpmpInstance {
  readonly openRange: OpenRange;
  /** As the user gave it, which may be more than there are sites. */
  readonly maxSites?: number;
}

export type CflpSolution = CpmpSolution;

export const rangeSettings = {
  minSites: z.int().positive().optional().describe("the least number of sites to open"),
  maxSites: z.int().positive().optional().describe("the greatest number of sites to open"),
};

/** Opening costs decide how many sites open, so a p in the file has no say. The other defaults are the CPMP's. */
export function createCflp(
  data: LocationData,
  { minSites = 1, maxSites }: { minSites?: number; maxSites?: number },
): CflpInstance {
  const { siteCount } = data.space;
  const [least, greatest] = data.file ? ["--min-sites", "--max-sites"] : ['"minSites"', '"maxSites"'];
  if (minSites > siteCount)
    refuse(data, `${least} is ${minSites}, but there are only ${siteCount} sites. Lower it.`);
  if (maxSites !== undefined && minSites > maxSites)
    refuse(data, `${least} is ${minSites}, but ${greatest} is only ${maxSites}. Change either.`);
  const openRange = { fewest: minSites, most: Math.min(maxSites ?? siteCount, siteCount) };
  const instance = createCpmp({ ...data, p: 1 });
  requireOpeningCosts(data, "cpmp");
  const p = Math.max(minSites, instance.mustOpen.length, fewestForDemand(instance));
  return { ...instance, openRange, maxSites, p: Math.min(p, openRange.most) };
}

/** How many of the largest sites it takes to hold the total demand; all of them if they cannot. */
function fewestForDemand(instance: CpmpInstance): number {
  const limits = loadLimits(instance).sort().reverse();
  let count = 0;
  for (let missing = total(instance.demands); missing > 0 && count < limits.length; )
    missing -= limits[count++];
  return count;
}

/** The CPMP that opens exactly p of the same sites. */
export function withFixedCount(instance: CflpInstance, p = instance.p): CpmpInstance {
  return { ...instance, openRange: undefined, p };
}
