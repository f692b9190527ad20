import { type Project, predecessorsOf, type Schedule, topologicalOrder } from "../instance.js";
import { executableModes, type NumberedMode, type Timing, timingOf } from "../timing.js";

/** A project as the searches see it, without the modes and budgets that cannot matter. */
export interface Network extends Timing {
  /** By activity, from the shortest mode up. Costs are those of `budgets`. */
  readonly modes: readonly (readonly NumberedMode[])[];
  readonly capacities: readonly number[];
  readonly budgets: readonly number[];
  readonly successors: readonly (readonly number[])[];
  readonly predecessors: readonly (readonly number[])[];
  /** Each activity after its predecessors. */
  readonly order: readonly number[];
}

/** The reduction of Sprecher, Hartmann and Drexl (1997): drops budgets that any modes meet, then inefficient modes. */
export function networkOf(project: Project): Network {
  const executable = executableModes(project);
  const binding = [...project.budgets.keys()].filter(
    (k) =>
      executable.reduce((total, list) => total + Math.max(...list.map(({ costs }) => costs[k])), 0) >
      project.budgets[k],
  );
  const modes = executable.map((list) =>
    efficient(
      list.map(({ index, duration, demands, costs }) => ({
        index,
        duration,
        demands,
        costs: binding.map((k) => costs[k]),
      })),
    ),
  );
  return {
    ...timingOf(project, modes),
    modes,
    capacities: project.capacities,
    budgets: binding.map((k) => project.budgets[k]),
    successors: project.activities.map(({ successors }) => successors),
    predecessors: predecessorsOf(project),
    order: topologicalOrder(project),
  };
}

/** Leaves out each mode that another equals or beats in every respect; of equal modes the first stays. */
function efficient(modes: readonly NumberedMode[]): NumberedMode[] {
  const covers = (a: NumberedMode, b: NumberedMode): boolean =>
    a.duration <= b.duration && atMost(a.demands, b.demands) && atMost(a.costs, b.costs);
  return modes
    .filter(
      (mode) =>
        !modes.some((other) => covers(other, mode) && (other.index < mode.index || !covers(mode, other))),
    )
    .sort((a, b) => a.duration - b.duration);
}

function atMost(some: readonly number[], others: readonly number[]): boolean {
  for (let k = 0; k < some.length; k++) if (some[k] > others[k]) return false;
  return true;
}

export function scheduleOf(modes: readonly NumberedMode[], finishes: ArrayLike<number>): Schedule {
  return {
    modes: modes.map(({ index }) => index),
    starts: modes.map(({ duration }, k) => finishes[k] - duration),
  };
}
