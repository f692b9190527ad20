import { InputError } from "../../runtime/errors.js";
import { optimalityTolerance } from "../../runtime/tolerances.js";
import { asCount, asSeed, preciseTolerance, type SessionOptions } from "../solver.js";
import { type HighsInstance, isRefusal, type OptionValue } from "./api.js";

type Values = Record<string, OptionValue>;

/** HiGHS minimises `scale` × the objective − `shift`. */
interface ObjectiveUnits {
  readonly scale: number;
  readonly shift: number;
}

const primalSimplex = 4;
/** A time limit is rounded up to this many steps a second, so that quick re-solves seldom have to set it anew. */
const clockSteps = 128;

const withoutHeuristics: Values = {
  mip_heuristic_effort: 0,
  mip_heuristic_run_feasibility_jump: false,
  mip_heuristic_run_rins: false,
  mip_heuristic_run_rens: false,
  mip_heuristic_run_root_reduced_cost: false,
};

/** The relative gap at which a search ends. Half the tolerance leaves room for the rounding of integers. */
export function closingGap({ gap = 0, tuning }: SessionOptions): number {
  return Number(tuning?.highs?.mip_rel_gap ?? Math.max(gap, optimalityTolerance / 2));
}

/** The HiGHS options for one run. `options.tuning.highs` must have been through `solveWithUserOptions`. */
export function highsOptions(
  options: SessionOptions,
  timeLimit: number,
  discrete: boolean,
  { scale, shift }: ObjectiveUnits,
): Values {
  const { seed, nodeLimit, solutionLimit, cutoff, tuning = {} } = options;
  const values: Values = {};
  if (timeLimit < Infinity) values.time_limit = Math.ceil(Math.max(0, timeLimit) * clockSteps) / clockSteps;
  if (seed !== undefined) values.random_seed = asSeed(seed);
  if (options.onLog) values.output_flag = true;
  if (tuning.presolve === false) values.presolve = "off";
  if (discrete) {
    values.mip_abs_gap = 0;
    if (cutoff !== undefined) values.objective_bound = scale * cutoff - shift;
    if (nodeLimit !== undefined) values.mip_max_nodes = asCount(nodeLimit);
    if (solutionLimit !== undefined) values.mip_max_improving_sols = Math.max(1, asCount(solutionLimit));
    if (tuning.heuristics === false) Object.assign(values, withoutHeuristics);
  } else {
    if (tuning.algorithm === "primal") values.simplex_strategy = primalSimplex;
    // Ranges are read from the simplex method's factors.
    if (tuning.algorithm === "interior" && !options.ranging) values.solver = "ipm";
  }

  const { objective_target: target, mip_abs_gap: absoluteGap } = tuning.highs ?? {};
  Object.assign(values, tuning.highs);
  if (target !== undefined) values.objective_target = scale * Number(target) - shift;
  if (absoluteGap !== undefined) values.mip_abs_gap = Math.abs(scale) * Number(absoluteGap);
  // A gap relative to a shifted objective means nothing, so there the solve watches the gap itself.
  if (discrete) values.mip_rel_gap = shift === 0 ? closingGap(options) : 0;
  if (tuning.precise) {
    values.mip_feasibility_tolerance = preciseTolerance;
    values.primal_feasibility_tolerance = preciseTolerance;
  }
  return values;
}

/** Sets only the options that differ from the last run's, and restores those that are no longer asked for. */
export class OptionState {
  private readonly instance: HighsInstance;
  private readonly changed = new Map<string, { readonly initial: OptionValue; current: OptionValue }>();

  constructor(instance: HighsInstance) {
    this.instance = instance;
  }

  apply(values: Values): void {
    for (const [name, { initial }] of this.changed) if (!(name in values)) this.set(name, initial);
    for (const name in values) this.set(name, values[name]);
  }

  private set(name: string, value: OptionValue): void {
    const known = this.changed.get(name);
    if (known?.current === value) return;
    try {
      const initial = known?.initial ?? this.instance.getOption(name);
      this.instance.setOption(name, value);
      this.changed.set(name, { initial, current: value });
    } catch (error) {
      if (!isRefusal(error)) throw error;
      throw new InputError(`HiGHS has no option "${name}" that takes the value ${value}.`);
    }
  }
}
