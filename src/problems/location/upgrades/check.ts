import { total } from "../../../collections/arrays.js";
import type { Verdict } from "../../../framework/verdict.js";
import { roundingTolerance } from "../../../runtime/tolerances.js";
import {
  fastestPaths,
  nodeName,
  type UpgradesInstance,
  type UpgradesSolution,
  withinLimit,
} from "./instance.js";

/** Recomputes routes, cost and feasibility from the instance alone. */
export function check(instance: UpgradesInstance, solution: UpgradesSolution): Verdict {
  const malformed = shapeViolation(instance, solution);
  if (malformed) return { objective: NaN, violations: [malformed] };

  const { p, budget, demands, tails, costs, limits } = instance;
  const { medians, assignment, upgrades } = solution;
  const name = (node: number): string => nodeName(instance, node);
  const violations: string[] = [];
  if (medians.length !== p) violations.push(`There are ${medians.length} medians, but p is ${p}.`);
  if (new Set(medians).size < medians.length) violations.push("The medians list a node twice.");

  const falls = new Float64Array(costs.length);
  for (const { arc, amount } of upgrades) falls[arc] += amount;
  const spent = total(falls);
  if (spent > budget * (1 + roundingTolerance))
    violations.push(`The upgrades take ${spent}, but the budget is ${budget}.`);
  falls.forEach((fall, arc) => {
    if (fall >= 0 && fall <= limits[arc] * (1 + roundingTolerance)) return;
    violations.push(`The cost of arc ${arc} falls by ${fall}, which is not from 0 to ${limits[arc]}.`);
  });

  const paths = fastestPaths(instance);
  const first = Array.from(demands, () => ({ median: -1, time: Infinity, toll: Infinity }));
  let objective = 0;
  for (const median of [...new Set(medians)].sort((a, b) => a - b)) {
    const { distances, tolls, lastArcs } = paths.from(median);
    for (let node = 0; node < demands.length; node++) {
      const [time, toll] = [distances[node], tolls[node]];
      if (time < first[node].time || (time === first[node].time && toll < first[node].toll)) {
        first[node] = { median, time, toll };
      }
      if (assignment[node] !== median) continue;
      for (let arc = lastArcs[node]; arc >= 0; arc = lastArcs[tails[arc]]) {
        objective += demands[node] * (costs[arc] - falls[arc]);
      }
    }
  }
  first.forEach(({ median }, node) => {
    if (median < 0) violations.push(`No median has a path to ${name(node)}${withinLimit(instance)}.`);
    else if (median !== assignment[node]) {
      violations.push(
        `The solution serves ${name(node)} from ${name(assignment[node])}, but ${name(median)} reaches it first.`,
      );
    }
  });
  return { objective, violations };
}

function shapeViolation(
  { demands, costs }: UpgradesInstance,
  solution: UpgradesSolution,
): string | undefined {
  const { medians, assignment, upgrades } = solution;
  if (assignment.length !== demands.length) {
    return `The assignment has ${assignment.length} entries, but the instance has ${demands.length} nodes.`;
  }
  const node = [...medians, ...assignment].find((each) => demands[each] === undefined);
  if (node !== undefined)
    return `The solution uses node ${node}, but the nodes are numbered 0 to ${demands.length - 1}.`;
  const stray = upgrades.find(({ arc }) => costs[arc] === undefined);
  return (
    stray && `The solution upgrades arc ${stray.arc}, but there are ${costs.length} arcs, numbered from 0.`
  );
}
