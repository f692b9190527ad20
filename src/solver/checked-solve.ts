import { type DeclaredModel, declaredValues } from "../model/declared.js";
import { reformulate } from "../model/reformulate.js";
import { objectiveValue } from "../model/sparse.js";
import { findViolations } from "../model/violations.js";
import type { Run } from "../run/run.js";
import { loadSolver, type SolverName } from "./load.js";
import type { Point } from "./solution.js";
import type { Outcome, SessionOptions } from "./solver.js";

/** One solve of a declared model, as plain data that a thread can be given. */
export interface ModelTask extends Pick<SessionOptions, "relax" | "tuning"> {
  readonly model: DeclaredModel;
  readonly solver?: SolverName;
  /** A value for each declared column, NaN where there is none. */
  readonly start?: Float64Array;
}

const strict = { mip_feasibility_tolerance: 1e-9, primal_feasibility_tolerance: 1e-9 };

/**
 * Solves a model within a run. `keep` is shown only solutions that hold in the model as it was declared, and passes
 * them on to the run. An answer that leans on the solver's tolerances is sought again under strict ones.
 */
export async function solveChecked(
  run: Run<unknown>,
  { model, solver = "highs", start, relax, tuning }: ModelTask,
  keep: (point: Point, objective: number) => void,
): Promise<void> {
  const compiled = reformulate(model);
  const judge = relax ? { ...compiled, integer: undefined, sets: [] } : model;
  let fault: string | undefined;
  const offer = (solved: Float64Array, sensitivity?: Outcome): boolean => {
    const values = relax ? solved : declaredValues(model, solved);
    fault = findViolations(judge, values)[0]?.message;
    if (fault) return false;
    const whole = solved.slice();
    whole.set(values);
    const { duals, reducedCosts } = sensitivity ?? {};
    keep({ values: whole, duals, reducedCosts, relaxed: relax }, objectiveValue(judge, values));
    return true;
  };
  const options: SessionOptions = {
    relax,
    tuning,
    gap: run.gap,
    seed: run.seed,
    nodeLimit: run.limits.repeatable ? Math.max(1, run.limits.iterations) : undefined,
    start: start && compiled.cost.map((_, j) => start[j] ?? NaN),
    onIncumbent: (values) => offer(values),
    onBound: (bound) => run.tighten(bound),
  };
  if (start && !relax && !start.some(Number.isNaN) && findViolations(model, start).length === 0) {
    keep({ values: compiled.cost.map((_, j) => start[j] ?? NaN) }, objectiveValue(model, start));
  }

  const session = (await loadSolver(solver)).open(compiled);
  try {
    let outcome = session.solve({ ...options, ...run.limits.nested() });
    if (outcome.values && !offer(outcome.values, outcome) && solver === "highs") {
      run.tighten(outcome.bound);
      const highs = { ...tuning?.highs, ...strict };
      outcome = session.solve({
        ...options,
        ...run.limits.nested(),
        start: outcome.values,
        tuning: { ...tuning, highs },
      });
      if (outcome.values) offer(outcome.values, outcome);
    }
    conclude(run, outcome, fault && `The solver's best point failed the check, so it was left out. ${fault}`);
  } finally {
    session.dispose();
  }
}

function conclude(run: Run<unknown>, outcome: Outcome, fault: string | undefined): void {
  const { status, objective, bound, stoppedBy, message = fault } = outcome;
  if (status === "unbounded" || (status === "infeasible" && run.best === undefined)) run.prove(status);
  // The recomputed objective can differ from the solver's by rounding, which near zero would look like a gap.
  else if (status === "optimal" && !fault && bound === objective) run.tighten(run.objective);
  else run.tighten(bound);
  run.halt(stoppedBy, message);
  run.details.nodes = outcome.nodes;
}
