import { groupBy } from "../../collections/group-by.js";
import type { ModuleRecord } from "../../framework/module-reference.js";
import { mean, shiftedGeometricMean } from "../../report/statistics.js";
import type { BoundTrial, FormulationStructure } from "./bound-trial.js";
import type { Disagreement } from "./judge.js";
import type { Subject, Trial } from "./trial.js";

/** All that a comparison found: what `matheur compare --json` prints. */
export interface Comparison {
  /** Keys may be added under the same number. */
  readonly formatVersion: 1;
  /** The name of the problem, or the path of its module. */
  readonly problem: string;
  /** Whether there is no disagreement. */
  readonly agree: boolean;
  /** The path and hash of each of the user's modules. */
  readonly modules: readonly ModuleRecord[];
  /** What each solve was given. */
  readonly limits: {
    /** The distinct time limits in rising order. The default differs between instances. */
    readonly timeLimits: readonly number[];
    /** The limit on nodes. */
    readonly nodeLimit?: number;
    /** The gap at which a solve stops. */
    readonly gap?: number;
    /** The solver's seed. */
    readonly seed: number;
  };
  /** One for each instance, formulation and solver. */
  readonly trials: readonly Trial[];
  /** Those of each trial that were asked for. */
  readonly bounds: readonly BoundTrial[];
  /** The decompositions behind the Lagrangean and Dantzig-Wolfe bounds. */
  readonly structures: readonly FormulationStructure[];
  /** Each formulation and solver over all instances. */
  readonly formulations: readonly FormulationSummary[];
  /** The evidence against wrong formulations and bounds. */
  readonly disagreements: readonly Disagreement[];
}

/** One formulation on one solver. Nodes and seconds are shifted geometric means, and the other measurements plain ones. */
export interface FormulationSummary
  extends Omit<Subject, "instance">,
    Pick<Trial, "rows" | "columns" | "nonzeros" | "lpGap" | "gap" | "nodes" | "seconds"> {
  /** The number of its trials. */
  readonly instances: number;
  /** Those with a checked solution. */
  readonly feasible: number;
  /** Those that proved an optimum, or that there is none. */
  readonly proved: number;
  /** Those that contradict the checker. */
  readonly wrong: number;
}

/** The shifts of the geometric means, below which differences count for little. */
export const shifts = { seconds: 1, nodes: 100 };

export function isProved({ status, kind, check }: Trial): boolean {
  return ["optimal", "infeasible", "unbounded"].includes(status) && kind === "exact" && check !== "wrong";
}

export function summarizeFormulations(trials: readonly Trial[]): FormulationSummary[] {
  return groupBy(trials, ({ formulation, solver }) => `${formulation}\n${solver}`).map(summarize);
}

function summarize(trials: readonly Trial[]): FormulationSummary {
  const average = (key: "rows" | "columns" | "nonzeros" | "lpGap" | "gap"): number | null =>
    mean(trials.map((trial) => trial[key]));
  const geometric = (key: keyof typeof shifts): number | null =>
    shiftedGeometricMean(
      trials.flatMap((trial) => trial[key] ?? []),
      shifts[key],
    );
  return {
    formulation: trials[0].formulation,
    solver: trials[0].solver,
    instances: trials.length,
    feasible: trials.filter(({ value }) => value !== null).length,
    proved: trials.filter(isProved).length,
    wrong: trials.filter(({ check }) => check === "wrong").length,
    rows: average("rows"),
    columns: average("columns"),
    nonzeros: average("nonzeros"),
    lpGap: average("lpGap"),
    gap: average("gap"),
    nodes: geometric("nodes"),
    seconds: geometric("seconds"),
  };
}
