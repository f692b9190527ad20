import { quoted } from "../../io/text.js";

/** One of several objectives, as Gurobi and CPLEX write them. Those of one priority are added up by weight. */
export interface RankedObjective {
  readonly name: string;
  readonly priority: number;
  readonly weight: number;
}

/** Why these objectives are not one weighted sum, if they are not. */
export function priorityFault(objectives: readonly RankedObjective[]): string | undefined {
  if (objectives.every(({ priority }) => priority === objectives[0].priority)) return undefined;
  const names = objectives.toSorted((a, b) => b.priority - a.priority).map(({ name }) => quoted(name));
  return (
    `The file has multiple objectives with different priorities (${names.join(", ")}), and such a hierarchical ` +
    "multi-objective model is not supported. Solve for the first alone, hold its value by a constraint, and go on " +
    "to the next; or give all one priority, to optimise their weighted sum."
  );
}
