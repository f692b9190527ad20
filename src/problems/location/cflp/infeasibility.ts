import { total } from "../../../collections/arrays.js";
import { figure } from "../../../io/wording.js";
import { loadTolerance } from "../../../runtime/tolerances.js";
import { loadLimits } from "../cpmp/index.js";
import { serviceInfeasibility } from "../shared/infeasibility/explain.js";
import { clientName } from "../shared/validate.js";
import type { CflpInstance } from "./instance.js";

/** A reason, seen before any method runs, why the instance has no solution. */
export function infeasibility(instance: CflpInstance): string | undefined {
  const { demands, minLoad, openRange } = instance;
  const limits = loadLimits(instance);
  return (
    tooLittleRoom(instance, limits) ??
    tooLittleDemand(instance, limits) ??
    serviceInfeasibility({
      ...instance,
      p: openRange.most,
      pName: "--max-sites",
      loads: { demands, limits, least: minLoad },
    })
  );
}

function tooLittleRoom(instance: CflpInstance, limits: Float64Array): string | undefined {
  const { demands, capacities, openRange } = instance;
  const sorted = limits.toSorted();
  const client = demands.findIndex((demand) => demand > sorted[sorted.length - 1]);
  if (client >= 0) {
    const largest = figure(capacities.reduce((most, capacity) => Math.max(most, capacity)));
    return `The demand of ${clientName(instance, client)} is ${figure(demands[client])}, more than any site can hold: the largest capacity is ${largest}. A client has one site, so split it into several or raise a capacity.`;
  }
  const demand = total(demands);
  const room = total(sorted.subarray(-openRange.most));
  if (demand <= room * (1 + loadTolerance)) return undefined;
  const [sites, remedy] =
    openRange.most < limits.length
      ? [
          openRange.most === 1 ? "the largest site" : `the ${openRange.most} largest sites`,
          "Raise --max-sites or the capacities.",
        ]
      : ["all sites together", "Add sites, or raise the capacities."];
  return `Total demand is ${figure(demand)}, but ${sites} can hold only ${figure(Number(room.toPrecision(8)))}. ${remedy}`;
}

function tooLittleDemand(
  { demands, minLoad, mustOpen, openRange }: CflpInstance,
  limits: Float64Array,
): string | undefined {
  const count = Math.max(openRange.fewest, mustOpen.length);
  const least = minLoad * (1 - loadTolerance);
  const need = `At least ${count} of the sites must open, with a minimum load of ${figure(minLoad)} each`;
  const remedy = `Lower the minimum load${count > 1 ? ", or require fewer sites" : ""}.`;
  if (total(demands) < count * least)
    return `${need}, but total demand is only ${figure(total(demands))}. ${remedy}`;
  const roomy = limits.filter((limit) => limit >= least).length;
  return roomy < count ? `${need}, but only ${roomy} can hold that much. ${remedy}` : undefined;
}
