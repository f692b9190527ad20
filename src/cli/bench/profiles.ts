import { groupBy, least } from "../../report/statistics.js";
import { optimalityTolerance } from "../../run/result.js";
import type { FinishedRun } from "./summary.js";

/** How far each method is from the best one on each trial (Dolan and Moré 2002). A trial is an instance and a seed. */
export interface Profile {
  /** "time" is the ratio to the fastest proof. "value" and "bound" are relative distances from the best. */
  readonly measure: "time" | "value" | "bound";
  /** For each method, its figure on each trial. `Infinity`, which JSON writes as null, where it has none. */
  readonly methods: readonly { readonly method: string; readonly distances: readonly number[] }[];
}

/** Lower is better. */
const scores: Record<Profile["measure"], (run: FinishedRun) => number | null> = {
  time: ({ proved, row }) => (proved ? row.seconds : null),
  value: ({ direction, row }) => (row.objective === null ? null : direction * row.objective),
  bound: ({ direction, row }) => (row.bound === null ? null : -direction * row.bound),
};

/** The profiles on which two or more methods can be told apart, over the trials that all of them have finished. */
export function profilesOf(runs: readonly FinishedRun[]): Profile[] {
  return (["time", "value", "bound"] as const).flatMap((measure) => {
    const entrants = runs.filter(({ job }) => measure === "bound" || job.contender.goal === "methods");
    const names = [...new Set(entrants.map(({ row }) => row.method))];
    const trials = groupBy(entrants, ({ row }) => `${row.instance}\n${row.seed}`)
      .filter((trial) => trial.length === names.length)
      .map((trial) => new Map(trial.map((run) => [run.row.method, scores[measure](run)])));
    const bests = trials.map((trial) => least([...trial.values()]));
    if (names.length < 2 || bests.every((best) => best === null)) return [];
    const methods = names.map((method) => ({
      method,
      distances: trials.map((trial, k) => distance(measure, trial.get(method) ?? null, bests[k])),
    }));
    return methods.some(({ distances }) => distances.some((each) => each > 0)) ? [{ measure, methods }] : [];
  });
}

function distance(measure: Profile["measure"], score: number | null, best: number | null): number {
  if (score === null || best === null) return Infinity;
  if (measure === "time") return score / best;
  const relative = score === best ? 0 : (score - best) / Math.abs(best || score);
  return relative <= optimalityTolerance ? 0 : relative;
}
