import { type DeclaredModel, declaredValues } from "../model/declared.js";
import { reformulate } from "../model/reformulate.js";
import { directionOf, objectiveValue } from "../model/sparse.js";
import { findViolations } from "../model/violations.js";
import { Limits } from "../runtime/limits.js";
import type { Run } from "../runtime/run.js";
import { loadSolver, type SolverName } from "./load.js";
import type { Point } from "./solution.js";
import { emptyOutcome, type Outcome, type Session, type SessionOptions, type Solver } from "./solver.js";

/** One solve of a declared model, as plain data that a thread can be given. */
export interface ModelTask extends Pick<SessionOptions, "relax" | "tuning"> {
  readonly model: DeclaredModel;
  readonly solver?: SolverName;
  /** A value for each declared column, NaN where there is none. */
  readonly start?: Float64Array;
}

const strict = { mip_feasibility_tolerance: 1e-9, primal_feasibility_tolerance: 1e-9 };

/** Solves a model within a run. `keep` is shown only solutions that hold as it was declared, and passes them on. */
export async function solveChecked(
  run: Run<unknown>,
  { model, solver: name, start, relax, tuning }: ModelTask,
  keep: (point: Point, objective: number) => void,
): Promise<void> {
  const compiled = reformulate(model);
  const padded = start && compiled.cost.map((_, j) => start[j] ?? NaN);
  if (padded && !relax && findViolations(model, start).length === 0) {
    keep({ values: padded.slice() }, objectiveValue(model, start));
  }
  const solver = await loadSolver(name);
  const session = solver.open(compiled);
  try {
    const declared = relax ? { ...compiled, integer: undefined, sets: [] } : model;
    const outcome = solveAgainst(
      session,
      { solver, declared },
      {
        ...run.limits.nested(),
        relax,
        tuning,
        gap: run.gap,
        seed: run.seed,
        nodeLimit: run.limits.repeatable ? Math.max(1, run.limits.iterations) : undefined,
        start: padded,
        onIncumbent: (values, objective) => keep({ values, relaxed: relax }, objective),
        onBound: (bound) => run.tighten(bound),
      },
    );
    const { status, values, duals, reducedCosts, objective, bound } = outcome;
    if (values) keep({ values, duals, reducedCosts, relaxed: relax }, objective);
    if (status === "unbounded" || (status === "infeasible" && run.best === undefined)) run.prove(status);
    else run.tighten(status === "optimal" && bound === objective ? run.objective : bound);
    run.halt(outcome.stoppedBy, outcome.message);
    run.details.nodes = outcome.nodes;
  } finally {
    session.dispose();
  }
}

/**
 * Solves a session and gives out only points that hold in the declared model, if there is one, each at its objective
 * there. An answer that leans on the solver's tolerances is sought again under strict ones.
 */
export function solveAgainst(
  session: Session,
  { solver, declared }: { readonly solver: Solver; readonly declared?: DeclaredModel },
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
  const onIncumbent = (solved: Float64Array): void => {
    const point = settle(solved);
    if (point) options.onIncumbent?.(point.values, point.objective);
  };

  let outcome = session.solve({ ...options, onIncumbent });
  let point = outcome.values && settle(outcome.values);
  if (outcome.values && !point && solver.name === "highs") {
    const { values: start, bound } = outcome;
    const tuning = { ...options.tuning, highs: { ...options.tuning?.highs, ...strict } };
    outcome = session.solve({ ...options, ...limits.nested(), onIncumbent, start, tuning });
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
