import { declaredValues, filledIn } from "../../model/declared.js";
import type { Model } from "../../model/model.js";
import { type Assignment, toColumns } from "../../model/points.js";
import { copyBox, Propagator } from "../../model/propagate.js";
import { objectiveValue, type SparseModel } from "../../model/sparse.js";
import { findViolations } from "../../model/violations.js";
import { now } from "../../runtime/limits.js";
import { Run } from "../../runtime/run.js";
import { type OptionNames, warnOfUnknownOptions } from "../../runtime/warnings.js";
import { wholeValues } from "../../solvers/integers.js";
import { ModelSolution } from "../../solvers/solution.js";
import { provedInfeasible } from "../../solvers/solver.js";
import { branchAndPrice } from "../column-generation/branch-and-price.js";
import type { Combination } from "../column-generation/decomposition.js";
import { objectiveStep } from "../objective-step.js";
import { noSolutionInTree } from "../tree-search/tree-search.js";
import {
  compileForDecomposition,
  type DecompositionOptions,
  type DecompositionResult,
  type DecompositionRun,
  decompositionOptionNames,
  nestedOptions,
  solveWhole,
  tighten,
  withDecomposition,
} from "./decomposition-run.js";
import { firstPrices } from "./linear-relaxation.js";
import type { BlockPoint, Branch } from "./node.js";
import { reformulateBlocks } from "./reformulation.js";
import { minimised } from "./structure/groups.js";
import { BlockBranching } from "./tree/branching.js";
import { fixingSteps } from "./tree/diving.js";
import { isFractional, recover } from "./tree/recovery.js";
import { Tightening } from "./tree/tightening.js";

/** Options of `solveByBranchAndPrice`. `iterations` limits the nodes. */
export interface SolveByBranchAndPriceOptions extends DecompositionOptions {
  /** Values for all variables or for some. A start that cannot be completed to a solution is ignored. */
  readonly start?: Assignment;
  /** Called with each solution that beats the best so far. */
  readonly onSolution?: (solution: ModelSolution) => void;
}

const optionNames: OptionNames<SolveByBranchAndPriceOptions> = {
  ...decompositionOptionNames,
  start: true,
  onSolution: true,
};

/** The solver's look at the whole model while there is no solution. */
const fallbackEffort = {
  /** It is due after these seconds, or this share of the time limit if that is sooner. */
  seconds: 5,
  after: 1 / 3,
  /** It gets these nodes, and this share of the time so far. */
  nodeLimit: 100,
  timeShare: 1 / 2,
  /** If that time runs out, it is due again when the run is this many times as old. */
  backOff: 3,
};

/** Checks a value for each column against the model. */
interface Checker {
  /** Keeps a point if it is a solution and the best so far. Returns whether it is a solution. */
  offer(values: Float64Array): boolean;
}

/** Solves a model by branch-and-price on its blocks, and checks every solution against it. */
export async function solveByBranchAndPrice(
  model: Model,
  options: SolveByBranchAndPriceOptions = {},
): Promise<DecompositionResult<ModelSolution>> {
  warnOfUnknownOptions("solveByBranchAndPrice", options, optionNames);
  const startedAt = now();
  const compiled = withImpliedBounds(compileForDecomposition(model));
  const run = new Run<ModelSolution>(options, {
    sense: compiled.sense,
    objectiveStep: objectiveStep(compiled),
    startedAt,
  });
  const checker = checkerOf(model, run, options.onSolution);
  const given = options.start && toColumns(options.start, model.owner, model.columnCount);
  const isPartial = given && !checker.offer(filledIn(model.owner.declared(), given));
  const structure = await withDecomposition({ model, compiled, run, options }, async (decomposition) => {
    if (given && isPartial) {
      const start = compiled.cost.map((_, j) => given[j] ?? NaN);
      const { values } = solveWhole(decomposition, { start, nodeLimit: 0, solutionLimit: 1 });
      if (values) checker.offer(values);
    }
    const { blocks, description } = decomposition.structure;
    const obstacle = blocks.length === 0 ? description : await searchTree(decomposition, checker);
    if (obstacle && !run.stopped) searchWhole(decomposition, checker, obstacle);
  });
  return { ...run.result(), structure };
}

