import { distanceFunction } from "../../geometry/space.js";
import { clientName, siteName } from "../location/validate.js";
import type { Verdict } from "../problem.js";
import { figure } from "../wording.js";
import { type CpmpInstance, type CpmpSolution, loadTolerance } from "./instance.js";

/** Recomputes cost and feasibility from the instance alone. */
export function check(instance: CpmpInstance, solution: CpmpSolution): Verdict {
  const malformed = shapeViolation(instance, solution);
  if (malformed) return { objective: NaN, violations: [malformed] };

  const { p, demands, capacities, minLoad } = instance;
  const { medians, assignment } = solution;
  const distance = distanceFunction(instance.space);
  const violations: string[] = [];
  const isOpen = new Uint8Array(instance.space.siteCount);
  const loads = new Float64Array(instance.space.siteCount);
  let objective = 0;

  if (medians.length !== p) violations.push(`There are ${medians.length} medians, but p is ${p}.`);
  for (const site of medians) {
    if (isOpen[site]) violations.push(`The medians list ${siteName(instance, site)} twice.`);
    isOpen[site] = 1;
  }
  for (let client = 0; client < assignment.length; client++) {
    const site = assignment[client];
    const length = distance(client, site);
    if (!isOpen[site] || length === Infinity) {
      const fault = isOpen[site] ? "which is forbidden to it" : "which is not a median";
      violations.push(
        `The solution sends ${clientName(instance, client)} to ${siteName(instance, site)}, ${fault}.`,
      );
    }
    loads[site] += demands[client];
    objective += instance.weighted ? demands[client] * length : length;
  }
  for (let site = 0; site < isOpen.length; site++) {
    if (!isOpen[site]) continue;
    objective += instance.openingCosts[site];
    const load = (): string => `The load of ${siteName(instance, site)} is ${figure(loads[site])}`;
    if (loads[site] > capacities[site] * (1 + loadTolerance)) {
      violations.push(`${load()}, above its capacity of ${figure(capacities[site])}.`);
    }
    if (loads[site] < minLoad * (1 - loadTolerance)) {
      violations.push(`${load()}, below the minimum of ${figure(minLoad)}.`);
    }
    if (instance.selfService && assignment[site] !== site) {
      violations.push(`The median at ${siteName(instance, site)} does not serve itself.`);
    }
  }
  for (const site of instance.mustOpen) {
    if (!isOpen[site])
      violations.push(`The medians leave out ${siteName(instance, site)}, which must be open.`);
  }
  return { objective, violations };
}

function shapeViolation({ space }: CpmpInstance, { medians, assignment }: CpmpSolution): string | undefined {
  if (assignment.length !== space.clientCount) {
    return `The assignment has ${assignment.length} entries, but the instance has ${space.clientCount} clients.`;
  }
  const isStray = (site: number): boolean => !Number.isInteger(site) || site < 0 || site >= space.siteCount;
  const stray = medians.find(isStray) ?? assignment.find(isStray);
  if (stray === undefined) return undefined;
  return `The solution uses site ${stray}, but the sites are numbered 0 to ${space.siteCount - 1}.`;
}
