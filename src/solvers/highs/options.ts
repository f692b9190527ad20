import type { Model as HighsModel } from "highs";
import { InputError } from "../../runtime/errors.js";
import { optimalityTolerance } from "../../runtime/tolerances.js";
import type { SessionOptions } from "../solver.js";

type Values = Record<string, number | string | boolean>;

const largestInteger = 2 ** 31 - 1;

const withoutHeuristics: Values = {
  mip_heuristic_effort: 0,
  mip_heuristic_run_feasibility_jump: false,
  mip_heuristic_run_rins: false,
  mip_heuristic_run_rens: false,
  mip_heuristic_run_root_reduced_cost: false,
};

/** The HiGHS options for one solve. `cutoff` is in the solver's units, and given only for a model with integers. */
export function highsOptions(options: SessionOptions, cutoff: number | undefined): Values {
  const { timeLimit, gap, seed, nodeLimit, solutionLimit, tuning = {} } = options;
  const count = (limit: number): number => Math.max(0, Math.min(Math.floor(limit), largestInteger));
  const values: Values = {};
  if (timeLimit !== undefined) values.time_limit = Math.max(0, timeLimit);
  if (seed !== undefined) values.random_seed = Math.abs(seed) % largestInteger;
  if (tuning.presolve === false) values.presolve = "off";
  if (cutoff === undefined) {
    if (tuning.algorithm === "primal") values.simplex_strategy = 4;
    if (tuning.algorithm === "interior") values.solver = "ipm";
  } else {
    values.mip_rel_gap = Math.max(gap ?? 0, optimalityTolerance / 2);
    values.mip_abs_gap = 0;
    values.objective_bound = cutoff;
    if (nodeLimit !== undefined) values.mip_max_nodes = count(nodeLimit);
    if (solutionLimit !== undefined) values.mip_max_improving_sols = Math.max(1, count(solutionLimit));
    if (tuning.heuristics === false) Object.assign(values, withoutHeuristics);
  }
  return Object.assign(values, tuning.highs);
}

/** Sets only the options that differ from the last solve's, and restores those that are no longer asked for. */
export class OptionState {
  private readonly model: HighsModel;
  private readonly defaults: Values = {};
  private readonly current: Values = {};

  constructor(model: HighsModel) {
    this.model = model;
  }

  apply(values: Values): void {
    for (const [name, value] of Object.entries({ ...this.defaults, ...values })) {
      if (this.current[name] === value) continue;
      try {
        this.defaults[name] ??= this.model.options.get(name);
        // The wrapper refuses infinite numbers, but HiGHS parses them from text.
        this.model.options.set(name, value === Infinity ? "inf" : value === -Infinity ? "-inf" : value);
      } catch (error) {
        if (!(error instanceof Error && error.name.startsWith("Highs"))) throw error;
        throw new InputError(`HiGHS has no option "${name}" that takes the value ${value}.`);
      }
      this.current[name] = value;
    }
  }
}
