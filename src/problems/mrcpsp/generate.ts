import { z } from "zod";
import { defineGenerator, type Generator } from "../../framework/problem.js";
import { InputError } from "../../runtime/errors.js";
import type { Random } from "../../runtime/random.js";
import { type Activity, largestAmount, type Mode, mostActivities, type Project } from "./instance.js";
import { writePsplib } from "./psplib.js";

export const stretchFactor = z.number().min(1).max(1e6);
const strength = z.number().min(0).max(1).default(0.5);

const parameters = z.object({
  activities: z
    .int()
    .min(1)
    .max(mostActivities - 2)
    .default(20)
    .describe("activities, besides the two dummies"),
  modes: z.int().min(1).max(20).default(3).describe("modes of each activity"),
  renewable: z.int().min(0).max(20).default(2).describe("renewable resources"),
  nonrenewable: z.int().min(0).max(20).default(2).describe("non-renewable resources"),
  capacity: strength.describe("from 0, room for one activity, to 1, the peak of the earliest-start schedule"),
  budget: strength.describe("from 0, enough for the cheapest modes, to 1, enough for the dearest"),
});

export const generators: Record<string, Generator> = {
  random: defineGenerator({
    summary:
      "Durations and requests from 1 to 10, faster modes needing more (after Kolisch, Sprecher and Drexl 1995)",
    parameters,
    generate: (given, random) => writePsplib(randomProject(given, random)),
  }),
  "long-durations": defineGenerator({
    summary: "The same, with half of the activities stretched (Gnägi, Rihm, Zimmermann and Trautmann 2019)",
    parameters: parameters.extend({
      stretch: stretchFactor.default(25).describe("the least factor of a stretch"),
    }),
    generate: (given, random) => writePsplib(stretch(randomProject(given, random), given.stretch, random)),
  }),
};

/** Multiplies the durations of a random half of the activities that take time, each by `factor` + U(0, 1). */
export function stretch(project: Project, factor: number, random: Random): Project {
  const real = project.activities.filter(({ modes }) => modes.some(({ duration }) => duration > 0));
  const chosen = new Set(random.shuffle(real).slice(0, Math.ceil(real.length / 2)));
  const activities = project.activities.map((activity) => {
    if (!chosen.has(activity)) return activity;
    const times = factor + random.next();
    const modes = activity.modes.map((mode) => ({ ...mode, duration: Math.round(times * mode.duration) }));
    if (modes.every(({ duration }) => duration <= largestAmount)) return { ...activity, modes };
    throw new InputError(`A stretch of ${factor} takes a duration beyond ${largestAmount}. Lower it.`);
  });
  return { ...project, activities };
}

function randomProject(given: z.output<typeof parameters>, random: Random): Project {
  const list = <Item>(length: number, item: (k: number) => Item): Item[] =>
    Array.from({ length }, (_, k) => item(k));
  const rising = (): number[] => list(given.modes, () => random.integer(1, 10)).sort((a, b) => a - b);
  const randomModes = (): Mode[] => {
    const requests = list(given.renewable + given.nonrenewable, () => rising().reverse());
    return rising().map((duration, m) => {
      const row = requests.map((falling) => falling[m]);
      return { duration, demands: row.slice(0, given.renewable), costs: row.slice(given.renewable) };
    });
  };
  const dummy = {
    duration: 0,
    demands: list(given.renewable, () => 0),
    costs: list(given.nonrenewable, () => 0),
  };
  const activities = randomNetwork(given.activities, random).map((successors, k) => ({
    modes: k === 0 || k > given.activities ? [dummy] : randomModes(),
    successors,
  }));
  const between = (low: number, high: number, share: number): number =>
    Math.round(low + share * (high - low));
  return {
    activities,
    capacities: list(given.renewable, (resource) => {
      const least = Math.max(...activities.map(({ modes }) => modes[modes.length - 1].demands[resource]));
      return between(least, peakDemand(activities, resource), given.capacity);
    }),
    budgets: list(given.nonrenewable, (resource) => {
      const spent = (mode: number): number =>
        activities.reduce((total, { modes }) => total + (modes[mode] ?? dummy).costs[resource], 0);
      return between(spent(given.modes - 1), spent(0), given.budget);
    }),
  };
}

/** Successor lists in topological order, between two dummies. Three activities open the project; the rest follow one or two. */
function randomNetwork(count: number, random: Random): number[][] {
  const successors = Array.from({ length: count + 2 }, (): number[] => []);
  const reach = Math.ceil(2 * Math.sqrt(count));
  for (let k = 1; k <= count; k++) {
    const earlier = (): number => (k <= 3 ? 0 : random.integer(Math.max(1, k - reach), k - 1));
    for (const before of new Set([earlier(), earlier()])) successors[before].push(k);
  }
  for (let k = 1; k <= count; k++) if (successors[k].length === 0) successors[k].push(count + 1);
  return successors;
}

/** The most units in use when every activity starts as early as it can in its first mode. */
function peakDemand(activities: readonly Activity[], resource: number): number {
  const starts = activities.map(() => 0);
  const usage: number[] = [];
  for (const [k, { modes, successors }] of activities.entries()) {
    const finish = starts[k] + modes[0].duration;
    for (let time = starts[k]; time < finish; time++)
      usage[time] = (usage[time] ?? 0) + modes[0].demands[resource];
    for (const next of successors) starts[next] = Math.max(starts[next], finish);
  }
  return usage.reduce((a, b) => Math.max(a, b));
}
