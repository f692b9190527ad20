import { groupBy } from "../collections/group-by.js";
import type { LineFigure } from "../framework/figure.js";
import { optimalityTolerance } from "../runtime/tolerances.js";
import { distribution, least, shareWithin } from "./statistics.js";
import type { Table } from "./table.js";

/** How far each method is from the best one on each trial (Dolan and Moré 2002). */
export interface Profile {
  /** "time" is the ratio to the fastest proof. "value" and "bound" are relative distances from the best. */
  readonly measure: "time" | "value" | "bound";
  /** For each method, its distance on each trial, or null where it has none. */
  readonly methods: readonly { readonly method: string; readonly distances: readonly (number | null)[] }[];
}

/** One method on one trial, such as an instance with a seed. A lower score is better, and null is none. */
export interface Entry {
  readonly trial: string;
  readonly method: string;
  readonly score: number | null;
}

const percentLimits = [0, 0.0001, 0.001, 0.01, 0.1];

const profileStyles = {
  time: { title: "Time to a proof", against: "Ratio to the fastest method", limits: [1, 2, 4, 10, 100] },
  value: {
    title: "Quality of solutions",
    against: "Distance from the best value found",
    limits: percentLimits,
  },
  bound: {
    title: "Strength of bounds",
    against: "Distance from the best bound found",
    limits: percentLimits,
  },
};

/** The profile over the trials that every method has finished, provided that it tells two or more methods apart. */
export function profileOf(measure: Profile["measure"], entries: readonly Entry[]): Profile | undefined {
  const names = [...new Set(entries.map(({ method }) => method))];
  const trials = groupBy(entries, ({ trial }) => trial)
    .filter((trial) => trial.length === names.length)
    .map((trial) => new Map(trial.map(({ method, score }) => [method, score])));
  const bests = trials.map((trial) => least([...trial.values()]));
  if (names.length < 2 || bests.every((best) => best === null)) return undefined;
  const methods = names.map((method) => ({
    method,
    distances: trials.map((trial, k) => distance(measure, trial.get(method) ?? null, bests[k])),
  }));
  return methods.some(({ distances }) => distances.some((each) => each !== 0))
    ? { measure, methods }
    : undefined;
}

export function profileTable({ measure, methods }: Profile): Table {
  const { title, against, limits } = profileStyles[measure];
  const headings = limits.map((limit) => (measure === "time" ? `${limit}x` : `${100 * limit}%`));
  return {
    title: `${title}: share of runs within a ${against.toLowerCase()}`,
    columns: [
      { key: "method", heading: "method", kind: "text" },
      ...[...headings, "any"].map((heading) => ({ key: heading, heading, kind: "share" as const })),
    ],
    rows: methods.map(({ method, distances }) => [
      method,
      ...[...limits, Number.MAX_VALUE].map((limit) => shareWithin(distances, limit)),
    ]),
  };
}

export function profileFigure({ measure, methods }: Profile): LineFigure {
  const { title, against, limits } = profileStyles[measure];
  return {
    kind: "lines",
    title,
    caption: "A performance profile: higher and further left is better.",
    x: { label: against, logarithmic: measure === "time", percent: measure !== "time" },
    y: { label: "Share of runs", percent: true, range: [0, 1] },
    series: methods.map(({ method, distances }) => ({
      name: method,
      style: "steps",
      points: distribution(distances, limits[0]),
    })),
  };
}

function distance(measure: Profile["measure"], score: number | null, best: number | null): number | null {
  if (score === null || best === null) return null;
  if (measure === "time") return score / best;
  const relative = score === best ? 0 : (score - best) / Math.abs(best || score);
  return relative <= optimalityTolerance ? 0 : relative;
}
