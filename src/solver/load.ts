import { isQuadratic, type SparseModel } from "../model/sparse.js";
import { InputError } from "../run/errors.js";
import { HighsRuntime } from "./highs-runtime.js";
import { HighsSession } from "./highs-session.js";
import type { Session, Solver } from "./solver.js";

/** Loads a solver into this thread. Only the first call takes time. */
export async function loadSolver(): Promise<Solver> {
  const runtime = await HighsRuntime.load();
  return {
    name: "highs",
    open(model: SparseModel): Session {
      if (isQuadratic(model)) throw new InputError("HiGHS solves linear models only.");
      return new HighsSession(runtime.current, model);
    },
  };
}