/** Returns why the tree could not settle the model, if that was not a limit. */
async function searchTree(decomposition: DecompositionRun, checker: Checker): Promise<string | undefined> {
  const { run, solver, model, relaxation } = decomposition;
  const { decomposed } = relaxation;
  const start = firstPrices(decomposition);
  if (run.stopped) return undefined;
  const { master, pricer, problem } = await reformulateBlocks(decomposition, start);
  if (run.stopped) return undefined;
  const tightening = new Tightening(decomposed, master);
  const branching = new BlockBranching(decomposed, tightening);
  const fallBackIfDue = firstSolutionFallback(decomposition, checker);
  const wholePoint = (solution: Combination<BlockPoint>): Float64Array | undefined => {
    const { values } = recover(solution, decomposed, master);
    if (values.some((value, j) => Number.isNaN(value) || (model.integer[j] && isFractional(value))))
      return undefined;
    return wholeValues(model, values);
  };
  const { status, stoppedBy, message, details } = await branchAndPrice<BlockPoint, Branch>(
    {
      ...problem,
      objectiveStep: run.objectiveStep,
      price(prices) {
        fallBackIfDue();
        branching.observe(prices.decisions.at(-1), prices.master.objective);
        return problem.price(prices);
      },
      isIntegral(solution) {
        const values = wholePoint(solution);
        return values !== undefined && checker.offer(values);
      },
      branch: (solution, decisions) =>
        branching.split(recover(solution, decomposed, master), pricer.enter(decisions), solution.objective),
      *dive(solution, decisions) {
        const [recovered, state] = [recover(solution, decomposed, master), pricer.enter(decisions)];
        yield* fixingSteps(recovered, { decomposed, tightening, state });
      },
    },
    {
      ...nestedOptions(run),
      iterations: run.limits.iterations,
      gap: run.gap,
      solver,
      cutoff: () => run.direction * run.objective,
    },
  );
  const { rootBound = -Infinity, ...counts } = details ?? {};
  const root = Math.max(Number(rootBound), problem.stabilityCentre?.bound ?? -Infinity);
  Object.assign(run.details, counts, Number.isFinite(root) ? { rootBound: run.direction * root + 0 } : {});
  if (status === "infeasible") run.prove(status, noSolutionInTree);
  if (stoppedBy !== "finished") run.halt(stoppedBy, message);
  else if (status === "optimal" || (message === undefined && run.best !== undefined))
    run.tighten(run.objective);
  return message;
}

/** Gives a function that has the solver look for a solution if the time is passing without one. */
function firstSolutionFallback(decomposition: DecompositionRun, checker: Checker): () => void {
  const { run } = decomposition;
  const { limits } = run;
  const { seconds, after, nodeLimit, timeShare, backOff } = fallbackEffort;
  let due = limits.repeatable ? Infinity : Math.min(seconds, after * limits.timeLimit);
  return () => {
    if (run.best !== undefined || limits.elapsed < due || limits.expired) return;
    const { values, stoppedBy } = solveWhole(decomposition, {
      ...limits.nested(timeShare * limits.elapsed),
      nodeLimit,
      seed: run.seed,
    });
    due = stoppedBy === "time-limit" ? backOff * limits.elapsed : Infinity;
    if (values) checker.offer(values);
  };
}

/** The solver's own branch and bound, for a model that offers branch-and-price nothing to work on. */
function searchWhole(decomposition: DecompositionRun, checker: Checker, obstacle: string): void {
  const { run } = decomposition;
  const { status, values, bound, objective, stoppedBy, message } = solveWhole(decomposition, {
    confirm: true,
    gap: run.gap,
    seed: run.seed,
    nodeLimit: run.limits.nodeLimit,
    onIncumbent: checker.offer,
    onBound: (reached) => tighten(run, reached),
  });
  const isSolution = values !== null && checker.offer(values);
  if (status === "unbounded") run.prove(status);
  else if (status === "infeasible" && run.best === undefined) run.prove(status, provedInfeasible);
  else tighten(run, isSolution && bound === objective ? run.direction * run.objective : bound);
  run.note(stoppedBy, message ?? `${obstacle} The model was handed to the solver as it stands.`);
}

function checkerOf(
  model: Model,
  run: Run<ModelSolution>,
  onSolution?: (solution: ModelSolution) => void,
): Checker {
  const declared = model.owner.declared();
  return {
    offer(solved) {
      const values = declaredValues(declared, solved);
      if (findViolations(declared, values).length > 0) return false;
      const solution = new ModelSolution(model.owner, { values });
      if (run.record(solution, objectiveValue(declared, values))) onSolution?.(solution);
      return true;
    },
  };
}

/** Narrows the integer columns to what the rows allow, so that no pattern holds more of an item than is wanted in all. */
function withImpliedBounds(model: SparseModel): SparseModel {
  const box = copyBox(minimised(model));
  if (!new Propagator(model, model.cost.length, false).propagate(box)) return model;
  const narrowed = (side: "lower" | "upper"): Float64Array =>
    model[side].map((bound, j) => (model.integer?.[j] ? box[side][j] : bound));
  return { ...model, lower: narrowed("lower"), upper: narrowed("upper") };
}
