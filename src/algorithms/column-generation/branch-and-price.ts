import { type Result, relativeGap } from "../../runtime/result.js";
import { Run } from "../../runtime/run.js";
import { type OptionNames, warnOfUnknownOptions } from "../../runtime/warnings.js";
import { loadSolver } from "../../solvers/load.js";
import { type NodeOrder, noSolutionInTree, type Subproblem, TreeSearch } from "../tree-search/tree-search.js";
import {
  type ColumnGenerationOptions,
  ColumnGenerator,
  columnGenerationOptionNames,
  inexactPricer,
  noFeasibleColumns,
} from "./column-generation.js";
import type { Combination, Decision, Decomposition } from "./decomposition.js";
import { runHeuristics } from "./heuristics.js";
import { type PriceNode, PriceSearch } from "./search.js";

/** The options of column generation, and those of the tree. */
export interface BranchAndPriceOptions extends ColumnGenerationOptions {
  /** The default is "diving". */
  readonly order?: NodeOrder;
  /** Whether to dive, and to solve the restricted master in whole numbers, at nodes 1, 10, 100, …. The default is true. */
  readonly heuristics?: boolean;
  /** After a node, columns worse in reduced cost than this part of its gap move to the pool. The default is 1. */
  readonly retirement?: number;
  /**
   * Gives the objective of the best solution known elsewhere, at any time; infinitely bad while there is none. It prunes
   * like a solution of the search's own, and progress reports show it. A complete search then ends with it as the bound.
   */
  readonly cutoff?: () => number;
}

/** Hears of solutions as they are found. */
export interface SolutionListener<Data> {
  /** Called with each solution in whole numbers that beats the best so far. */
  readonly onSolution?: (solution: Combination<Data>) => void;
}

const optionNames: OptionNames<BranchAndPriceOptions & SolutionListener<unknown>> = {
  ...columnGenerationOptionNames,
  order: true,
  heuristics: true,
  retirement: true,
  cutoff: true,
  onSolution: true,
};

/** Solves a master in whole numbers over all of the columns that its pricer can make. An iteration is a node. */
export async function branchAndPrice<Data, Branch extends Decision<Data>>(
  problem: Decomposition<Data, Branch>,
  options: BranchAndPriceOptions & SolutionListener<Data> = {},
): Promise<Result<Combination<Data>>> {
  warnOfUnknownOptions("branchAndPrice", options, optionNames);
  const { sense } = problem.master.owner;
  const run = new Run<unknown>(options, { sense, objectiveStep: problem.objectiveStep });
  const generator = new ColumnGenerator(problem, { run, options, solver: await loadSolver(options.solver) });
  const search = new PriceSearch(problem, { run, generator }, options);
  try {
    await new PriceTree(search, options).explore();
  } finally {
    generator.master.dispose();
  }
  const { best } = search;
  const result = { ...run.result(), solution: best };
  if ((run.best ?? null) === best) return result;
  // The run's best is the cutoff, which is no solution of ours.
  const objective = best?.objective ?? null;
  return {
    ...result,
    status: best ? "feasible" : "unknown",
    objective,
    gap: relativeGap(objective, result.bound),
  };
}

class PriceTree<Data, Branch extends Decision<Data>> {
  private readonly search: PriceSearch<Data, Branch>;
  private readonly options: BranchAndPriceOptions;
  private readonly tree: TreeSearch<PriceNode<Data, Branch>>;
  /** The weakest bound of the nodes that could be neither solved nor split, as for a minimisation. */
  private abandoned = Infinity;
  private reason = "";

  constructor(search: PriceSearch<Data, Branch>, options: BranchAndPriceOptions) {
    this.search = search;
    this.options = options;
    const root: PriceNode<Data, Branch> = { decisions: [], ranges: [] };
    this.tree = new TreeSearch(search.run, root, { order: options.order, partial: true });
  }

  async explore(): Promise<void> {
    const { search, tree } = this;
    const { run } = search;
    const report = (): void => {
      search.readCutoff();
      run.tighten(run.direction * Math.min(run.direction * tree.bound, this.abandoned));
    };
    const proceed = (): boolean => {
      report();
      return run.iterate();
    };
    const exhausted = await tree.search((node, bound) => this.expand(node, bound), proceed);
    report();
    if (exhausted && !run.prunes(run.direction * this.abandoned)) run.note("finished", this.reason);
    else if (exhausted && run.best === undefined) run.prove("infeasible", noSolutionInTree);
    Object.assign(run.details, { nodes: tree.nodes }, search.generator.details);
  }

  private async expand(
    node: PriceNode<Data, Branch>,
    inherited: number,
  ): Promise<Subproblem<PriceNode<Data, Branch>>[]> {
    const { search, options } = this;
    const { generator, run } = search;
    const isRoot = this.tree.nodes === 1;
    const margin = (bound: number): number => (options.retirement ?? 1) * Math.abs(run.objective - bound);
    generator.enter(node.decisions, node.ranges);
    const { end, bound, solution, outcome } = await generator.converge({
      bound: inherited,
      proceed: () => !run.stopped,
      margin: () => margin(isRoot ? run.bound : inherited),
      enough: (reached, latest) => {
        search.readCutoff();
        if (latest) search.offerIfWhole(latest);
        if (isRoot)
          run.tighten(run.direction * Math.min(run.direction * reached, run.direction * run.objective));
        if (run.prunes(reached)) return true;
        // The root goes on to the end, as its duals serve the whole tree.
        return (
          !isRoot &&
          latest !== undefined &&
          !search.isWhole(latest) &&
          search.hasTailedOff(reached, latest.objective)
        );
      },
    });
    // A pricer may have ruled out what cannot beat the best solution.
    if (isRoot && Number.isFinite(bound))
      run.details.rootBound = run.direction * Math.min(run.direction * bound, run.direction * run.objective);
    if (end === "unbounded")
      run.halt("finished", "The master's relaxation is unbounded, so branching cannot start.");
    if (end === "stopped" || end === "unbounded") return [{ node, bound }];
    if (run.prunes(bound)) return [];
    if (!solution || !outcome) return this.abandon(bound, noFeasibleColumns);
    if (search.isWhole(solution)) {
      return end === "stalled" ? this.abandon(bound, inexactPricer) : [];
    }

    const children = search.split(node, solution);
    generator.master.retire(outcome, { margin: margin(bound), keep: Infinity });
    if ((options.heuristics ?? true) && Number.isInteger(Math.log10(this.tree.nodes))) {
      await runHeuristics(search, node, solution, bound);
    }
    if (children) return children.map((child) => ({ node: child, bound }));
    return this.abandon(
      bound,
      "A fractional solution could not be split. Give a branch rule, or integer variables.",
    );
  }

  private abandon(bound: number, reason: string): [] {
    const key = this.search.run.direction * bound;
    if (key < this.abandoned) [this.abandoned, this.reason] = [key, reason];
    return [];
  }
}
