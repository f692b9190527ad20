import { total } from "../../../collections/arrays.js";
import { figure } from "../../../io/wording.js";
import { loadTolerance } from "../../../runtime/tolerances.js";
import { serviceInfeasibility } from "../shared/infeasibility/explain.js";
import { clientName, siteName } from "../shared/validate.js";
import { type CpmpInstance, costFunction, loadLimits } from "./instance.js";

/** The count of large clients is tried down to those of which a site holds this many. */
const mostSharing = 3;

/** A reason, seen before any method runs, why the instance has no solution. */
export function infeasibility(instance: CpmpInstance): string | undefined {
  const { demands, minLoad } = instance;
  return (
    oversizedClient(instance) ??
    totalLoad(instance) ??
    leastLoads(instance) ??
    selfServingSites(instance) ??
    serviceInfeasibility({ ...instance, loads: { demands, limits: loadLimits(instance), least: minLoad } })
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
  for (let k = 1; k <= mostSharing; k++) {
    const count = demands.reduce((total, demand) => total + Number(demand * (k + 1) > limit), 0);
    if (count <= k * p) continue;
    const each = `${count} clients have a demand above ${figure(largest / (k + 1))}`;
    return `${each}. A site holds at most ${k} of them, so ${p} medians hold at most ${k * p}.`;
  }
  return undefined;
}

function totalLoad(instance: CpmpInstance): string | undefined {
  const { demands, capacities, p } = instance;
  const demand = total(demands);
  const supply = total(capacities.toSorted().subarray(-p));
  if (demand > supply * (1 + loadTolerance)) {
    const excess = `Total demand is ${figure(demand)}, which is ${figure(demand - supply)} more than`;
    return `${excess} the ${p} largest capacities together (${figure(supply)}). Raise p or the capacities.`;
  }
  const usable = total(loadLimits(instance).sort().subarray(-p));
  if (demand <= usable * (1 + loadTolerance)) return undefined;
  const hold = `Demands are whole numbers, so the ${p} largest capacities hold only ${figure(usable)}`;
  return `${hold} of the total demand of ${figure(demand)}. Raise p or the capacities.`;
}

function leastLoads({ demands, capacities, p, minLoad }: CpmpInstance): string | undefined {
  if (minLoad === 0) return undefined;
  const remedy = "Lower p or the minimum load.";
  const demand = total(demands);
  const slack = minLoad * (1 - loadTolerance);
  const whole = demands.every(Number.isInteger);
  const least = whole ? Math.ceil(slack) : slack;
  if (demand < p * least) {
    const needed = p * (whole ? Math.ceil(minLoad) : minLoad);
    const need = `${p} medians with a minimum load of ${figure(minLoad)} need a demand of ${figure(needed)}`;
    return `${need}, but there is only ${figure(demand)}. ${remedy}`;
  }
  const loaded = demands.filter((each) => each > 0).length;
  if (loaded < p)
    return `Each of the ${p} medians needs a load, but the clients with any demand number only ${loaded}. ${remedy}`;
  const roomy = capacities.filter((capacity) => capacity * (1 + loadTolerance) >= least);
  if (roomy.length >= p) return undefined;
  return `Only ${roomy.length} sites have the capacity for the minimum load of ${figure(minLoad)}, but p is ${p}.`;
}

function selfServingSites(instance: CpmpInstance): string | undefined {
  const { mustOpen, p, demands } = instance;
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
