import { InputError } from "../../runtime/errors.js";
import { feasibilityTolerance, optimalityTolerance } from "../../runtime/tolerances.js";
import { warnOnce } from "../../runtime/warnings.js";
import type { Outcome, SessionOptions, Tuning } from "../solver.js";
import type { OptionValue } from "./api.js";

// HiGHS sees a scaled minimisation, and its verdict is passed on as a proof. So an option in `tuning.highs` that holds
// an objective value is translated, and one that would change the model or weaken the proof is held back.

const changesModel = "it would change the model";
const rescales = "the model is scaled already";
const logs = "the log goes to `onLog`";

/** Options that are never passed on, and why. */
const ignored: Readonly<Record<string, string>> = {
  infinite_cost: changesModel,
  infinite_bound: changesModel,
  small_matrix_value: changesModel,
  large_matrix_value: changesModel,
  user_objective_scale: rescales,
  user_bound_scale: rescales,
  cost_scale_factor: rescales,
  icrash: "it ends at a point that is not optimal",
  presolve_rule_test: "it is for testing HiGHS",
  output_flag: logs,
  log_to_console: logs,
};

/** The tolerances by which HiGHS judges feasibility and optimality. */
const tolerances = /(feasibility|optimality|residual|kkt)_tolerance$/;
/** Callbacks must come from the calling thread, and a solve leaves no files. */
const unavailable = /thread|parallel|concurr|_file$|^write_.*_image$/;

/** Whether HiGHS's own way of saying `relax` is in use. */
export function asksForRelaxation(tuning: Tuning | undefined): boolean {
  return /^(true|t|on|1)$/i.test(String(tuning?.highs?.solve_relaxation));
}

/** For a model that the quadratic solver takes in the place of HiGHS. */
export function warnOfUnusedOptions(tuning: Tuning | undefined): void {
  for (const name of Object.keys(tuning?.highs ?? {})) {
    if (name === "solve_relaxation") continue;
    warnOnce(
      `HiGHS's option "${name}" is ignored, since HiGHS does not search quadratic models or ordered sets.`,
    );
  }
}

/** Solves with `tuning.highs` made safe, and keeps the outcome true of the model as it stands. */
export function solveWithUserOptions(
  options: SessionOptions,
  { direction, hasIntegers }: { readonly direction: number; readonly hasIntegers: boolean },
  solve: (options: SessionOptions) => Outcome,
): Outcome {
  const {
    solve_relaxation: _,
    objective_bound,
    objective_target,
    time_limit,
    ...rest
  } = options.tuning?.highs ?? {};
  const relax = options.relax || asksForRelaxation(options.tuning);
  const discrete = hasIntegers && !relax;
  const highs = screen(rest);
  // Naming a method for linear programs makes some versions of HiGHS drop the integers.
  if (discrete) delete highs.solver;
  const target = finiteValue("objective_target", objective_target);
  if (target !== undefined && discrete) highs.objective_target = target;
  const timeLimit = Math.min(
    options.timeLimit ?? Infinity,
    finiteValue("time_limit", time_limit) ?? Infinity,
  );
  const screened = { ...options, relax, timeLimit, tuning: { ...options.tuning, highs } };

  const bound = finiteValue("objective_bound", objective_bound);
  if (bound === undefined || !discrete) return solve(screened);
  // Unlike a cutoff, the bound admits a solution that equals it.
  const cutoff = bound + direction * optimalityTolerance * (Math.abs(bound) || 1);
  if (direction * cutoff >= direction * (options.cutoff ?? direction * Infinity)) return solve(screened);
  const outcome = solve({ ...screened, cutoff });
  if (outcome.status !== "infeasible") return outcome;
  const message = `No solution is as good as objective_bound, ${bound}. There may be worse ones.`;
  return { ...outcome, status: "unknown", bound, message };
}

function screen(given: Readonly<Record<string, OptionValue>>): Record<string, OptionValue> {
  const passed: Record<string, OptionValue> = {};
  for (const [name, value] of Object.entries(given)) {
    if (unavailable.test(name)) {
      throw new InputError(
        `HiGHS's option "${name}" cannot be set: it runs on one thread here, without files.`,
      );
    }
    if (Object.hasOwn(ignored, name)) {
      if (value) warnOnce(`HiGHS's option "${name}" is ignored, since ${ignored[name]}.`);
    } else if (tolerances.test(name) && Number(value) > feasibilityTolerance) {
      warnOnce(
        `HiGHS's option "${name}" is held to ${feasibilityTolerance}, since a looser one proves nothing.`,
      );
      passed[name] = feasibilityTolerance;
    } else passed[name] = value;
  }
  return passed;
}

/** An option's number. An infinite one, which HiGHS also takes as "inf", sets no limit. */
function finiteValue(name: string, value: OptionValue | undefined): number | undefined {
  if (value === undefined || /^[+-]?inf/i.test(String(value))) return undefined;
  if (Number.isNaN(Number(value)))
    throw new InputError(`HiGHS's option "${name}" takes a number, not ${value}.`);
  return Number(value);
}
