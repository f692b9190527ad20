// The solves of a trial, each of which tells what it finds as it goes.
import { withSeparators } from "../../algorithms/branch-and-cut/with-separators.js";
import type { Verdict } from "../../framework/verdict.js";
import type { Model } from "../../model/model.js";
import type { SparseModel } from "../../model/sparse.js";
import { now } from "../../runtime/limits.js";
import type { Sense } from "../../runtime/result.js";
import { loadSolver } from "../../solvers/load.js";
import { type Outcome, type SessionOptions, withSession } from "../../solvers/solver.js";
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

/** A proof that took less is tested by a second route. That is a solve of its own, so as not to be in the time. */
const cheapSeconds = 0.25;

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
  const solveChecked = checking(built, solve);
  const options = { nodeLimit: request.nodeLimit, gap: request.gap, start };
  const timed = solveChecked({
    ...options,
    onBound: (bound) => post({ trial: { bound: strongest(bound) } }),
  });
  const isCheapProof =
    (timed.status === "optimal" || timed.status === "infeasible") && timed.seconds < cheapSeconds;
  const confirmed = isCheapProof ? solveChecked({ ...options, confirm: true, onLog: undefined }) : undefined;
  const { status, stoppedBy, message, bound } = confirmed?.stoppedBy === "finished" ? confirmed : timed;
  post({
    trial: {
      status,
      stoppedBy,
      message,
      bound: strongest(bound),
      nodes: timed.nodes,
      seconds: timed.seconds,
    },
  });
}

/** Each solve has a session of its own, so that a later one gains nothing from an earlier. */
export async function timedSolver({ request, model, sparse, signal, post }: Built): Promise<TimedSolve> {
  const { timeLimit, seed } = request;
  const solver = withSeparators(await loadSolver(request.solver), model.owner.separators);
  const onLog = request.logs ? (log: string): void => post({ log }) : undefined;
  return (options) => {
    const opened = now();
    const outcome = withSession(solver, sparse, (session) =>
      session.solve({ timeLimit, seed, signal, onLog, ...options }),
    );
    return { ...outcome, seconds: now() - opened };
  };
}

/** A solve that puts every solution it finds through the problem's checker. */
export function checking(built: Built, solve: TimedSolve): TimedSolve {
  const onIncumbent = examiner(built);
  return (options) => {
    const outcome = solve({ ...options, onIncumbent });
    if (outcome.values) onIncumbent(outcome.values, outcome.objective);
    return outcome;
  };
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
