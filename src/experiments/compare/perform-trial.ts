import type { Problem } from "../../framework/problem.js";
import { loadFormulation } from "../../framework/user-formulation.js";
import type { SparseModel } from "../../model/sparse.js";
import { now } from "../../runtime/limits.js";
import { type Built, measureTrial } from "./measure.js";
import { checkDecomposition, measureDecomposition, measureRoot } from "./measure-bounds.js";
import type { TrialRequest } from "./request.js";
import type { Trial } from "./trial.js";

/** Builds one formulation of one instance, and solves it or computes a bound. */
export async function performTrial(
  problem: Problem,
  request: TrialRequest,
  post: Built["post"],
  signal: Built["signal"],
): Promise<void> {
  const { data, start, work } = request;
  const formulation = await loadFormulation(problem, data, request.formulation);
  const began = now();
  const { model, encode, decode, prepare } = formulation.build(data, start);
  const sparse = model.compile();
  post({ trial: { kind: formulation.kind ?? "exact", ...sizesOf(sparse), buildSeconds: now() - began } });
  prepare?.();
  const built: Built = {
    ...{ request, post, model, sparse, signal },
    sense: problem.sense?.(data) ?? "minimize",
    start: start === undefined ? undefined : encode?.(start),
    check: (values) => problem.check(data, decode(values)),
  };
  if (work === "lp" || work === "solve") await measureTrial(built);
  else if (work === "root") await measureRoot(built);
  else if (work !== "build") await measureDecomposition(built, work);
  else if (request.decomposition) await checkDecomposition(built);
}

function sizesOf(model: SparseModel): Partial<Trial> {
  return {
    rows: model.rowLower.length,
    columns: model.cost.length,
    integers: model.integer?.reduce((count, whole) => count + whole, 0) ?? 0,
    nonzeros: model.rows.values.length,
    sense: model.sense ?? "minimize",
  };
}
