import { serviceInfeasibility } from "../shared/infeasibility/explain.js";
import type { PqInstance } from "./instance.js";

/**
 * Why forbidden pairs or the sites that must be open leave no solution. Coherence is never the cause, since a client
 * may take both services from its upper site.
 */
export function infeasibility({ space, clientIds, siteIds, p, q, mustOpen }: PqInstance): string | undefined {
  const places = { space, clientIds, siteIds };
  // Only p of the sites that must be open can do without the upper service.
  const quota = mustOpen.length > p ? { sites: mustOpen, least: mustOpen.length - p } : undefined;
  return (
    serviceInfeasibility({ ...places, p: p + q, pName: "p + q", mustOpen }) ??
    serviceInfeasibility({ ...places, p: q, pName: "q", mustOpen: [], quota })
  );
}
