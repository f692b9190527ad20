import type { Verdict } from "../../framework/verdict.js";
import { activityName, type Mode, type Project, type Schedule } from "./instance.js";
import { executableModes } from "./timing.js";

/** Recomputes the makespan and feasibility from the project alone. */
export function check(project: Project, schedule: Schedule): Verdict {
  const malformed = shapeViolation(project, schedule);
  if (malformed) return { objective: NaN, violations: [malformed] };

  const { activities, capacities, budgets } = project;
  const { starts } = schedule;
  const modes = chosenModes(project, schedule);
  const finishes = finishTimes(project, schedule);
  const violations: string[] = [];
  for (const [k, { successors }] of activities.entries()) {
    for (const next of successors.filter((next) => starts[next] < finishes[k])) {
      violations.push(
        `The schedule starts ${activityName(project, next)} at ${starts[next]}, ` +
          `but its predecessor ${activityName(project, k)} runs until ${finishes[k]}.`,
      );
    }
  }
  for (const [resource, capacity] of capacities.entries()) {
    const [time, units] = usageOverTime(project, schedule, resource).find((step) => step[1] > capacity) ?? [];
    if (time === undefined) continue;
    violations.push(
      `At time ${time}, ${units} units of R ${resource + 1} are in use, but there are ${capacity}.`,
    );
  }
  for (const [resource, budget] of budgets.entries()) {
    const spent = modes.reduce((total, { costs }) => total + costs[resource], 0);
    if (spent > budget)
      violations.push(`The modes use ${spent} of N ${resource + 1}, but the budget is ${budget}.`);
  }
  return { objective: Math.max(...finishes), violations };
}

export function chosenModes({ activities }: Project, { modes }: Schedule): Mode[] {
  return modes.map((mode, k) => activities[k].modes[mode]);
}

export function finishTimes(project: Project, schedule: Schedule): number[] {
  return chosenModes(project, schedule).map(({ duration }, k) => schedule.starts[k] + duration);
}

/** The units of a renewable resource that are in use from each time at which an activity starts or finishes. */
export function usageOverTime(project: Project, schedule: Schedule, resource: number): [number, number][] {
  const changes = new Map<number, number>();
  for (const [k, { duration, demands }] of chosenModes(project, schedule).entries()) {
    const start = schedule.starts[k];
    changes.set(start, (changes.get(start) ?? 0) + demands[resource]);
    changes.set(start + duration, (changes.get(start + duration) ?? 0) - demands[resource]);
  }
  const steps = [...changes].sort((a, b) => a[0] - b[0]);
  for (let k = 1; k < steps.length; k++) steps[k][1] += steps[k - 1][1];
  return steps;
}

function shapeViolation(project: Project, { modes, starts }: Schedule): string | undefined {
  const { activities } = project;
  if (modes.length !== activities.length || starts.length !== activities.length) {
    return `The schedule has ${modes.length} modes and ${starts.length} starts for ${activities.length} activities.`;
  }
  for (const [k, { modes: choices }] of activities.entries()) {
    const name = activityName(project, k);
    if (!choices[modes[k]])
      return `The mode of ${name} is ${modes[k]}, but it has modes 0 to ${choices.length - 1}.`;
    if (!(starts[k] >= 0)) return `The start of ${name} is ${starts[k]}, but the project begins at 0.`;
  }
  return undefined;
}

/** An activity that no mode can carry out, or a budget that even the cheapest modes exceed. */
export function infeasibility(project: Project): string | undefined {
  const modes = executableModes(project);
  const stuck = modes.findIndex((list) => list.length === 0);
  if (stuck >= 0)
    return `Every mode of ${activityName(project, stuck)} exceeds the capacity of a renewable resource.`;
  for (const [resource, budget] of project.budgets.entries()) {
    const least = modes.reduce(
      (total, list) => total + Math.min(...list.map(({ costs }) => costs[resource])),
      0,
    );
    if (least > budget)
      return `The cheapest modes use ${least} of N ${resource + 1}, but the budget is ${budget}.`;
  }
  return undefined;
}
