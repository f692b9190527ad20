import { InputError } from "../../runtime/errors.js";
import type { RunOptions } from "../../runtime/limits.js";
import { choose } from "../../runtime/options.js";
import type { Result, Sense } from "../../runtime/result.js";
import { Run } from "../../runtime/run.js";
import { requireCount, requireSense } from "../settings.js";
import { type DualAscent, type DualFunction, type StepRule, Subgradient, Volume } from "./dual-ascent.js";

/** The optimum of a relaxed problem at some multipliers. */
export interface Relaxed<Solution> {
  /** The best value of objective(x) + Σₖ λₖ (bₖ − aₖx), or a bound on it. Infinitely bad if there is no x at all. */
  readonly value: number;
  /** bₖ − aₖx for each relaxed row. */
  readonly slack: ArrayLike<number>;
  /** Any values of x that should be averaged over the iterations; of the same length each time. */
  readonly primal?: ArrayLike<number>;
  /** A solution that is feasible for the whole problem, such as a repair of x. */
  readonly feasible?: { readonly solution: Solution; readonly objective: number };
}

/** A problem whose hard rows aₖx (=, ≤ or ≥) bₖ are moved into the objective. */
export interface LagrangeanRelaxation<Solution> {
  /** The default is "minimize". */
  readonly sense?: Sense;
  /** The kind of each relaxed row, which settles the sign of its multiplier. */
  readonly rows: readonly ("eq" | "le" | "ge")[];
  /** The first multipliers. The default is zero. */
  readonly start?: ArrayLike<number>;
  /** A number of which every feasible objective is a multiple, so that bounds can be rounded to it. */
  readonly objectiveStep?: number;
  /** Solves the relaxed problem. The multipliers have the signs of LP duals, and are valid only during the call. */
  solve(multipliers: Float64Array): Relaxed<Solution>;
}

/** Limits, and the choice and tuning of the method. */
export interface LagrangeanOptions extends RunOptions, StepRule {
  /** The default is "volume". */
  readonly method?: "volume" | "subgradient";
}

/** The best bound and solution, with the multipliers that gave the bound. */
export interface LagrangeanResult<Solution> extends Result<Solution> {
  /** One for each relaxed row, with the signs of LP duals. */
  readonly multipliers: Float64Array;
  /** The averaged `primal` values, which approach a solution of the convexified problem. */
  readonly average: Float64Array;
}

/** Solves the Lagrangean dual of a problem by the volume algorithm or the subgradient method. */
export async function solveLagrangeanDual<Solution = never>(
  relaxation: LagrangeanRelaxation<Solution>,
  options: LagrangeanOptions = {},
): Promise<LagrangeanResult<Solution>> {
  const Method = choose(
    { volume: Volume, subgradient: Subgradient },
    options.method ?? "volume",
    "dual method",
  );
  checkRelaxation(relaxation, options);
  const run = new Run<Solution>(options, relaxation);
  const { direction } = run;
  const start = Float64Array.from(relaxation.start ?? new Float64Array(relaxation.rows.length));
  if (start.length !== relaxation.rows.length) {
    throw new InputError(
      `There are ${relaxation.rows.length} relaxed rows but ${start.length} starting multipliers.`,
    );
  }
  const dual = asMinimisation(relaxation, run, start);
  let ascent: DualAscent = new Method(dual, scaled(start, direction), options);
  const firstValue = ascent.value;
  run.tighten(direction * ascent.value);
  for (let factor = (options.factor ?? 0.1) / 10; ; factor /= 10) {
    while (!ascent.converged && run.iterate()) {
      ascent.step(stepTarget(ascent, direction * run.objective, Math.abs(ascent.value - firstValue)));
      run.tighten(direction * ascent.value);
      await run.limits.breathe();
    }
    // The volume algorithm can stall on a direction averaged from distant points, so it goes on with a fresh one.
    if (!(ascent instanceof Volume) || factor < (options.leastFactor ?? 1e-4) * 5 || run.stopped) break;
    ascent = new Volume(dual, ascent.multipliers, { ...options, factor });
  }
  if (ascent.value === Infinity)
    run.prove("infeasible", "The Lagrangean bound is infinite, so the problem has no solution.");
  if (ascent.value === -Infinity)
    run.note("finished", "The subproblem is unbounded at the first multipliers. Give another start.");
  run.details.iterations = run.iteration;
  return { ...run.result(), multipliers: scaled(ascent.multipliers, direction), average: ascent.average };
}

/** The best objective where there is one; until then, somewhat above the best bound. */
export function stepTarget(ascent: DualAscent, objective: number, progress = 0): number {
  if (Number.isFinite(objective)) return objective;
  return ascent.value + (0.1 * Math.max(Math.abs(ascent.value), progress) || 1);
}

/** A misspelt row or sense would give multipliers of the wrong sign, and so a false bound. */
function checkRelaxation({ rows, sense }: LagrangeanRelaxation<unknown>, rule: StepRule): void {
  requireSense(sense);
  for (const row of new Set(rows)) choose({ eq: true, le: true, ge: true }, row, "kind of row");
  requireCount("patience", rule.patience, 1);
  for (const name of ["factor", "shrink", "leastFactor"] as const) {
    const [value, most] = [rule[name], name === "shrink" ? 1 : Infinity];
    if (value === undefined || (value > 0 && value < most)) continue;
    throw new InputError(`"${name}" must be above 0${most === 1 ? " and below 1" : ""}, not ${value}.`);
  }
}

/** A maximisation problem is negated: its values and multipliers change sign, and its slacks stay as they are. */
function asMinimisation<Solution>(
  relaxation: LagrangeanRelaxation<Solution>,
  run: Run<Solution>,
  start: Float64Array,
): DualFunction {
  const { rows } = relaxation;
  const first = relaxation.solve(start);
  if (first?.slack === undefined)
    throw new InputError("The subproblem must return { value, slack }, and not a promise.");
  return {
    lower: Float64Array.from(rows, (row) => (row === "ge" ? 0 : -Infinity)),
    upper: Float64Array.from(rows, (row) => (row === "le" ? 0 : Infinity)),
    primalSize: first.primal?.length,
    evaluate(multipliers, subgradient, average): number {
      const { value, slack, primal, feasible } = relaxation.solve(scaled(multipliers, run.direction));
      if (slack.length !== rows.length) {
        throw new InputError(`The subproblem gave ${slack.length} slacks for ${rows.length} relaxed rows.`);
      }
      subgradient.set(slack);
      if (typeof value !== "number" || Number.isNaN(value) || !subgradient.every(Number.isFinite)) {
        throw new InputError("The subproblem gave a value or a slack that is not a number. Check its data.");
      }
      if (primal) average.set(primal);
      if (feasible) run.record(feasible.solution, feasible.objective);
      return run.direction * value;
    },
  };
}

function scaled(values: Float64Array, sign: number): Float64Array {
  return values.map((value) => sign * value + 0);
}
