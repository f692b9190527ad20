import { total } from "../../../collections/arrays.js";
import type { Verdict } from "../../../framework/verdict.js";
import { mayForbidPairs } from "../../../geometry/space.js";
import { figure } from "../../../io/wording.js";
import { loadTolerance } from "../../../runtime/tolerances.js";
import { whyForbidden } from "../shared/check.js";
import { serviceInfeasibility } from "../shared/infeasibility/explain.js";
import { clientName, siteName } from "../shared/validate.js";
import { fits, isAllowed, loadLimits, type MccpInstance, type MccpSolution } from "./instance.js";

/** Recomputes cost and feasibility from the instance alone. */
export function check(instance: MccpInstance, { medians, assignment }: MccpSolution): Verdict {
  const { space, p, types, capacities, places = {} } = instance;
  const { clientCount, siteCount } = space;
  const malformed = (violation: string): Verdict => ({ objective: NaN, violations: [violation] });
  if (assignment.length !== clientCount) {
    return malformed(
      `The assignment has ${assignment.length} entries, but the instance has ${clientCount} clients.`,
    );
  }
  const stray = medians.concat(assignment).find((site) => !(site >= 0 && site < siteCount));
  if (stray !== undefined) {
    return malformed(`The solution uses site ${stray}, but the sites are numbered 0 to ${siteCount - 1}.`);
  }

  const violations: string[] = [];
  const open = new Set(medians);
  const used = new Set(assignment);
  if (medians.length !== p) violations.push(`There are ${medians.length} medians, but p is ${p}.`);
  if (open.size < medians.length) violations.push("The medians list a site twice.");
  for (const site of open)
    if (!used.has(site)) violations.push(`The median at ${siteName(places, site)} serves no client.`);
  let objective = 0;
  for (const [client, site] of assignment.entries()) {
    if (!open.has(site) || !isAllowed(instance, client, site)) {
      const cause = open.has(site) ? whyForbidden(space) : "which is not a median";
      violations.push(
        `The solution sends ${clientName(places, client)} to ${siteName(places, site)}, ${cause}.`,
      );
    }
    objective += space.values[client * siteCount + site];
  }
  const limits = loadLimits(instance);
  for (const [at, load] of loadsOf(instance, assignment).entries()) {
    if (load <= limits[at]) continue;
    violations.push(
      `The load of ${siteName(places, Math.floor(at / types))} in type ${at % types} is ${figure(load)}, ` +
        `above its capacity of ${figure(capacities[at])}.`,
    );
  }
  return { objective, violations };
}

/** Laid out like `capacities`. */
export function loadsOf(
  { types, demands, capacities }: MccpInstance,
  assignment: readonly number[],
): Float64Array {
  const loads = new Float64Array(capacities.length);
  for (const [client, site] of assignment.entries()) {
    for (let type = 0; type < types; type++) loads[site * types + type] += demands[client * types + type];
  }
  return loads;
}

/** Too few clients, clients out of reach, one that fits nowhere, or more demand of one type than any p sites hold. */
export function infeasibility(instance: MccpInstance): string | undefined {
  const { space, p, types, demands, capacities } = instance;
  if (p > space.clientCount) {
    return `Each of the ${p} medians must serve a client, but there are only ${space.clientCount} clients.`;
  }
  const unreached =
    mayForbidPairs(space) && serviceInfeasibility({ ...instance.places, space, p, mustOpen: [] });
  if (unreached) return unreached;
  const limits = loadLimits(instance);
  for (let client = 0; client < space.clientCount; client++) {
    let site = 0;
    while (site < space.siteCount && !fits(instance, limits, client, site)) site++;
    if (site === space.siteCount)
      return `The demands of ${clientName(instance.places ?? {}, client)} exceed the capacities of every site${mayForbidPairs(space) ? " that may serve it" : ""}.`;
  }
  for (let type = 0; type < types; type++) {
    const ofType = (_: number, at: number): boolean => at % types === type;
    const demand = total(demands.filter(ofType));
    const capacity = total(capacities.filter(ofType).sort().subarray(-p));
    if (demand <= capacity * (1 + loadTolerance)) continue;
    return `The demand of type ${type} is ${figure(demand)}, but no ${p} sites hold more than ${figure(capacity)}.`;
  }
  return undefined;
}
