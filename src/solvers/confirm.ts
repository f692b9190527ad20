import { isQuadratic, type SparseModel } from "../model/sparse.js";
import { findViolations } from "../model/violations.js";
import { Limits } from "../runtime/limits.js";
import { optimalityTolerance } from "../runtime/tolerances.js";
import { mayRunAway } from "./certificates.js";
import { hasWideIntegers, isTiny, sizeOf, smallModel } from "./model-size.js";
import { searchPlainTree } from "./plain-tree.js";
import { objectiveScale } from "./scaling.js";
import { type Outcome, preciseTolerance, type SessionOptions, type Solver, withSession } from "./solver.js";

/** A model in a solver, whose claims are to be tested. */
export interface Subject {
  readonly direction: number;
  readonly columnCount: number;
  readonly rowCount: number;
  /** Without its integers if it is solved as a relaxation. Undefined if the solver has crashed. */
  model(): SparseModel | undefined;
  solve(options: SessionOptions): Outcome;
  /** Whether a solve without any node means that presolve has settled a model with integers. */
  readonly presolves?: boolean;
  /** A solver that re-solves linear programs quickly, if there is one. */
  readonly warmSolver?: Pick<Solver, "open">;
}

/** A solve is cheap within `seconds`, and each further route then gets `budget` seconds. */
const cheap = { tiny: { seconds: 1, budget: 1 }, other: { seconds: 0.25, budget: 0.1 } };
/** Where presolve alone has settled a model with integers, each route gets a second, or this multiple of that time. */
const presolvedBudget = { least: 1, multiple: 10 };
/** A solve of more nodes is not cheap. Each further route gets as many. */
const cheapNodes = 200;
/** The nodes of the plain tree where it goes first on a tiny model. */
const wideIntegerNodes = 2000;

/**
 * Solves, and where that was cheap looks for a solution which the claimed bound rules out: along a ray, by the plain
 * tree, and by the solver without presolve.
 * Finding one refutes the claim. A search that runs out of its budget leaves it be.
 */
export function solveConfirmed(subject: Subject, options: SessionOptions): Outcome {
  const limits = new Limits({ timeLimit: options.timeLimit, signal: options.signal });
  const tiny = isTiny(subject.columnCount, subject.rowCount);
  const { seconds, budget: usualBudget } = cheap[tiny ? "tiny" : "other"];
  const small = subject.columnCount + subject.rowCount <= smallModel ? subject.model() : undefined;
  const wide = small !== undefined && sizeOf(small) <= smallModel && hasWideIntegers(small);
  if (wide) {
    // HiGHS may never return from such a model, or may prune it wrongly.
    const nodeLimit = Math.min(tiny ? wideIntegerNodes : cheapNodes, options.nodeLimit ?? Infinity);
    const outcome = plainTree(subject, small, { ...options, nodeLimit });
    if (outcome?.status === "optimal" || outcome?.status === "infeasible") return outcome;
    if (outcome?.values && !options.start) options = { ...options, start: outcome.values };
  }

  // A bound cannot be taken back, so none is given out while it may still be tested.
  const began = limits.elapsed;
  const first = subject.solve({ ...options, ...limits.nested(), boundsAfter: seconds });
  const taken = limits.elapsed - began;
  const claims = first.stoppedBy === "finished" || first.stoppedBy === "gap";
  if (!claims || subject.direction * first.bound === -Infinity || first.nodes > cheapNodes) return first;
  const presolved = subject.presolves && first.nodes === 0 && options.tuning?.presolve !== false;
  const model = (presolved || taken <= seconds) && (small ?? subject.model());
  if (!model) return first;

  const budget = presolved ? Math.max(presolvedBudget.least, presolvedBudget.multiple * taken) : usualBudget;
  const cutoff = beyond(first.bound, model, subject.direction);
  const trial = (): SessionOptions => ({
    ...limits.nested(budget),
    relax: options.relax,
    confirm: true,
    cutoff,
    nodeLimit: cheapNodes,
    tuning: { presolve: false, heuristics: false },
  });
  const routes = [
    () => (first.values ? unboundedRelaxation(subject, model, limits.nested(budget)) : undefined),
    () => (tiny && !wide ? plainTree(subject, model, trial()) : undefined),
    // Where the solver could hang, only a time limit would bring it back, at the price of all its sessions.
    () => (hasWideIntegers(model) ? undefined : subject.solve(trial())),
  ];
  for (const route of routes) {
    const second = route();
    if (second?.status === "infeasible") break;
    if (second?.status === "unbounded") return second;
    if (!second?.values || findViolations(model, second.values, preciseTolerance).length > 0) continue;
    options.onIncumbent?.(second.values.slice(), second.objective);
    if (second.status === "optimal" && !options.ranging) return second;
    const tuning = { ...options.tuning, presolve: false };
    const last = subject.solve({ ...options, ...limits.nested(), tuning, start: second.values });
    return last.values ? last : { ...second, stoppedBy: last.stoppedBy };
  }
  return first;
}

/** An integer program that has a solution is unbounded exactly if its relaxation is (Meyer 1974). */
function unboundedRelaxation(
  subject: Subject,
  model: SparseModel,
  limits: SessionOptions,
): Outcome | undefined {
  if (!model.integer || model.sets?.length || isQuadratic(model) || !mayRunAway(model, subject.direction))
    return undefined;
  const relaxed = subject.solve({ ...limits, relax: true, tuning: { presolve: false } });
  return relaxed.status === "unbounded" ? relaxed : undefined;
}

/** The objective that a solution must beat to contradict a bound by more than the tolerances. */
function beyond(bound: number, model: SparseModel, direction: number): number | undefined {
  if (!Number.isFinite(bound)) return undefined;
  return bound - direction * optimalityTolerance * (Math.abs(bound) + 2 / objectiveScale(model.cost));
}

/** Undefined where the plain tree does not apply, or cannot tell an unbounded model from an infeasible one. */
function plainTree(
  { warmSolver }: Subject,
  model: SparseModel,
  options: SessionOptions,
): Outcome | undefined {
  if (!warmSolver || !model.integer?.includes(1) || isQuadratic(model)) return undefined;
  const columns = Int32Array.from(model.cost.keys());
  const outcome = withSession(warmSolver, model, (session) =>
    searchPlainTree(
      model,
      (lower, upper, limits) => {
        session.setBounds(columns, lower, upper);
        return session.solve({ ...limits, relax: true, tuning: { presolve: false } });
      },
      options,
    ),
  );
  return outcome.status === "unbounded" ? undefined : outcome;
}
