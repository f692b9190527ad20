// The process that builds one formulation of one instance, and solves it or computes a bound.

import { loadFormulation } from "../../framework/user-formulation.js";
import type { SparseModel } from "../../model/sparse.js";
import { loadProblem } from "../../problems/catalogue.js";
import { now } from "../../runtime/limits.js";
import { serveParent } from "../child-process.js";
import { measureRoot, measureTrial } from "./measure.js";
import type { TrialRequest, TrialUpdate } from "./request.js";
import type { Trial } from "./trial.js";

const parent = process.ppid;

// A solve blocks the event loop, so this is the only way to notice that nobody waits for it any more.
const orphaned = {
  get aborted(): boolean {
    return process.ppid !== parent;
  },
};

serveParent<TrialRequest, TrialUpdate>(async (request, post) => {
  const { data, start, work } = request;
  const problem = await loadProblem(request.problem);
  const candidate = await loadFormulation(problem, data, request.formulation);
  const began = now();
  const { model, encode, decode, prepare } = candidate.build(data, start);
  const sparse = model.compile();
  post({ trial: { kind: candidate.kind ?? "exact", ...sizesOf(sparse), buildSeconds: now() - began } });
  prepare?.();
  const built = {
    ...{ request, post, model, sparse, signal: orphaned },
    sense: problem.sense?.(data) ?? "minimize",
    start: start === undefined ? undefined : encode?.(start),
    check: (values: Float64Array) => problem.check(data, decode(values)),
  };
  if (work === "lp" || work === "solve") await measureTrial(built);
  else if (work === "root") await measureRoot(built);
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
