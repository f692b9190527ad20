import { sharedFloats } from "../../../runtime/shared-memory.js";
import type { LocationData } from "../shared/data.js";
import { refuse, requireCapacities, requireP } from "../shared/validate.js";
import type { CpmpInstance } from "./instance.js";

/** Settles the defaults: unit demands, plain distances, and self-service wherever the clients are the sites. */
export function createCpmp(data: LocationData): CpmpInstance {
  const { clientCount, siteCount } = data.space;
  if (data.selfService && !data.sameSites) {
    refuse(data, "Self-service needs the clients to be the sites. Leave out --self-service.");
  }
  return {
    ...data,
    p: requireP(data),
    capacities: requireCapacities(data),
    demands: data.demands ?? sharedFloats(clientCount).fill(1),
    openingCosts: data.openingCosts ?? sharedFloats(siteCount),
    mustOpen: data.mustOpen ?? [],
    minLoad: data.minLoad ?? 0,
    selfService: data.selfService ?? data.sameSites,
    weighted: data.weighted ?? false,
  };
}
