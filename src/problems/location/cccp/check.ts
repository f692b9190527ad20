import type { Verdict } from "../../../framework/verdict.js";
import { figure } from "../../../io/wording.js";
import { loadTolerance } from "../../../runtime/tolerances.js";
import type { CccpInstance, CccpSolution } from "./instance.js";

/** Recomputes cost and feasibility from the instance alone. */
export function check(instance: CccpInstance, solution: CccpSolution): Verdict {
  const { space, p, demands, capacities } = instance;
  const { clientCount, clients, dimension } = space;
  const { assignment } = solution;
  const malformed = (violation: string): Verdict => ({ objective: NaN, violations: [violation] });
  if (assignment.length !== clientCount) {
    return malformed(
      `The assignment has ${assignment.length} entries, but the instance has ${clientCount} points.`,
    );
  }
  const stray = assignment.findIndex((cluster) => !Number.isInteger(cluster) || cluster < 0 || cluster >= p);
  if (stray >= 0) {
    return malformed(
      `The solution uses cluster ${assignment[stray]}, but the clusters are numbered 0 to ${p - 1}.`,
    );
  }

  const centres = centroids(instance, solution);
  const loads = new Float64Array(p);
  let objective = 0;
  for (let point = 0; point < clientCount; point++) {
    const centre = centres[assignment[point]];
    let squared = 0;
    for (let axis = 0; axis < dimension; axis++)
      squared += (clients[point * dimension + axis] - centre[axis]) ** 2;
    objective += Math.sqrt(squared);
    loads[assignment[point]] += demands[point];
  }
  const violations: string[] = [];
  for (const [cluster, load] of loads.entries()) {
    if (Number.isNaN(centres[cluster][0])) violations.push(`Cluster ${cluster} is empty.`);
    if (load > capacities[0] * (1 + loadTolerance)) {
      violations.push(
        `The load of cluster ${cluster} is ${figure(load)}, above the capacity of ${figure(capacities[0])}.`,
      );
    }
  }
  return { objective, violations };
}

/** The mean of each cluster's points; NaN for an empty cluster. */
export function centroids(
  { space: { clients, dimension }, p }: CccpInstance,
  { assignment }: CccpSolution,
): number[][] {
  const sums = Array.from({ length: p }, () => new Array<number>(dimension).fill(0));
  const sizes = new Int32Array(p);
  for (let point = 0; point < assignment.length; point++) {
    sizes[assignment[point]]++;
    for (let axis = 0; axis < dimension; axis++)
      sums[assignment[point]][axis] += clients[point * dimension + axis];
  }
  return sums.map((sum, cluster) => sum.map((total) => total / sizes[cluster]));
}
