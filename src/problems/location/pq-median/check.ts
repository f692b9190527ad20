import type { Verdict } from "../../../framework/verdict.js";
import { checkService } from "../shared/check.js";
import { clientName, siteName } from "../shared/validate.js";
import type { PqInstance, PqSolution } from "./instance.js";

/** Each level as a p-median solution without opening costs, whose objectives are Z_A and Z_B. */
export function checkLevels(instance: PqInstance, solution: PqSolution): [lower: Verdict, upper: Verdict] {
  const level = { ...instance, p: undefined, openingCosts: undefined };
  const upper = { medians: solution.upperMedians, assignment: solution.upperAssignment };
  return [checkService(level, solution), checkService({ ...level, mustOpen: [] }, upper)];
}

/** Recomputes cost and feasibility from the instance alone. */
export function check(instance: PqInstance, solution: PqSolution): Verdict {
  const { p, q, weight, openingCosts } = instance;
  const { medians, upperMedians, assignment, upperAssignment } = solution;
  const [lower, upper] = checkLevels(instance, solution);
  const violations = [
    ...lower.violations,
    ...upper.violations.map((violation) => `Upper level: ${violation}`),
  ];
  if (Number.isNaN(lower.objective + upper.objective)) return { objective: NaN, violations };

  if (medians.length !== p + q)
    violations.push(`There are ${medians.length} medians, but p + q is ${p + q}.`);
  if (upperMedians.length !== q)
    violations.push(`There are ${upperMedians.length} upper medians, but q is ${q}.`);
  const open = new Set(medians);
  for (const site of upperMedians.filter((each) => !open.has(each))) {
    violations.push(`The upper median at ${siteName(instance, site)} is not among the medians.`);
  }
  const firstClients = new Map<number, number>();
  for (const [client, site] of assignment.entries()) {
    const first = firstClients.get(site) ?? client;
    firstClients.set(site, first);
    if (upperAssignment[first] === upperAssignment[client]) continue;
    violations.push(
      `The solution is not coherent: ${clientName(instance, first)} and ${clientName(instance, client)} share ` +
        `${siteName(instance, site)}, but go to different upper medians.`,
    );
  }
  const opening = medians.reduce((sum, site) => sum + openingCosts[site], 0);
  return { objective: opening + weight * lower.objective + (1 - weight) * upper.objective, violations };
}
