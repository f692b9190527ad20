// The process that builds and solves one formulation of one instance.
import type { SparseModel } from "../../model/sparse.js";
import { loadProblem } from "../../problems/catalogue.js";
import { now } from "../../runtime/limits.js";
import { loadSolver } from "../../solvers/load.js";
import type { Outcome, SessionOptions } from "../../solvers/solver.js";
import { serveErrand } from "../child-process.js";
import { loadFormulation } from "./formulations.js";
import type { Trial, TrialRequest } from "./trial.js";

const parent = process.ppid;

// A solve blocks the event loop, so this is the only way to notice that nobody waits for it any more.
const orphaned = {
  get aborted(): boolean {
    return process.ppid !== parent;
  },
};

const finite = (value: number): number | null => (Number.isFinite(value) ? value : null);

serveErrand<TrialRequest, Partial<Trial>>(async (request, post) => {
  const { data, start, depth, timeLimit, nodeLimit, gap, seed } = request;
  const problem = await loadProblem(request.problem);
  const candidate = await loadFormulation(problem, data, request.formulation);
  const began = now();
  const { model, encode, decoder } = candidate.build(start);
  const sparse = model.compile();
  post({ kind: candidate.kind ?? "exact", ...sizesOf(sparse), buildSeconds: now() - began });
  const decode = decoder();
  if (depth === "build") return;

  const solver = await loadSolver();
  // Each solve has a session of its own, so that the second gains nothing from the first.
  const solve = (options: SessionOptions): Outcome & { seconds: number } => {
    const opened = now();
    const session = solver.open(sparse);
    try {
      return { ...session.solve({ timeLimit, seed, signal: orphaned, ...options }), seconds: now() - opened };
    } finally {
      session.dispose();
    }
  };
  const relaxed = solve({ relax: true });
  post({ lpBound: relaxed.status === "optimal" ? relaxed.objective : null, lpSeconds: relaxed.seconds });
  if (depth === "relaxation") {
    const status = relaxed.status === "infeasible" ? "infeasible" : "unknown";
    post({ status, stoppedBy: relaxed.stoppedBy, message: relaxed.message });
    return;
  }

  const direction = problem.sense?.(data) === "maximize" ? -1 : 1;
  // A solve that is cut short before its root may know less than the relaxation has shown.
  const strongest = (bound: number): number | null =>
    finite(sparse.sense === "maximize" ? Math.min(bound, relaxed.bound) : Math.max(bound, relaxed.bound));
  let best = direction * Infinity;
  let sound = true;
  const examine = (values: Float64Array, modelValue: number): void => {
    const solution = decode(values);
    const { objective, violations } = problem.check(data, solution);
    if (violations.length === 0 && direction * objective < direction * best) {
      best = objective;
      post({ value: objective });
    }
    if (violations.length > 0 && sound) post({ violation: violations[0] });
    sound &&= violations.length === 0;
    post({ modelValue, decodedValue: violations.length === 0 ? objective : null });
  };
  // The solver would take an error in a listener for one of its own.
  let mistake: unknown;
  const outcome = solve({
    ...{ nodeLimit, gap, start: start === undefined ? undefined : encode?.(start) },
    signal: {
      get aborted(): boolean {
        return mistake !== undefined || orphaned.aborted;
      },
    },
    onIncumbent(values, objective): void {
      try {
        examine(values, objective);
      } catch (error) {
        mistake ??= error;
      }
    },
    onBound: (bound) => post({ bound: strongest(bound) }),
  });
  if (mistake !== undefined) throw mistake;
  if (outcome.values) examine(outcome.values, outcome.objective);
  const { status, stoppedBy, message, nodes, seconds } = outcome;
  post({ status, stoppedBy, message, nodes, seconds, bound: strongest(outcome.bound) });
});

function sizesOf(model: SparseModel): Partial<Trial> {
  return {
    rows: model.rowLower.length,
    columns: model.cost.length,
    integers: model.integer?.reduce((count, whole) => count + whole, 0) ?? 0,
    nonzeros: model.rows.values.length,
    sense: model.sense ?? "minimize",
  };
}
