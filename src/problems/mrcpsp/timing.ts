import { type Mode, type Project, topologicalOrder } from "./instance.js";

/** A mode, with its place among those of its activity. */
export interface NumberedMode extends Mode {
  readonly index: number;
}

/** By activity, the modes that stay within every capacity. A mode that takes no time holds nothing. */
export function executableModes({ activities, capacities }: Project): NumberedMode[][] {
  return activities.map(({ modes }) =>
    modes
      .map((mode, index) => ({
        ...mode,
        index,
        demands: mode.duration > 0 ? mode.demands : capacities.map(() => 0),
      }))
      .filter(({ demands }) => demands.every((demand, resource) => demand <= capacities[resource])),
  );
}

/** What the precedences alone say about time, with every activity in its shortest mode. */
export interface Timing {
  /** By activity. */
  readonly shortest: readonly number[];
  readonly longest: readonly number[];
  /** By activity, the least time before its start. */
  readonly heads: readonly number[];
  /** By activity, the least time after its finish. */
  readonly tails: readonly number[];
  readonly criticalPath: number;
  /** Long enough to do the activities one at a time, in any modes. */
  readonly horizon: number;
}

export function timingOf(project: Project, modes: readonly (readonly Mode[])[]): Timing {
  const { activities } = project;
  const durations = modes.map((list) => list.map(({ duration }) => duration));
  const shortest = durations.map((list) => Math.min(...list));
  const longest = durations.map((list) => Math.max(...list));
  const heads = activities.map(() => 0);
  const tails = activities.map(() => 0);
  const order = topologicalOrder(project);
  for (const k of order) {
    for (const next of activities[k].successors) heads[next] = Math.max(heads[next], heads[k] + shortest[k]);
  }
  for (const k of order.toReversed()) {
    for (const next of activities[k].successors) tails[k] = Math.max(tails[k], shortest[next] + tails[next]);
  }
  const criticalPath = Math.max(...heads.map((head, k) => head + shortest[k]));
  return {
    shortest,
    longest,
    heads,
    tails,
    criticalPath,
    horizon: longest.reduce((total, time) => total + time),
  };
}
