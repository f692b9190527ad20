import { clientName, siteName } from "../location/validate.js";
import { figure } from "../wording.js";
import { type CpmpInstance, costFunction, loadLimits, loadTolerance } from "./instance.js";

/** A reason, seen without any search, why the instance has no solution. */
export function infeasibility(instance: CpmpInstance): string | undefined {
  return (
    oversizedClient(instance) ?? totalLoad(instance) ?? requiredSites(instance) ?? strandedClient(instance)
  );
}

function oversizedClient(instance: CpmpInstance): string | undefined {
  const { demands, capacities, p } = instance;
  const largest = capacities.reduce((most, capacity) => Math.max(most, capacity), 0);
  const limit = largest * (1 + loadTolerance);
  const client = demands.findIndex((demand) => demand > limit);
  if (client >= 0) {
    const demand = `The demand of ${clientName(instance, client)} is ${figure(demands[client])}`;
    return `${demand}, more than any site can hold: the largest capacity is ${figure(largest)}.`;
  }
  // No more than k clients with over 1 / (k + 1) of the capacity fit in one site.
  for (let k = 1; k <= 3; k++) {
    const count = demands.reduce((total, demand) => total + Number(demand * (k + 1) > limit), 0);
    if (count <= k * p) continue;
    const each = `${count} clients have a demand above ${figure(largest / (k + 1))}`;
    return `${each}. A site holds at most ${k} of them, so ${p} medians hold at most ${k * p}.`;
  }
  return undefined;
}

function totalLoad(instance: CpmpInstance): string | undefined {
  const { demands, capacities, p, minLoad } = instance;
  const total = (values: Float64Array): number => values.reduce((sum, value) => sum + value, 0);
  const demand = total(demands);
  const supply = total(capacities.toSorted().subarray(-p));
  if (demand > supply * (1 + loadTolerance)) {
    const excess = `Total demand is ${figure(demand)}, which is ${figure(demand - supply)} more than`;
    return `${excess} the ${p} largest capacities together (${figure(supply)}). Raise p or the capacities.`;
  }
  if (demand < p * minLoad * (1 - loadTolerance)) {
    const need = `${p} medians with a minimum load of ${figure(minLoad)} need a demand of ${figure(p * minLoad)}`;
    return `${need}, but there is only ${figure(demand)}. Lower p or the minimum load.`;
  }
  const roomy = capacities.filter(
    (capacity) => capacity * (1 + loadTolerance) >= minLoad * (1 - loadTolerance),
  );
  if (roomy.length >= p) return undefined;
  return `Only ${roomy.length} sites have the capacity for the minimum load of ${figure(minLoad)}, but p is ${p}.`;
}

function requiredSites(instance: CpmpInstance): string | undefined {
  const { mustOpen, p, demands } = instance;
  if (mustOpen.length > p) return `${mustOpen.length} sites must be open, but p is only ${p}.`;
  if (!instance.selfService) return undefined;
  const limits = loadLimits(instance);
  const cost = costFunction(instance);
  const servesItself = (site: number): boolean =>
    demands[site] <= limits[site] && cost(site, site) < Infinity;
  const unable = mustOpen.find((site) => !servesItself(site));
  if (unable !== undefined)
    return `The required median at ${siteName(instance, unable)} cannot serve itself.`;
  const able = limits.reduce((count, _, site) => count + Number(servesItself(site)), 0);
  return able >= p ? undefined : `Only ${able} sites can serve themselves, but p is ${p}.`;
}

function strandedClient(instance: CpmpInstance): string | undefined {
  const { space, demands } = instance;
  if (space.kind !== "matrix") return undefined;
  const limits = loadLimits(instance);
  for (let client = 0; client < space.clientCount; client++) {
    const row = space.values.subarray(client * space.siteCount, (client + 1) * space.siteCount);
    if (row.some((distance, site) => distance < Infinity && limits[site] >= demands[client])) continue;
    return `No site that may serve ${clientName(instance, client)} can hold its demand of ${figure(demands[client])}.`;
  }
  return undefined;
}
