import { z } from "zod";
import { InputError, type Place } from "../../runtime/errors.js";

/** One way to carry out an activity. */
export interface Mode {
  readonly duration: number;
  /** By renewable resource: the units held from start to finish. */
  readonly demands: readonly number[];
  /** By non-renewable resource: the amount used up. */
  readonly costs: readonly number[];
}

export interface Activity {
  readonly name?: string;
  readonly modes: readonly Mode[];
  /** The activities that may start only once this one has finished. */
  readonly successors: readonly number[];
}

/** A project without cycles. All its numbers are whole. */
export interface Project {
  readonly activities: readonly Activity[];
  /** By renewable resource. */
  readonly capacities: readonly number[];
  /** By non-renewable resource. */
  readonly budgets: readonly number[];
}

/** For each activity its mode, from 0, and its start. */
export const schedule = z.object({ modes: z.array(z.int()), starts: z.array(z.int()) });
export type Schedule = z.output<typeof schedule>;

export const mostActivities = 10_000;
/** Of a duration, demand, cost, capacity or budget; their sums stay exact. */
export const largestAmount = 1e9;

const amount = z.int().min(0).max(largestAmount);
const amounts = z.array(amount).default([]);

export const projectInput = z.strictObject({
  activities: z
    .array(
      z.strictObject({
        name: z.string().optional(),
        modes: z.array(z.strictObject({ duration: amount, demands: amounts, costs: amounts })).min(1),
        successors: z.array(z.int().min(0)).default([]),
      }),
    )
    .min(1)
    .max(mostActivities),
  capacities: amounts,
  budgets: amounts,
});

/** Refuses a project whose parts do not fit together, and lists each precedence once. */
export function validateProject(project: Project, place?: Place): Project {
  const { activities, capacities, budgets } = project;
  for (const [k, { modes, successors }] of activities.entries()) {
    const refuse = (fault: string): never => {
      throw new InputError(`In ${activityName(project, k)}, ${fault}`, place);
    };
    const stray = successors.find((next) => next >= activities.length);
    if (stray !== undefined)
      refuse(`successor ${stray} is not one of the activities 0 to ${activities.length - 1}.`);
    for (const [m, { demands, costs }] of modes.entries()) {
      if (demands.length !== capacities.length) {
        refuse(`mode ${m} has ${demands.length} demands. Give ${capacities.length}, one for each capacity.`);
      }
      if (costs.length !== budgets.length) {
        refuse(`mode ${m} has ${costs.length} costs. Give ${budgets.length}, one for each budget.`);
      }
    }
  }
  const cycle = findCycle(project).map((k) => activityName(project, k));
  if (cycle.length > 0) {
    const shown = cycle.length > 12 ? [...cycle.slice(0, 10), "…"] : cycle;
    throw new InputError(
      `The precedences form a cycle: ${[...shown, cycle[0]].join(" → ")}. Remove one.`,
      place,
    );
  }
  const distinct = activities.map((activity) => ({
    ...activity,
    successors: [...new Set(activity.successors)],
  }));
  return { activities: distinct, capacities, budgets };
}

export function activityName({ activities }: Project, activity: number): string {
  return activities[activity].name ?? `activity ${activity}`;
}

export function predecessorsOf({ activities }: Project): number[][] {
  const predecessors = activities.map((): number[] => []);
  for (const [k, { successors }] of activities.entries())
    for (const next of successors) predecessors[next].push(k);
  return predecessors;
}

/** The activities, each after its predecessors. Those in or behind a cycle are missing. */
export function topologicalOrder(project: Project): number[] {
  const waiting = predecessorsOf(project).map((list) => list.length);
  const order = [...waiting.keys()].filter((k) => waiting[k] === 0);
  for (const k of order)
    for (const next of project.activities[k].successors) if (--waiting[next] === 0) order.push(next);
  return order;
}

/** Every activity that cannot be ordered has such a predecessor, so walking back among them must come round. */
function findCycle(project: Project): number[] {
  const ordered = new Set(topologicalOrder(project));
  const predecessors = predecessorsOf(project);
  const stuck = (k: number): boolean => !ordered.has(k);
  const walk: number[] = [];
  let at = [...predecessors.keys()].find(stuck);
  for (; at !== undefined && !walk.includes(at); at = predecessors[at].find(stuck)) walk.unshift(at);
  return at === undefined ? [] : walk.slice(0, walk.indexOf(at) + 1);
}
