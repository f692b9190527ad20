import type { Verdict } from "../../../framework/verdict.js";
import { distanceFunction, type Space } from "../../../geometry/space.js";
import type { Located } from "./output.js";
import { clientName, siteName } from "./validate.js";

/** Open sites, and the site that serves each client. */
interface ServiceSolution {
  readonly medians: readonly number[];
  readonly assignment: readonly number[];
}

/** Recomputes the cost of a solution, and checks every rule of a location instance but those on loads. */
export function checkService(instance: Located, solution: ServiceSolution): Verdict {
  const malformed = shapeViolation(instance, solution);
  if (malformed) return { objective: NaN, violations: [malformed] };

  const { space, p, openingCosts, selfService, mustOpen = [] } = instance;
  const { medians, assignment } = solution;
  const weights = instance.weighted ? instance.demands : undefined;
  const distance = distanceFunction(space);
  const violations: string[] = [];
  const isOpen = new Uint8Array(space.siteCount);
  const forbidden = whyForbidden(space);
  let objective = 0;

  if (p !== undefined && medians.length !== p)
    violations.push(`There are ${medians.length} medians, but p is ${p}.`);
  for (const site of medians) {
    if (isOpen[site]) violations.push(`The medians list ${siteName(instance, site)} twice.`);
    isOpen[site] = 1;
  }
  for (let client = 0; client < assignment.length; client++) {
    const site = assignment[client];
    const length = distance(client, site);
    if (!isOpen[site] || length === Infinity) {
      const fault = isOpen[site] ? forbidden : "which is not a median";
      violations.push(
        `The solution sends ${clientName(instance, client)} to ${siteName(instance, site)}, ${fault}.`,
      );
    }
    objective += weights && length < Infinity ? weights[client] * length : length;
  }
  for (let site = 0; site < isOpen.length; site++) {
    if (!isOpen[site]) continue;
    objective += openingCosts?.[site] ?? 0;
    if (selfService && assignment[site] !== site) {
      violations.push(`The median at ${siteName(instance, site)} does not serve itself.`);
    }
  }
  for (const site of mustOpen) {
    if (!isOpen[site])
      violations.push(`The medians leave out ${siteName(instance, site)}, which must be open.`);
  }
  return { objective, violations };
}

function shapeViolation({ space }: Located, { medians, assignment }: ServiceSolution): string | undefined {
  if (assignment.length !== space.clientCount) {
    return `The assignment has ${assignment.length} entries, but the instance has ${space.clientCount} clients.`;
  }
  const isStray = (site: number): boolean => !Number.isInteger(site) || site < 0 || site >= space.siteCount;
  const stray = medians.find(isStray) ?? assignment.find(isStray);
  if (stray === undefined) return undefined;
  return `The solution uses site ${stray}, but the sites are numbered 0 to ${space.siteCount - 1}.`;
}

/** What a violation says of a site that may not serve its client. */
export function whyForbidden({ maxDistance }: Space): string {
  return maxDistance === undefined
    ? "which is forbidden to it"
    : `which is not within the maximum distance of ${maxDistance}`;
}
