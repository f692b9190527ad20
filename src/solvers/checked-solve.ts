import { type DeclaredModel, declaredValues, filledIn } from "../model/declared.js";
import { columnName, rowName } from "../model/names.js";
import { reformulate } from "../model/reformulate.js";
import { directionOf, isQuadratic, objectiveValue, type SparseModel } from "../model/sparse.js";
import { findViolations } from "../model/violations.js";
import { Limits } from "../runtime/limits.js";
import type { Run } from "../runtime/run.js";
import { optimalityTolerance } from "../runtime/tolerances.js";
import { asksForRelaxation, warnOfUnusedOptions } from "./highs/user-options.js";
import { loadSolver, type SolverChoice } from "./load.js";
import type { Point } from "./solution.js";
import {
  emptyOutcome,
  type Outcome,
  type Session,
  type SessionOptions,
  type Solver,
  withSession,
} from "./solver.js";

/** One solve of a declared model. With a solver's name and no listeners it is plain data, fit for a thread. */
export interface ModelTask
  extends Pick<SessionOptions, "relax" | "tuning" | "cutoff" | "rays" | "ranging" | "onLog" | "onSolution"> {
  readonly model: DeclaredModel;
  readonly solver?: SolverChoice;
  /** A value for each declared column, NaN where there is none. */
  readonly start?: Float64Array;
}

/** The message of a run whose solver gave a false bound or proof. */
export const refutedClaim =
  "The solver's claim was left out, since a solution that passed the check refutes it.";

export type Keep = (point: Point, objective: number) => void;

/** Puts something around the solver, such as the separation of lazy rows. */
export type SolverWrapper = (solver: Solver) => Solver;

/** Solves a model within a run. `keep` is shown only solutions that hold as it was declared, and passes them on. */
export async function solveChecked(
  run: Run<unknown>,
  task: ModelTask,
  keep: Keep,
  wrap?: SolverWrapper,
): Promise<void> {
  const { model, start, tuning, cutoff, rays, ranging, onLog, onSolution } = task;
  const relax = task.relax || asksForRelaxation(tuning);
  const compiled = reformulate(model);
  // A wrapper may hold the start to more than the model shows.
  if (!wrap) keepStart(task, keep);
  const loaded = await loadSolver(task.solver);
  if (isQuadratic(compiled) || compiled.sets?.length) warnOfUnusedOptions(tuning);
  const solver = wrap ? wrap(loaded) : loaded;
  const declared = relax ? { ...compiled, integer: undefined, sets: [] } : model;
  // A solution that passed the check outweighs any bound that rules it out.
  const holds = (bound: number): boolean =>
    !(run.direction * (bound - run.objective) > optimalityTolerance * Math.max(1, Math.abs(run.objective)));
  const outcome = withSession(solver, compiled, (session) =>
    solveAgainst(session, declared, {
      ...run.limits.nested(),
      ...{ relax, tuning, cutoff, rays, ranging, onLog, onSolution },
      confirm: true,
      gap: run.gap,
      seed: run.seed,
      nodeLimit: run.limits.nodeLimit,
      start: start && compiled.cost.map((_, j) => start[j] ?? NaN),
      onIncumbent: (values, objective) => keep({ values, relaxed: relax }, objective),
      onBound: (bound) => holds(bound) && run.tighten(bound),
    }),
  );
  const { status, values, duals, reducedCosts, objective, bound } = outcome;
  if (values) {
    const point = { values, duals, reducedCosts, ranging: outcome.ranging, relaxed: relax };
    keep(point, objective);
  }
  if (status === "unbounded") run.prove(status);
  else if (status === "infeasible" && run.best === undefined)
    run.prove(
      status,
      Number.isFinite(bound) ? `No solution is better than the cutoff, ${bound}.` : undefined,
    );
  else if (holds(bound)) run.tighten(status === "optimal" && bound === objective ? run.objective : bound);
  else run.halt("finished", refutedClaim);
  run.halt(outcome.stoppedBy, outcome.message);
  Object.assign(run.details, { nodes: outcome.nodes }, namedRays(compiled, outcome));
}

/** Keeps a start that is a solution as it stands, with zeros for what it leaves out, so that no limit can lose it. */
export function keepStart({ model, start, relax, tuning, cutoff }: ModelTask, keep: Keep): void {
  if (!start || relax || asksForRelaxation(tuning)) return;
  const values = filledIn(model, start);
  const objective = objectiveValue(model, values);
  if (cutoff !== undefined && directionOf(model) * (objective - cutoff) >= 0) return;
  if (findViolations(model, values).length === 0) keep({ values }, objective);
}

/** The rays' entries that are not zero, by name. */
function namedRays(
  model: SparseModel,
  { dualRay, primalRay }: Outcome,
): Record<string, Record<string, number>> {
  const named = (ray: Float64Array, nameOf: typeof rowName | typeof columnName): Record<string, number> =>
    Object.fromEntries(
      Array.from(ray.entries()).flatMap(([k, entry]) => (entry === 0 ? [] : [[nameOf(model, k), entry]])),
    );
  if (dualRay) return { dualRay: named(dualRay, rowName) };
  return primalRay ? { primalRay: named(primalRay, columnName) } : {};
}

/**
 * Solves a session and gives out only points that hold in the declared model, if there is one, each at its objective
 * there. An answer that leans on the solver's tolerances is sought again under strict ones.
 */
export function solveAgainst(
  session: Session,
  declared: DeclaredModel | undefined,
  options: SessionOptions,
): Outcome {
  if (!declared) return session.solve(options);
  const direction = directionOf(declared);
  const limits = new Limits({ timeLimit: options.timeLimit, signal: options.signal });
  let fault: string | undefined;
  const settle = (solved: Float64Array): { values: Float64Array; objective: number } | undefined => {
    const values = solved.slice();
    values.set(declaredValues(declared, solved));
    fault = findViolations(declared, values)[0]?.message;
    return fault ? undefined : { values, objective: objectiveValue(declared, values) };
  };
  const checking = (listener: SessionOptions["onIncumbent"]): SessionOptions["onIncumbent"] =>
    listener &&
    ((solved) => {
      const point = settle(solved);
      if (point) listener(point.values, point.objective);
    });
  const checked = {
    ...options,
    onIncumbent: checking(options.onIncumbent),
    onSolution: checking(options.onSolution),
  };

  let outcome = session.solve(checked);
  let point = outcome.values && settle(outcome.values);
  if (outcome.values && !point) {
    const { values: start, bound } = outcome;
    outcome = session.solve({
      ...checked,
      ...limits.nested(),
      start,
      tuning: { ...options.tuning, precise: true },
    });
    if (direction * bound > direction * outcome.bound && !outcome.values) outcome = { ...outcome, bound };
    point = outcome.values && settle(outcome.values);
  }
  if (!outcome.values) return outcome;
  const { status, stoppedBy, objective, bound, nodes } = outcome;
  // The recomputed objective can differ from the solver's by rounding, which near zero would look like a gap.
  const closed = status === "optimal" && bound === objective;
  if (point) return { ...outcome, ...point, bound: closed ? point.objective : bound };
  const { message = `The solver's best point failed the check, so it was left out. ${fault}` } = outcome;
  return { ...emptyOutcome(direction), stoppedBy, bound, nodes, message };
}
