// The solves of a trial, each of which tells what it finds as it goes.
import { withSeparators } from "../../algorithms/branch-and-cut/with-separators.js";
import type { Verdict } from "../../framework/problem.js";
import type { Model } from "../../model/model.js";
import type { SparseModel } from "../../model/sparse.js";
import { now } from "../../runtime/limits.js";
import type { Result, Sense } from "../../runtime/result.js";
import { Run } from "../../runtime/run.js";
import { loadSolver } from "../../solvers/load.js";
import type { Outcome, SessionOptions } from "../../solvers/solver.js";
import type { BoundTrial } from "./bound-trial.js";
import type { TrialRequest, TrialUpdate } from "./request.js";

/** A formulation's model of an instance. */
export interface Built {
  readonly request: TrialRequest;
  readonly model: Model;
  readonly sparse: SparseModel;
  /** The problem's, which a wrong model may not share. */
  readonly sense: Sense;
  readonly start: Float64Array | undefined;
  readonly signal: { readonly aborted: boolean };
  check(values: Float64Array): Verdict;
  post(update: TrialUpdate): void;
}

type TimedSolve = (options: SessionOptions) => Outcome & { readonly seconds: number };

const finite = (value: number): number | null => (Number.isFinite(value) ? value : null);

/** Solves the continuous relaxation and then, unless that is all that is asked for, the model. */
export async function measureTrial(built: Built): Promise<void> {
  const { request, sparse, start, post } = built;
  const solve = await timedSolver(built);
  const relaxed = solve({ relax: true });
  post({
    trial: { lpBound: relaxed.status === "optimal" ? relaxed.objective : null, lpSeconds: relaxed.seconds },
  });
  if (request.work === "lp") {
    const status = relaxed.status === "infeasible" ? "infeasible" : "unknown";
    const message = relaxed.status === "unbounded" ? "The relaxation is unbounded." : relaxed.message;
    post({ trial: { status, stoppedBy: relaxed.stoppedBy, message } });
    return;
  }
  // A solve that is cut short before its root may know less than the relaxation has shown.
  const stronger = sparse.sense === "maximize" ? Math.min : Math.max;
  const strongest = (bound: number): number | null => finite(stronger(bound, relaxed.bound));
  const { status, stoppedBy, message, nodes, seconds, bound } = solveAndCheck(built, solve, {
    ...{ nodeLimit: request.nodeLimit, gap: request.gap, start },
    onBound: (bound) => post({ trial: { bound: strongest(bound) } }),
  });
  post({ trial: { status, stoppedBy, message, nodes, seconds, bound: strongest(bound) } });
}

/** The bound with which the solver leaves its first node. It gets no start, with which it could fix variables. */
export async function measureRoot(built: Built): Promise<void> {
  const solve = await timedSolver(built);
  const run = new Run(
    { onProgress: ({ bound }) => built.post({ bound: { bound } }) },
    { sense: built.sparse.sense },
  );
  const outcome = solveAndCheck(built, solve, { nodeLimit: 1, onBound: (bound) => run.tighten(bound) });
  run.tighten(outcome.bound);
  // Here the limit on nodes is the natural end.
  const stoppedBy = outcome.stoppedBy === "iterations" ? "finished" : outcome.stoppedBy;
  built.post({
    bound: boundOf({ ...run.result(), status: outcome.status, stoppedBy, message: outcome.message }),
  });
}

export function boundOf({
  status,
  stoppedBy,
  message,
  bound,
  seconds,
  trace,
}: Result<unknown>): Partial<BoundTrial> {
  if (status === "infeasible" || status === "unbounded") return { status, bound: null, seconds };
  const steps = trace.flatMap((entry, k) =>
    entry.bound === null || entry.bound === trace[k - 1]?.bound
      ? []
      : [[entry.seconds, entry.bound] as const],
  );
  return { status: stoppedBy === "finished" ? "finished" : "stopped", message, bound, seconds, trace: steps };
}

/** Each solve has a session of its own, so that a later one gains nothing from an earlier. */
async function timedSolver({ request, model, sparse, signal }: Built): Promise<TimedSolve> {
  const { timeLimit, seed } = request;
  const solver = withSeparators(await loadSolver(request.solver), model.owner.separators);
  return (options) => {
    const opened = now();
    const session = solver.open(sparse);
    try {
      return { ...session.solve({ timeLimit, seed, signal, ...options }), seconds: now() - opened };
    } finally {
      session.dispose();
    }
  };
}

/** Puts every solution that the solver finds through the problem's checker. */
function solveAndCheck(built: Built, solve: TimedSolve, options: SessionOptions): ReturnType<TimedSolve> {
  const examine = examiner(built);
  // A solver would take an error in a listener for one of its own.
  let mistake: unknown;
  const outcome = solve({
    ...options,
    signal: {
      get aborted(): boolean {
        return mistake !== undefined || built.signal.aborted;
      },
    },
    onIncumbent(values, objective): void {
      try {
        examine(values, objective);
      } catch (error) {
        mistake ??= error;
      }
    },
  });
  if (mistake !== undefined) throw mistake;
  if (outcome.values) examine(outcome.values, outcome.objective);
  return outcome;
}

function examiner({ sense, check, post }: Built): (values: Float64Array, modelValue: number) => void {
  const direction = sense === "maximize" ? -1 : 1;
  let best = direction * Infinity;
  let violation: string | undefined;
  return (values, modelValue) => {
    const { objective, violations } = check(values);
    const decodedValue = violations.length === 0 ? objective : null;
    if (decodedValue !== null && direction * objective < direction * best) best = objective;
    violation ??= violations[0];
    post({ trial: { value: finite(best), violation, modelValue: finite(modelValue), decodedValue } });
  };
}
