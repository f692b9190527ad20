// The bounds of a formulation beyond that of its relaxation.
import { blockPattern } from "../../report/block-pattern.js";
import type { Progress, Result } from "../../runtime/result.js";
import { Run } from "../../runtime/run.js";
import { loadSolver } from "../../solvers/load.js";
import type { BoundTrial } from "./bound-trial.js";
import { type Built, checking, timedSolver } from "./measure.js";

const loadDecomposition = () => import("../../algorithms/decomposition/index.js");

/** The bound with which the solver leaves its first node. It gets no start, with which it could fix variables. */
export async function measureRoot(built: Built): Promise<void> {
  const solve = checking(built, await timedSolver(built));
  const run = new Run({ onProgress: reporter(built) }, { sense: built.sparse.sense });
  const { status, stoppedBy, message, bound } = solve({ nodeLimit: 1, onBound: (each) => run.tighten(each) });
  run.tighten(bound);
  // Here the limit on nodes is the natural end.
  const ending = { status, message, stoppedBy: stoppedBy === "iterations" ? "finished" : stoppedBy } as const;
  built.post({ bound: boundOf({ ...run.result(), ...ending }) });
}

export async function measureDecomposition(
  built: Built,
  method: "lagrangean" | "dantzig-wolfe",
): Promise<void> {
  const { request, model, sparse, signal, post } = built;
  const { timeLimit, seed, decomposition } = request;
  const { lagrangeanBound, dantzigWolfeBound } = await loadDecomposition();
  const solver = await loadSolver(request.solver);
  const options = { ...decomposition, timeLimit, seed, solver, signal, onProgress: reporter(built) };
  const result = await (method === "lagrangean" ? lagrangeanBound : dantzigWolfeBound)(model, options);
  // A relaxation that is solved to the end and has no bound is unbounded.
  const isUnbounded = result.status === "unknown" && result.stoppedBy === "finished" && result.bound === null;
  post({
    bound: boundOf(isUnbounded ? { ...result, status: "unbounded" } : result),
    pattern: blockPattern(sparse, result.structure),
  });
}

/** Fails if the rows or the file that the caller named do not fit the model. */
export async function checkDecomposition({ request, model }: Built): Promise<void> {
  await (await loadDecomposition()).findStructure(model, request.decomposition);
}

function reporter({ post }: Built): (progress: Progress) => void {
  return ({ bound }) => post({ bound: { bound } });
}

function boundOf({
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
