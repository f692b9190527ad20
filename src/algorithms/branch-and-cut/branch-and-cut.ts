import type { SparseModel } from "../../model/sparse.js";
import type { Outcome, SessionOptions } from "../../solvers/solver.js";
import { cutLoop, rootEffort, type Tightened } from "./cut-loop.js";
import { completionBox } from "./heuristics.js";
import { reSolve, stalemate } from "./re-solve.js";
import { CutRelaxation } from "./relaxation.js";
import { CutSearch, type Ending, hasWarmSimplex, type Setting } from "./search.js";
import { completionNodes, solveByTree } from "./tree-driver.js";
import { withBoundedRelaxation } from "./unbounded.js";

/** Solves a model together with the rows that its separators stand for. A separator's error is passed on. */
export function branchAndCut(model: SparseModel, setting: Setting, options: SessionOptions = {}): Outcome {
  const search = new CutSearch(model, setting, options);
  if (!search.discrete) return solveContinuous(search);
  search.takeStart(options.start);
  const solve = hasWarmSimplex(setting.solver, model) ? solveByTree : solveByReSolves;
  return search.outcome(withBoundedRelaxation(search, () => solve(search)));
}

/** The cutting-plane method: a continuous model needs no tree. */
function solveContinuous(search: CutSearch): Outcome {
  let last: Tightened | undefined;
  const ending = withBoundedRelaxation(search, () => {
    last = separateRoot(search);
    if (last.status === "unbounded") return "unbounded";
    if (last.accepted || search.prunes(last.bound)) return "exhausted";
    if (!search.stopped) search.halt("finished", last.status === "failed" ? numericalTrouble : stalemate);
    return "unfinished";
  });
  const outcome = search.outcome(ending);
  if (last?.status !== "optimal" || !last.accepted || outcome.status !== "optimal") return outcome;
  const { duals, reducedCosts } = last.outcome;
  return { ...outcome, duals: duals?.slice(0, search.model.rowLower.length) ?? null, reducedCosts };
}

const numericalTrouble = "The solver gave up on numerical difficulties. Try rescaling the data.";

function separateRoot(search: CutSearch): Tightened {
  const relaxation = new CutRelaxation(search, [search.setting.pool]);
  try {
    return cutLoop(search, relaxation, { ...rootEffort, onBound: (bound) => search.tighten(bound) });
  } finally {
    relaxation.dispose();
  }
}

/** For a model or a solver that has no warm simplex method. */
function solveByReSolves(search: CutSearch): Ending {
  for (const given of search.pending.splice(0)) {
    const box = completionBox(search, given);
    if (box) reSolve(search, box, { partial: true, nodeLimit: completionNodes });
  }
  search.resetSolutionCount();
  if (search.setting.separators.some(({ kind }) => kind === "cuts")) {
    const root = separateRoot(search);
    if (search.prunes(root.bound)) return "exhausted";
  }
  return reSolve(search, search.model);
}
