import type { Verdict } from "../../../framework/verdict.js";
import { figure } from "../../../io/wording.js";
import { loadTolerance } from "../../../runtime/tolerances.js";
import { checkService } from "../shared/check.js";
import { siteName } from "../shared/validate.js";
import type { CpmpInstance, CpmpSolution } from "./instance.js";

/** Recomputes cost and feasibility from the instance alone. */
export function check(instance: CpmpInstance, solution: CpmpSolution): Verdict {
  const service = checkService(instance.openRange ? { ...instance, p: undefined } : instance, solution);
  if (Number.isNaN(service.objective)) return service;

  const { capacities, minLoad, openRange } = instance;
  const loads = siteLoads(instance, solution);
  const violations = [...service.violations];
  const count = solution.medians.length;
  if (openRange && (count < openRange.fewest || count > openRange.most)) {
    violations.push(
      `The number of open sites is ${count}, but must be from ${openRange.fewest} to ${openRange.most}.`,
    );
  }
  for (const site of solution.medians) {
    const load = (): string => `The load of ${siteName(instance, site)} is ${figure(loads[site])}`;
    if (loads[site] > capacities[site] * (1 + loadTolerance)) {
      violations.push(`${load()}, above its capacity of ${figure(capacities[site])}.`);
    }
    if (loads[site] < minLoad * (1 - loadTolerance)) {
      violations.push(`${load()}, below the minimum of ${figure(minLoad)}.`);
    }
  }
  return { objective: service.objective, violations };
}

/** By site, the demand that it serves. */
export function siteLoads({ space, demands }: CpmpInstance, { assignment }: CpmpSolution): Float64Array {
  const loads = new Float64Array(space.siteCount);
  for (let client = 0; client < assignment.length; client++) loads[assignment[client]] += demands[client];
  return loads;
}
